//! From version 1 of the format, in which `s3s-fs` kept each object in `data/` under its own key.
//!
//! Every step is one rename, and what is left to do is what is left in `data/`. So after a crash the next start goes on.

use std::fs;
use std::path::{Path, PathBuf};

use base64_simd::URL_SAFE_NO_PAD;

use crate::disk::{self, BUCKETS, Disk, FILES, FILES_OF_VERSION_1};
use crate::error::{Failure, Result};
use crate::keys;
use crate::records::{BucketRecord, VERSION};

/// `check` is given each object's bucket and key first, so that a damaged folder is left as it was.
pub fn run(disk: &Disk, check: impl Fn(&str, &str) -> Result<()>) -> Result<()> {
    let (old, new) = (disk.path(FILES_OF_VERSION_1), disk.path(FILES));
    if !old.exists() {
        return Ok(());
    }
    let mut moves = Vec::new();
    for path in files_under(&old)? {
        let name = path.strip_prefix(&old).unwrap_or(&path).to_string_lossy();
        let new_name = match name.split_once('/') {
            Some((bucket, key)) => check(bucket, key).map(|()| format!("{bucket}/{}", keys::stored_name(key)))?,
            None => renamed_sidecar(&name).unwrap_or_else(|| name.to_string()),
        };
        let new_path = new.join(new_name);
        if new_path.exists() {
            return Err(Failure::new(path.display(), format!("this would replace {}", new_path.display())));
        }
        moves.push((path, new_path));
    }

    // An earlier release would find the buckets empty. With these it refuses to start.
    for found in disk::read_all::<BucketRecord>(&disk.path(BUCKETS))? {
        let (path, record) = found?;
        disk.write(&path, &BucketRecord { version: VERSION, ..record })?;
    }
    for (path, new_path) in &moves {
        fs::rename(path, new_path).map_err(Failure::in_file(path))?;
    }
    disk::list(&new)?.iter().filter(|path| path.is_dir()).try_for_each(|folder| disk::sync(folder))?;
    disk::remove_folder(&old)
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut waiting) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(path) = waiting.pop() {
        if path.is_dir() { waiting.extend(disk::list(&path)?) } else { files.push(path) }
    }
    Ok(files)
}

/// `s3s-fs` keeps metadata and ETags in files named `.bucket-BUCKET.object-KEY.KIND`, with both names in Base64.
fn renamed_sidecar(name: &str) -> Option<String> {
    let (bucket, rest) = name.split_once(".object-")?;
    let (key, kind) = rest.split_once('.')?;
    let key = String::from_utf8(URL_SAFE_NO_PAD.decode_to_vec(key).ok()?).ok()?;
    Some(format!("{bucket}.object-{}.{kind}", URL_SAFE_NO_PAD.encode_to_string(keys::stored_name(&key))))
}
