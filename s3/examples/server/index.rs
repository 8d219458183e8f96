//! The keys of all buckets, in order. The files' names are digests, so they cannot serve a listing.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::sync::{PoisonError, RwLock};

/// Each entry is `BUCKET/KEY`.
#[derive(Default)]
pub struct Index(RwLock<BTreeSet<String>>);

pub struct Query<'a> {
    pub bucket: &'a str,
    pub prefix: &'a str,
    /// Empty if there is none.
    pub delimiter: &'a str,
    pub after: &'a str,
    pub most: usize,
}

#[derive(Default)]
pub struct Page {
    pub keys: Vec<String>,
    pub prefixes: Vec<String>,
    /// The last key or prefix, if more follow.
    pub resume_after: Option<String>,
}

impl Index {
    pub fn set(&self, bucket: &str, key: &str, exists: bool) {
        let (entry, mut entries) = (format!("{bucket}/{key}"), self.0.write().unwrap_or_else(PoisonError::into_inner));
        if exists {
            entries.insert(entry);
        } else {
            entries.remove(&entry);
        }
    }

    pub fn page(&self, &Query { bucket, prefix, delimiter, after, most }: &Query<'_>) -> Page {
        let entries = self.0.read().unwrap_or_else(PoisonError::into_inner);
        let (folder, mut page, mut last) = (format!("{bucket}/"), Page::default(), after);
        let start = format!("{folder}{}", prefix.max(after));
        let keys = entries.range::<str, _>((Bound::Included(&*start), Bound::Unbounded));
        for key in keys.map_while(|entry| entry.strip_prefix(&folder).filter(|key| key.starts_with(prefix))) {
            let cut = key[prefix.len()..].find(delimiter).filter(|_| !delimiter.is_empty());
            let name = cut.map_or(key, |cut| &key[..prefix.len() + cut + delimiter.len()]);
            if name <= last {
                continue;
            }
            if page.keys.len() + page.prefixes.len() == most {
                page.resume_after = (most > 0).then(|| last.to_owned());
                break;
            }
            if cut.is_some() { &mut page.prefixes } else { &mut page.keys }.push(name.to_owned());
            last = name;
        }
        page
    }
}
