//! Decides many requests in stages, so that their cache misses overlap.
//!
//! While one request is decided, the records of the next are on their way, the map's lines for those after that, and
//! the text of those further on.

use rayon::prelude::*;

use crate::decision::Decision;
use crate::estate::Engine;
use crate::evaluate::{self, Approach};
use crate::prefetch::Address;
use crate::request::Request;

/// Fewer requests than this are not worth handing to another thread.
const SMALLEST_SHARE: usize = 256;
/// A thread that is slowed down holds the others up for no more than this many.
const LARGEST_SHARE: usize = 2048;

/// How many requests lie between two stages. Deciding these takes longer than a read from main memory.
const STRIDE: usize = 2;
/// Enough for the requests between hashing and deciding, and a power of two.
const IN_FLIGHT: usize = 8;

struct Pipeline<'a, 'r> {
    engine: &'a Engine,
    requests: &'r [Request<'a>],
    /// By position, modulo their number.
    approaches: [Approach<'a, 'a>; IN_FLIGHT],
    /// The position that all is ready for.
    next: usize,
}

impl<'a, 'r> Pipeline<'a, 'r> {
    fn new(engine: &'a Engine, requests: &'r [Request<'a>]) -> Self {
        Self { engine, requests, approaches: [Approach::NONE; _], next: usize::MAX }
    }

    #[inline(always)]
    fn start(&mut self, position: usize) {
        if let Some(request) = self.requests.get(position) {
            self.approaches[position % IN_FLIGHT] = Approach::start(self.engine, request);
        }
    }

    #[cold]
    fn fill(&mut self, position: usize) {
        (position..position + 2 * STRIDE).for_each(|position| self.start(position));
        (position..position + STRIDE).for_each(|position| self.approaches[position % IN_FLIGHT].advance());
    }

    #[inline(always)]
    fn decide(&mut self, position: usize) -> Decision<'a> {
        if position != self.next {
            self.fill(position);
        }
        self.next = position + 1;
        self.requests.get(position + 4 * STRIDE).inspect(|request| Address::of(*request).prefetch(3));
        self.requests.get(position + 3 * STRIDE).inspect(|request| request.prefetch());
        self.start(position + 2 * STRIDE);
        self.requests.get(position + STRIDE).inspect(|request| request.prefetch_names());
        self.approaches[(position + STRIDE) % IN_FLIGHT].advance();
        evaluate::decide_approached(self.engine, &self.requests[position], &self.approaches[position % IN_FLIGHT])
    }
}

/// Gives `take` the decision for each request, in order, on this thread.
#[inline]
pub fn decide_each<'a>(engine: &'a Engine, requests: &[Request<'a>], mut take: impl FnMut(Decision<'a>)) {
    let mut pipeline = Pipeline::new(engine, requests);
    (0..requests.len()).for_each(|position| take(pipeline.decide(position)));
}

/// The same on the threads of the current pool, in place of what `decisions` holds.
pub(crate) fn decide_into<'a>(engine: &'a Engine, requests: &[Request<'a>], decisions: &mut Vec<Decision<'a>>) {
    let shares = (0..requests.len()).into_par_iter().with_min_len(SMALLEST_SHARE).with_max_len(LARGEST_SHARE);
    shares.map_init(|| Pipeline::new(engine, requests), Pipeline::decide).collect_into_vec(decisions);
}
