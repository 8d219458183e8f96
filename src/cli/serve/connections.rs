//! Accepts connections, holds them to their limits, and lets the calls in progress end before it stops.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::routes;
use super::server::Server;
use crate::cli::common::{Failure, print, warn};

/// How often a waiting task looks at its deadline, and at whether the server is stopping.
const TICK: Duration = Duration::from_millis(200);
/// How long the calls in progress may take to end.
const GRACE: Duration = Duration::from_secs(10);
/// Also the most that the headers of a request may take.
const BUFFER_BYTES: usize = 64 << 10;

pub fn serve(address: SocketAddr, server: Arc<Server>) -> Result<(), Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let runtime = tokio::runtime::Builder::new_multi_thread().max_blocking_threads(cores).enable_all().build();
    let runtime = runtime.map_err(|error| Failure::new(format!("cannot start a thread: {error}")))?;
    let refused = |error| Failure::new(format!("cannot listen on {address}: {error}"));
    let listener = runtime.block_on(TcpListener::bind(address)).map_err(refused)?;
    print(format_args!("listening on http://{}", listener.local_addr().map_err(refused)?))?;
    runtime.block_on(accept(listener, server));
    runtime.shutdown_background();
    Ok(())
}

async fn accept(listener: TcpListener, server: Arc<Server>) {
    let places = Arc::new(Semaphore::new(server.limits.connections as usize));
    while !server.is_stopping.load(Relaxed) {
        let Ok(Ok(place)) = timeout(TICK, places.clone().acquire_owned()).await else { continue };
        match timeout(TICK, listener.accept()).await {
            Ok(Ok((socket, _))) => {
                let server = server.clone();
                tokio::spawn(async move {
                    server.metrics.connections.fetch_add(1, Relaxed);
                    converse(socket, &server).await;
                    server.metrics.connections.fetch_sub(1, Relaxed);
                    drop(place);
                });
            }
            Ok(Err(error)) => {
                warn(format_args!("cannot accept a connection: {error}"));
                // A file descriptor may come free meanwhile.
                sleep(TICK).await;
            }
            Err(_) => {}
        }
    }
    drop(listener);
    if timeout(GRACE, places.acquire_many(server.limits.connections)).await.is_err() {
        warn("stopped before every client had finished");
    }
}

/// One deadline covers a client that is idle, that sends slowly, and that does not read.
async fn converse(socket: TcpStream, server: &Arc<Server>) {
    // This fails only on a connection that has already ended.
    let _ = socket.set_nodelay(true);
    let calls = AtomicU64::new(0);
    let service = service_fn(|request| async {
        let response = routes::answer(server, request).await;
        calls.fetch_add(1, Relaxed);
        Ok::<_, Infallible>(response)
    });
    let mut connection =
        pin!(http1::Builder::new().max_buf_size(BUFFER_BYTES).serve_connection(TokioIo::new(socket), service));
    let (mut seen, mut since) = (0, Instant::now());
    while timeout(TICK, connection.as_mut()).await.is_err() {
        if server.is_stopping.load(Relaxed) {
            connection.as_mut().graceful_shutdown();
        }
        match calls.load(Relaxed) {
            count if count != seen => (seen, since) = (count, Instant::now()),
            _ if since.elapsed() >= server.limits.timeout => return,
            _ => {}
        }
    }
}
