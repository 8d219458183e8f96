//! The decision log: one request on each line, with what was decided under `logged`.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use iamtable::Decision;
use iamtable_compiler::output::DecisionJson;
use serde_json::{Value, json};

use super::metrics::Route;
use crate::cli::common::{Failure, warn};

pub struct DecisionLog {
    path: PathBuf,
    /// With whether the last write failed.
    file: Mutex<(File, bool)>,
}

fn append_to(path: &Path) -> Result<File, Failure> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
        .append(true)
        .create(true)
        .open(path)
        .map_err(|it| Failure::new(format!("{}: cannot be written: {it}", path.display())))
}

/// Adds a line to `lines`. `request` is an object.
pub fn add_line(lines: &mut String, route: Route, mut request: Value, decision: &Decision<'_>) {
    let mut logged = json!(DecisionJson(decision));
    (logged["time"], logged["route"]) = (jiff::Timestamp::now().to_string().into(), route.as_str().into());
    request.as_object_mut().into_iter().for_each(|fields| _ = fields.insert("logged".into(), logged.take()));
    *lines += &format!("{request}\n");
}

impl DecisionLog {
    pub fn open(path: PathBuf) -> Result<Self, Failure> {
        Ok(Self { file: Mutex::new((append_to(&path)?, false)), path })
    }

    /// For a file that was moved away to be rotated.
    pub fn reopen(&self) -> Result<(), Failure> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner).0 = append_to(&self.path)?;
        Ok(())
    }

    /// All of the lines, or none.
    pub fn write(&self, lines: &str) -> Result<(), String> {
        if lines.is_empty() {
            return Ok(());
        }
        let (file, is_failing) = &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let length = file.metadata().map(|metadata| metadata.len());
        let result =
            file.write_all(lines.as_bytes()).map_err(|error| format!("the decision log cannot be written: {error}"));
        if let Err(message) = &result {
            // If even this fails, `eval` names the broken line.
            let _ = length.and_then(|length| file.set_len(length));
            if !*is_failing {
                warn(format_args!("{}: {message}. Requests are refused until it can", self.path.display()));
            }
        }
        *is_failing = result.is_err();
        result
    }
}
