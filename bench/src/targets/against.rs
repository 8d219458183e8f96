//! This checkout against an earlier commit. `bench/against/main.rs` does the timing.
//!
//! It is built with both versions in it, and counts the requests that they decide differently. It reads a request's
//! principal, action, resource and context alone. Handles and typed values are made before the clock starts: one for
//! each user or role, as for a connection.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use super::process::run;
use super::row::{Bound, Row};
use crate::error::{Error, Result};
use crate::output::write_file;
use crate::workload::Workload;

/// The program that has both versions in it.
pub struct SideBySide {
    commit: String,
    folder: PathBuf,
}

impl SideBySide {
    pub fn build(commit: &str) -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new(".."));
        let folder = root.join("target/against");
        let mut git = Command::new("git");
        let full = run(git.current_dir(root).args(["rev-parse", "--verify", "--end-of-options", commit]))?;
        let [now, main] = [root, &root.join("bench/against/main.rs")].map(|path| json!(path));
        let (url, rev) = (json!(format!("file://{}", root.display())), json!(String::from_utf8_lossy(&full).trim()));
        let workspace = include_str!("../../../Cargo.toml");
        let profile = workspace.find("[profile.release]").map_or("", |start| &workspace[start..]);
        let manifest = format!(
            r#"package = {{ name = "against", edition = "2024" }}
bin = [{{ name = "against", path = {main} }}]
[workspace]
[dependencies]
now = {{ package = "iamtable", path = {now}, default-features = false }}
then = {{ package = "iamtable", git = {url}, rev = {rev}, default-features = false }}
jiff = {{ version = "0.2", default-features = false, features = ["std"] }}
rayon = "1"
serde_json = "1"
{profile}"#
        );
        write_file(&folder.join("Cargo.toml"), manifest)?;
        run(Command::new(env!("CARGO")).current_dir(&folder).args(["build", "--release", "--target-dir", "."]))?;
        Ok(Self { commit: commit.to_owned(), folder })
    }

    pub fn rows(&self, size: &str, workload: &Workload, rounds: u16) -> Result<Vec<Row>> {
        let inputs = self.folder.join("workload");
        workload.write(&inputs)?;
        let output =
            run(Command::new(self.folder.join("release/against")).arg(&inputs).arg(rounds.max(1).to_string()))?;
        let times: Value = serde_json::from_slice(&output).map_err(Error::plain)?;
        let row = |(what, then, now, target): (&str, &str, &str, f64)| {
            let [then, now] = [then, now].map(|pass| times[pass].as_f64().unwrap_or(f64::NAN));
            let measure = format!("{} / {what}, {size}", self.commit);
            Row::measured(
                measure,
                Bound::AtLeast(target),
                then / now,
                format!("{then:.0} ns / {now:.0} ns; {} decisions differ", times["differences"]),
            )
        };
        let rows = [
            ("decision from text", "thenDecide", "nowDecide", 1.25),
            ("batch on two threads", "thenBatch", "nowBatch", 1.4),
            ("handles and typed context", "thenDecide", "nowHandles", 1.7),
        ];
        Ok(rows.map(row).into())
    }
}
