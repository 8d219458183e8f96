//! One answer to ListObjectsV2.

use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node};

/// An object or a folder.
pub struct Listed {
    pub key: String,
    pub size: u64,
    pub tag: String,
    pub is_folder: bool,
}

impl Listed {
    pub fn is_object(&self, key: &str) -> bool {
        !self.is_folder && self.key == key
    }
}

pub struct Page {
    /// The last key first.
    pub entries: Vec<Listed>,
    pub token: Option<String>,
}

pub fn read_page(xml: &[u8]) -> Option<Page> {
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
