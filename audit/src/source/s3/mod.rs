//! Logs in a bucket. AWS's SDK is not used, as it alone takes longer to build than all the rest.

mod client;
mod credentials;
mod http;
mod layout;
mod listing;
mod object;
mod page;
mod settings;
mod sign;
mod sso;

use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io, iter, thread};

use self::client::Client;
use self::listing::Listing;
use self::page::Listed;
use super::input::{Input, Inputs};
use super::random::Random;
use crate::values::Period;

/// A trail's files are small, so the wait for each is what takes the time.
const FETCHERS: usize = 16;
/// How many objects may be fetched ahead of the audit.
const AHEAD: usize = 48;

/// The objects whose keys begin so, or one object.
pub struct Prefix {
    client: Arc<Client>,
    start: String,
    only: Option<Listed>,
}

impl Prefix {
    /// Names a folder if there is one, else an object, else the start of keys. It fails if there is none.
    pub fn find(url: &str) -> io::Result<Self> {
        let path = url.trim_start_matches("s3://");
        let (bucket, start) = path.split_once('/').unwrap_or((path, ""));
        let client = Arc::new(Client::new(bucket)?);
        let folder = if start.is_empty() || start.ends_with('/') { start.into() } else { format!("{start}/") };
        if listing::first(&client, &folder)?.is_some() {
            return Ok(Self { client, start: folder, only: None });
        }
        match listing::first(&client, start)? {
            Some(first) => Ok(Self { client, start: start.into(), only: Some(first).filter(|it| it.is_object(start)) }),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "there is no object under this prefix")),
        }
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.only.is_none() && self.client.bucket == other.client.bucket && other.start.starts_with(&self.start)
    }

    /// In the order of their keys. The threads end when the iterator is dropped.
    pub fn objects(self, period: Period) -> Inputs {
        let (name, (sender, receiver)) = (self.client.url(&self.start), sync_channel(AHEAD));
        match thread::Builder::new().spawn(move || self.list(period, &sender)) {
            Ok(_) => Box::new(receiver.into_iter()),
            Err(error) => Box::new(iter::once(failed(name, error))),
        }
    }

    fn list(self, period: Period, inputs: &SyncSender<Input>) {
        type Job = (Listed, SyncSender<io::Result<Arc<dyn Random>>>);
        let (jobs, waiting) = sync_channel::<Job>(AHEAD);
        let waiting = Arc::new(Mutex::new(waiting));
        for _ in 0..FETCHERS {
            let (waiting, client) = (waiting.clone(), self.client.clone());
            let next = move || waiting.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
            let fetch =
                move || iter::from_fn(next).all(|(listed, done)| done.send(object::open(&client, listed)).is_ok());
            // Without any, each object fails below.
            let _ = thread::Builder::new().spawn(fetch);
        }
        drop(waiting);
        let listing: Box<dyn Iterator<Item = _>> = match self.only {
            Some(only) => Box::new(iter::once(Ok(only))),
            None => Box::new(Listing::new(&self.client, self.start, period)),
        };
        for found in listing {
            let input = match found {
                Ok(listed) => {
                    let (name, (done, fetched)) = (self.client.url(&listed.key), sync_channel(1));
                    let _ = jobs.send((listed, done));
                    let wait =
                        move || fetched.recv().unwrap_or_else(|_| Err(io::Error::other("no thread could fetch it")));
                    Input::Object(name, Box::new(wait))
                }
                Err((folder, error)) => failed(self.client.url(&folder), error),
            };
            if inputs.send(input).is_err() {
                return;
            }
        }
    }
}

/// Stands in the report for all that was not listed.
fn failed(name: String, error: io::Error) -> Input {
    Input::Object(name, Box::new(move || Err(io::Error::other(format!("it cannot be listed to its end: {error}")))))
}

impl fmt::Debug for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.client.url(&self.start).fmt(f)
    }
}
