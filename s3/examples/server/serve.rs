//! Accepting connections, and telling the guard where each request came from.

use std::io::Write;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use iamtable::s3::s3s::{self as guard, Connection};
use s3s::service::S3Service;
use s3s::{Body, HttpResponse, StdError};
use tokio::net::TcpListener;

use crate::access_log::{AccessLog, Visit};
use crate::error::{Failure, Result, report};
use crate::preflight;

/// A pause in which, with no file descriptor left, some may come free.
const AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(100);

struct Server {
    service: S3Service,
    log: Option<AccessLog>,
}

pub fn run(address: SocketAddr, service: S3Service, log: Option<AccessLog>) -> Result<()> {
    let runtime = tokio::runtime::Runtime::new().map_err(Failure::of("starting threads"))?;
    let listener = runtime.block_on(TcpListener::bind(address)).map_err(Failure::of(address))?;
    let address = listener.local_addr().map_err(Failure::of(address))?;
    writeln!(std::io::stdout(), "listening on http://{address}").map_err(Failure::of("standard output"))?;
    runtime.block_on(accept(listener, Arc::new(Server { service, log })))
}

async fn accept(listener: TcpListener, server: Arc<Server>) -> Result<()> {
    loop {
        let (socket, peer) = match listener.accept().await {
            Ok(accepted) => accepted,
            Err(error) => {
                report(&Failure::new("accepting a connection", error));
                tokio::time::sleep(AFTER_FAILED_ACCEPT).await;
                continue;
            }
        };
        // This fails only on a connection that has already ended.
        let _ = socket.set_nodelay(true);
        let server = server.clone();
        let service = service_fn(move |request| {
            // As a task of its own, a call is finished and logged even if its client hangs up halfway.
            let call = tokio::spawn(server.clone().answer(request, peer.ip()));
            async { call.await? }
        });
        tokio::spawn(http1::Builder::new().timer(TokioTimer::new()).serve_connection(TokioIo::new(socket), service));
    }
}

impl Server {
    async fn answer(
        self: Arc<Self>,
        mut request: http::Request<Incoming>,
        peer: IpAddr,
    ) -> std::result::Result<HttpResponse, StdError> {
        request.extensions_mut().insert(Connection::new(peer));
        let visit = self.log.as_ref().map(|log| (log, Visit::begin(&mut request)));
        let mut response = match *request.method() {
            http::Method::OPTIONS => preflight::refusal(request.headers()).to_http_response()?,
            _ => guard::call(&self.service, request.map(Body::from)).await?,
        };
        if let Some((log, visit)) = visit {
            log.write(&visit, &mut response).unwrap_or_else(|failure| report(&failure));
        }
        Ok(response)
    }
}
