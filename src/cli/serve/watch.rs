//! Signals, and changes to the estate's files.
//!
//! It polls, which also works on network file systems, and through the links that Kubernetes swaps.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant, SystemTime};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use walkdir::WalkDir;

use super::server::Server;
use crate::cli::common::printable;

const SIGNAL_PAUSE: Duration = Duration::from_millis(20);
const SCAN_PAUSE: Duration = Duration::from_millis(200);
/// A broken estate may name a file that is not watched yet.
const RETRY_PAUSE: Duration = Duration::from_secs(5);
/// A file's time may lag the clock by this much.
const CLOCK_SLACK: Duration = Duration::from_millis(20);

/// For each file, its length and when it last changed.
type Scan = Vec<(PathBuf, u64, SystemTime)>;

/// A copy may keep the time of its content, but not that of its entry.
fn changed_at(metadata: &std::fs::Metadata) -> Option<SystemTime> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let since = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
        SystemTime::UNIX_EPOCH.checked_add(since)
    }
    #[cfg(not(unix))]
    metadata.modified().ok()
}

fn scan(server: &Server) -> Scan {
    let roots: Vec<_> = server.estates.paths.iter().chain(&server.estates.current().files).cloned().collect();
    let entries = roots.iter().flat_map(|root| WalkDir::new(root).follow_links(true).sort_by_file_name()).flatten();
    let stamped = entries.filter_map(|entry| {
        let metadata = entry.metadata().ok().filter(std::fs::Metadata::is_file)?;
        Some((entry.into_path(), metadata.len(), changed_at(&metadata)?))
    });
    stamped.collect()
}

/// The files as they were read. Empty if one may have changed since the reading began.
fn as_read(server: &Server, start: SystemTime) -> Scan {
    let files = scan(server);
    let meanwhile = start - CLOCK_SLACK..=SystemTime::now();
    if files.iter().any(|(.., time)| meanwhile.contains(time)) { Scan::new() } else { files }
}

pub fn start(server: Arc<Server>) -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        // A second signal ends the process at once.
        flag::register_conditional_shutdown(signal, 128 + signal, server.is_stopping.clone())?;
        flag::register(signal, server.is_stopping.clone())?;
    }
    let is_asked = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGHUP, is_asked.clone())?;
    let read = as_read(&server, server.estates.current().time.into());
    std::thread::Builder::new().name("watch".into()).spawn(move || watch(&server, &is_asked, read)).map(drop)
}

fn watch(server: &Server, is_asked: &AtomicBool, mut read: Scan) {
    let (mut seen, mut next_scan, mut tried) = (read.clone(), Instant::now(), Instant::now());
    loop {
        std::thread::sleep(SIGNAL_PAUSE);
        let mut lines = Vec::new();
        let mut is_due = is_asked.swap(false, Relaxed);
        if is_due {
            lines.extend(server.log.as_ref().and_then(|log| log.reopen().err()).map(|it| format!("error: {it}")));
        } else if Instant::now() >= next_scan {
            let (start, present) = (Instant::now(), scan(server));
            // Files that are still changing are left until they rest.
            is_due = present == seen
                && (present != read || server.estates.state().error.is_some() && tried.elapsed() > RETRY_PAUSE);
            (seen, next_scan) = (present, Instant::now() + SCAN_PAUSE.max(20 * start.elapsed()));
        }
        if is_due {
            let start = SystemTime::now();
            lines.extend(server.estates.reload());
            (read, tried) = (as_read(server, start), Instant::now());
        }
        // If standard error is closed, the health route still tells.
        lines.iter().for_each(|line| _ = writeln!(io::stderr(), "{}", printable(line)));
    }
}
