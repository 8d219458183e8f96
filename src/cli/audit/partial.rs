//! Files that are still being written. None outlives the process, even when a signal ends it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use signal_hook::{consts, flag, low_level};
use tempfile::TempPath;

#[cfg(unix)]
const SIGNALS: [i32; 3] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// Every partial file so far. It is locked while one is made or renamed, so that a signal comes before or after.
static MADE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn made() -> MutexGuard<'static, Vec<PathBuf>> {
    MADE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the parent has the process ignore the signal, as `nohup` does. Only Linux tells without `unsafe`.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn clean_up_on_signals() -> io::Result<()> {
    let caught = Arc::new(AtomicUsize::new(0));
    for signal in SIGNALS.into_iter().filter(|signal| !is_ignored(*signal)) {
        flag::register_usize(signal, caught.clone(), signal as usize)?;
    }
    let watch = move || {
        while caught.load(Ordering::Relaxed) == 0 {
            std::thread::sleep(Duration::from_millis(20));
        }
        let (made, signal) = (made(), caught.load(Ordering::Relaxed) as i32);
        made.iter().for_each(|path| _ = fs::remove_file(path));
        // To end by the signal itself tells a shell to stop its script too.
        let _ = low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

/// It is deleted when dropped.
pub struct Partial {
    file: TempPath,
    destination: PathBuf,
}

impl Partial {
    pub fn beside(destination: PathBuf) -> io::Result<(File, Self)> {
        let mut made = made();
        if made.is_empty() {
            clean_up_on_signals()?;
        }
        let folder: &Path = destination.parent().unwrap_or(&destination);
        let created =
            tempfile::Builder::new().prefix(".iamtable-").suffix(".partial").make_in(folder, |it| File::create_new(it));
        let (file, path) = created?.into_parts();
        made.push(path.to_path_buf());
        Ok((file, Self { file: path, destination }))
    }

    pub fn rename(self) -> io::Result<()> {
        let _turn = made();
        self.file.persist(self.destination).map_err(|failed| failed.error)
    }
}
