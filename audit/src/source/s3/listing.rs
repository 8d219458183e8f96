//! A bucket's keys, a page at a time.

use std::io;

use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node};

use super::client::Client;
use super::layout::{self, Visit};
use crate::values::Period;

/// An object or a folder.
pub struct Listed {
    pub key: String,
    pub size: u64,
    pub tag: String,
    is_folder: bool,
}

impl Listed {
    pub fn is_object(&self, key: &str) -> bool {
        !self.is_folder && self.key == key
    }
}

struct Page {
    /// The last key first.
    entries: Vec<Listed>,
    token: Option<String>,
}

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

fn read_page(xml: &[u8]) -> Option<Page> {
    fn text<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
        node.children().find(|child| child.tag_name().name() == name)?.text()
    }
    let document = Document::parse(str::from_utf8(xml).ok()?).ok()?;
    let root = Some(document.root_element()).filter(|root| root.tag_name().name() == "ListBucketResult")?;
    let decode = |key: &str| match text(root, "EncodingType") {
        Some("url") => percent_decode_str(&key.replace('+', " ")).decode_utf8_lossy().into_owned(),
        _ => key.into(),
    };
    let mut entries = Vec::new();
    for node in root.children() {
        entries.push(match node.tag_name().name() {
            "Contents" => Listed {
                key: decode(text(node, "Key")?),
                size: text(node, "Size")?.parse().ok()?,
                tag: text(node, "ETag").unwrap_or_default().into(),
                is_folder: false,
            },
            "CommonPrefixes" => {
                Listed { key: decode(text(node, "Prefix")?), size: 0, tag: String::new(), is_folder: true }
            }
            _ => continue,
        });
    }
    entries.sort_unstable_by(|one, other| other.key.cmp(&one.key));
    let has_more = text(root, "IsTruncated") == Some("true");
    Some(Page { entries, token: if has_more { Some(text(root, "NextContinuationToken")?.into()) } else { None } })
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
