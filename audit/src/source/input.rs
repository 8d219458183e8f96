//! One log, before it is opened.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use iamtable_compiler::input::Stream;

use super::random::Random;

/// The next one may take a request to find.
pub type Inputs = Box<dyn Iterator<Item = Input> + Send>;

pub enum Input {
    File(PathBuf),
    Reader(String, Stream<'static>),
    /// An object in a bucket, with a function that waits for it.
    #[cfg_attr(not(feature = "s3-logs"), allow(dead_code, reason = "only buckets have them"))]
    Object(String, Box<dyn FnOnce() -> io::Result<Arc<dyn Random>> + Send>),
}

impl Input {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Reader(name, _) | Self::Object(name, _) => name.clone(),
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}
