//! Undoes compression, within bounds.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Stream;
use super::decode::{invalid, peek};
use crate::limits::{Limit, Limits, over};

/// Delivery through CloudWatch Logs and Firehose compresses twice.
const MOST_LAYERS: usize = 2;
/// Up to this size, any ratio of compression is harmless.
const SMALL: u64 = 32 << 20;

/// How far one file has grown. All its layers and members share it, so many small bombs count as one.
#[derive(Clone, Debug)]
pub struct Growth(Arc<Sizes>);

#[derive(Debug)]
struct Sizes {
    packed: AtomicU64,
    unpacked: AtomicU64,
    limits: Limits,
}

impl Growth {
    pub fn new(limits: &Limits) -> Self {
        Self(Arc::new(Sizes { packed: 0.into(), unpacked: 0.into(), limits: *limits }))
    }

    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    pub fn add_packed(&self, bytes: u64) {
        self.0.packed.fetch_add(bytes, Relaxed);
    }

    pub fn add_unpacked(&self, bytes: u64) -> io::Result<()> {
        self.0.unpacked.fetch_add(bytes, Relaxed);
        self.check()
    }

    pub fn check(&self) -> io::Result<()> {
        let Sizes { packed, unpacked, limits } = &*self.0;
        let by_ratio = packed.load(Relaxed).saturating_mul(limits.get(Limit::Expansion)).max(SMALL);
        let limit = match unpacked.load(Relaxed) {
            size if size > limits.get(Limit::DecompressedBytes) => Limit::DecompressedBytes,
            size if size > by_ratio => Limit::Expansion,
            _ => return Ok(()),
        };
        Err(invalid(format!("its decompressed size is {}", over(limits, limit))))
    }

    /// Counts the file's own bytes as they are read.
    pub fn of_packed<'a>(&self, raw: Stream<'a>) -> Stream<'a> {
        Box::new(Packed(raw, self.clone()))
    }

    /// Counts what a decoder of `format` gives, and names the format in its errors.
    pub fn of_unpacked<R: Read>(&self, format: &'static str, decoder: R) -> impl Read + use<R> {
        Unpacked { format, decoder, growth: self.clone() }
    }
}

struct Packed<'a>(Stream<'a>, Growth);

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1.add_packed(*count as u64))
    }
}

struct Unpacked<R> {
    format: &'static str,
    decoder: R,
    growth: Growth,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let format = self.format;
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => invalid(format!("the {format} data is truncated")),
            io::ErrorKind::InvalidInput | io::ErrorKind::Other if error.raw_os_error().is_none() => {
                invalid(format!("the {format} data is damaged: {error}"))
            }
            _ => error,
        })?;
        self.growth.add_unpacked(count as u64).map(|()| count)
    }
}

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Zstd,
}

impl Codec {
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // `pzstd` begins with a frame to skip.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    #[cfg_attr(not(feature = "archives"), allow(unused_variables, reason = "this build has no decoder"))]
    fn undo<'a>(self, packed: Stream<'a>, growth: &Growth) -> io::Result<Stream<'a>> {
        let packed = io::BufReader::with_capacity(64 << 10, packed);
        match self {
            #[cfg(feature = "archives")]
            Self::Gzip => Ok(Box::new(growth.of_unpacked("gzip", flate2::bufread::MultiGzDecoder::new(packed)))),
            #[cfg(not(feature = "archives"))]
            Self::Gzip => Err(invalid("it is compressed with gzip, which needs iamtable's `archives` feature")),
            #[cfg(feature = "zstd")]
            Self::Zstd => Ok(Box::new(growth.of_unpacked("zstd", zstd::Decoder::with_buffer(packed)?))),
            #[cfg(not(feature = "zstd"))]
            Self::Zstd => Err(invalid("it is compressed with zstd, which needs iamtable's `audit` feature")),
        }
    }
}

/// Takes off each layer of gzip and zstd.
pub fn decompress<'a>(mut stream: Stream<'a>, growth: &Growth) -> io::Result<Stream<'a>> {
    for _ in 0..=MOST_LAYERS {
        let (start, whole) = peek(stream, 4)?;
        let Some(codec) = Codec::of(&start) else { return Ok(whole) };
        stream = codec.undo(whole, growth)?;
    }
    Err(invalid(format!("it is compressed more than {MOST_LAYERS} times over")))
}
