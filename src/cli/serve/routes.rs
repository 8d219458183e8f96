//! From a request to its route, through the token and the limit on bodies.

use std::sync::Arc;
use std::time::Instant;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{ALLOW, CONTENT_TYPE, HeaderValue, WWW_AUTHENTICATE};
use hyper::{Method, Request, Response, StatusCode};

use super::hook::{self, Dialect};
use super::metrics::Route;
use super::server::{Reply, Server};
use super::{decide, simulator};

/// A longer body may take milliseconds, so it leaves the threads that serve connections.
const QUICK_BYTES: usize = 16 << 10;

impl Route {
    fn of(path: &str) -> Self {
        match path {
            "/v1/decide" => Self::Decide,
            "/v1/minio" => Self::Minio,
            "/v1/rustfs" => Self::Rustfs,
            "/" => Self::Simulator,
            "/healthz" => Self::Health,
            "/metrics" => Self::Metrics,
            _ => Self::Other,
        }
    }

    fn method(self) -> &'static str {
        if matches!(self, Self::Health | Self::Metrics) { "GET" } else { "POST" }
    }

    /// In the form that the route's clients read as a refusal.
    fn refusal(self, status: StatusCode, message: &str) -> Reply {
        match self {
            Self::Minio | Self::Rustfs => hook::refusal(status, message),
            Self::Simulator => simulator::refusal(status, message),
            _ => Reply::error(status, message),
        }
    }

    fn handle(self, server: &Server, body: &[u8]) -> Reply {
        match self {
            Self::Decide => decide::answer(server, body),
            Self::Minio => hook::answer(server, Dialect::Minio, body),
            Self::Rustfs => hook::answer(server, Dialect::Rustfs, body),
            Self::Simulator => simulator::answer(server, body),
            Self::Health => Reply::json(StatusCode::OK, server.estates.health()),
            Self::Metrics => {
                let body = server.metrics.text(&server.estates.state()).into();
                Reply { status: StatusCode::OK, content_type: "text/plain; version=0.0.4", body }
            }
            Self::Other => {
                let routes = "POST /v1/decide, /v1/minio, /v1/rustfs and /, and GET /healthz and /metrics";
                Reply::error(StatusCode::NOT_FOUND, &format!("no such route. There are {routes}"))
            }
        }
    }
}

pub async fn answer(server: &Arc<Server>, request: Request<Incoming>) -> Response<Full<Bytes>> {
    let (start, route) = (Instant::now(), Route::of(request.uri().path()));
    let reply = reply(server, route, request).await.unwrap_or_else(|(status, message)| route.refusal(status, &message));
    server.metrics.count_call(route, reply.status, start.elapsed());
    let mut response = Response::new(Full::from(reply.body));
    *response.status_mut() = reply.status;
    let hint = match reply.status {
        StatusCode::UNAUTHORIZED => Some((WWW_AUTHENTICATE, "Bearer")),
        StatusCode::METHOD_NOT_ALLOWED => Some((ALLOW, route.method())),
        _ => None,
    };
    for (name, value) in [(CONTENT_TYPE, reply.content_type)].into_iter().chain(hint) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

async fn reply(server: &Arc<Server>, route: Route, request: Request<Incoming>) -> Result<Reply, (StatusCode, String)> {
    if server.token.as_ref().is_some_and(|token| !token.is_in(request.headers())) {
        return Err((StatusCode::UNAUTHORIZED, "the token is missing or wrong".into()));
    }
    let method = if request.method() == Method::HEAD { "GET" } else { request.method().as_str() };
    if route != Route::Other && method != route.method() {
        return Err((StatusCode::METHOD_NOT_ALLOWED, format!("this route takes {}", route.method())));
    }
    let most = server.limits.body;
    let too_long =
        || (StatusCode::PAYLOAD_TOO_LARGE, format!("the body is longer than {most} bytes, which --max-body sets"));
    if request.body().size_hint().lower() > most as u64 {
        return Err(too_long());
    }
    let body = match Limited::new(request.into_body(), most).collect().await {
        Ok(body) => body.to_bytes(),
        Err(error) if error.is::<LengthLimitError>() => return Err(too_long()),
        Err(error) => return Err((StatusCode::BAD_REQUEST, format!("the body cannot be read: {error}"))),
    };
    if body.len() <= QUICK_BYTES && route != Route::Simulator {
        return Ok(route.handle(server, &body));
    }
    let server = server.clone();
    let handled = tokio::task::spawn_blocking(move || route.handle(&server, &body)).await;
    handled.map_err(|error| (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))
}
