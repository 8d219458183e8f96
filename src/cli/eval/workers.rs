//! Shares the blocks among threads, and gives their answers in order.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::{io, thread};

use super::answers::{Answerer, Answers, Job};
use super::blocks::Blocks;

/// How many blocks each thread may be ahead of the output. This bounds the memory.
const BLOCKS_AHEAD: usize = 8;

/// Where the answers to one block will arrive.
type Pending = Receiver<io::Result<Answers>>;

/// Nothing waits for the threads: one may be waiting for input that never comes, when the output has failed.
pub fn start(job: &'static Job, blocks: Blocks) -> io::Result<impl Iterator<Item = io::Result<Answers>>> {
    let threads = thread_count();
    let (queue, pending) = mpsc::sync_channel(threads.saturating_mul(BLOCKS_AHEAD));
    let blocks = Arc::new(Mutex::new(blocks));
    for _ in 0..threads {
        let (blocks, queue) = (blocks.clone(), queue.clone());
        thread::Builder::new().spawn(move || work(job, &blocks, &queue))?;
    }
    Ok(pending.into_iter().map(|answers: Pending| answers.recv().map_err(io::Error::other)?))
}

/// As many as `rayon` would start. One reads at a time, so more than a few dozen would only wait.
fn thread_count() -> usize {
    let chosen = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    chosen.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from).min(32)
}

/// Each thread reads its own blocks, which so are in its cache.
fn work(job: &Job, blocks: &Mutex<Blocks>, queue: &SyncSender<Pending>) -> Option<()> {
    let (mut answerer, mut buffer) = (Answerer::new(job), Vec::new());
    loop {
        let (deliver, pending) = mpsc::sync_channel(1);
        let mut blocks = blocks.lock().ok()?;
        let block = blocks.next(&mut buffer)?;
        // Queueing under the lock keeps the order.
        queue.send(pending).ok()?;
        drop(blocks);
        deliver.send(block.map(|block| answerer.answer(&block))).ok()?;
    }
}
