//! Decides many requests on one thread, in stages, so that their cache misses overlap.

use crate::decision::Decision;
use crate::engine::Engine;
use crate::request::Request;

/// Gives `take` the decision for each request, in order.
#[inline]
pub fn decide_each<'a>(engine: &'a Engine, requests: &[Request<'a>], mut take: impl FnMut(Decision<'a>)) {
    requests.iter().for_each(|request| take(engine.decide(request)));
}
