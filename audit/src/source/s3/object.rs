//! An object's bytes, a block at a time, so that a broken body costs one block.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

use super::client::Client;
use super::page::Listed;
use crate::source::random::Random;

/// Up to this size an object is fetched ahead.
const SMALL: u64 = 1 << 20;
const BLOCK: u64 = 4 << 20;
/// A Parquet file's columns are read side by side.
const BLOCKS_KEPT: usize = 8;

struct Object {
    client: Arc<Client>,
    listed: Listed,
    /// By their offsets, the latest used first.
    blocks: Mutex<VecDeque<(u64, Vec<u8>)>>,
}

pub fn open(client: &Arc<Client>, listed: Listed) -> io::Result<Arc<dyn Random>> {
    let object = Object { client: client.clone(), listed, blocks: Mutex::default() };
    Ok(if object.size() <= SMALL { Arc::new(object.block(0)?) } else { Arc::new(object) })
}

impl Object {
    fn block(&self, start: u64) -> io::Result<Vec<u8>> {
        let (Listed { key, size, tag, .. }, mut headers) = (&self.listed, Vec::new());
        let length = BLOCK.min(size - start);
        headers.extend((length < *size).then(|| ("range", format!("bytes={start}-{}", start + length - 1))));
        headers.extend((!tag.is_empty()).then(|| ("if-match", tag.clone())));
        let accept =
            |body: Vec<u8>| (body.len() as u64 == length).then_some(body).ok_or("its body is not of the size listed");
        self.client.get(key, &[], &headers, accept)
    }
}

impl Random for Object {
    fn size(&self) -> u64 {
        self.listed.size
    }

    fn read_at(&self, at: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if at >= self.size() {
            return Ok(0);
        }
        let (start, mut blocks) = (at - at % BLOCK, self.blocks.lock().unwrap_or_else(PoisonError::into_inner));
        let block = match blocks.iter().position(|(offset, _)| *offset == start).and_then(|found| blocks.remove(found))
        {
            Some((_, block)) => block,
            None => self.block(start)?,
        };
        let count = (&block[(at - start) as usize..]).read(buffer)?;
        // A block that was read to its end is seldom wanted again.
        if at + (count as u64) < start + BLOCK {
            blocks.truncate(BLOCKS_KEPT - 1);
            blocks.push_front((start, block));
        }
        Ok(count)
    }
}
