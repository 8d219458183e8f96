//! A bucket's keys, a page at a time.

use std::io;

use super::client::Client;
use super::layout::{self, Visit};
use super::page::{Listed, Page, read_page};
use crate::values::Period;

fn page(client: &Client, prefix: &str, by_folder: bool, token: &str, most: &str) -> io::Result<Page> {
    let query = [
        ("list-type", "2"),
        ("encoding-type", "url"),
        ("prefix", prefix),
        ("delimiter", if by_folder { "/" } else { "" }),
        ("continuation-token", token),
        ("max-keys", most),
    ];
    client.get("", &query, &[], |xml| read_page(&xml).ok_or("the answer is not a listing of a bucket"))
}

/// The first object or folder whose key begins so.
pub fn first(client: &Client, prefix: &str) -> io::Result<Option<Listed>> {
    let mut found = page(client, prefix, true, "", "2")?;
    while found.entries.is_empty()
        && let Some(token) = found.token
    {
        found = page(client, prefix, true, &token, "2")?;
    }
    Ok(found.entries.pop())
}

/// The objects under a prefix, in order, but for the folders that lie outside a period.
pub struct Listing<'a> {
    client: &'a Client,
    period: Period,
    /// Each with whether it is listed by folder, and what is left of its page. The innermost is last.
    folders: Vec<(String, bool, Page)>,
}

impl<'a> Listing<'a> {
    pub fn new(client: &'a Client, prefix: String, period: Period) -> Self {
        let mut listing = Self { client, period, folders: Vec::new() };
        listing.enter(prefix);
        listing
    }

    fn enter(&mut self, folder: String) {
        let visit = layout::visit(&folder, self.period);
        if visit != Visit::Not {
            self.folders.push((
                folder,
                visit == Visit::ByFolder,
                Page { entries: Vec::new(), token: Some(String::new()) },
            ));
        }
    }
}

impl Iterator for Listing<'_> {
    /// A failure names the folder, of which the rest is then left out.
    type Item = Result<Listed, (String, io::Error)>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (folder, by_folder, current) = self.folders.last_mut()?;
            match current.entries.pop() {
                Some(entry) if entry.is_folder => self.enter(entry.key),
                // The console makes one to show an empty folder.
                Some(entry) if entry.size == 0 && entry.key.ends_with('/') => {}
                Some(entry) => return Some(Ok(entry)),
                None => match current.token.take().map(|token| page(self.client, folder, *by_folder, &token, "")) {
                    Some(Ok(next)) => *current = next,
                    Some(Err(error)) => return Some(Err((folder.clone(), error))),
                    None => drop(self.folders.pop()),
                },
            }
        }
    }
}
