//! Resource Access Manager's shares: under `accounts/ID/ram/`, a file for each resource with the policy that shares it.

use std::path::Path;

use iamtable_engine::arn::Arn;
use iamtable_engine::views::{Loading, PolicyTable};
use iamtable_engine::{Policy, PolicyType, Resource};
use serde_json::json;

use super::policies::{Document, is_nothing};
use super::{Collect, place_of};
use crate::error::{Error, Source};
use crate::json::Node;
use crate::unknown;

pub(super) struct Share<'a> {
    owner: &'a str,
    document: Document<'a>,
    policy: Policy,
}

pub(super) fn is_share(path: &Path) -> bool {
    place_of(path).is_some_and(|place| place.below.first() == Some(&"ram"))
}

fn statements<'a>((source, root): &Document<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    let text = source.text;
    root.get("Statement").map_or(&[][..], Node::one_or_many).iter().map(move |statement| statement.at.of(text))
}

impl<'a> Collect<'a, '_> {
    pub(super) fn read_share(&mut self, path: &'a Path) -> Result<(), Error> {
        let Some(((folder, file), place)) = path.parent().zip(path.file_name()).zip(place_of(path)) else {
            return Ok(());
        };
        let read = self.with(folder, &file.to_string_lossy(), |this, source, root| {
            let Some((arn, parsed)) = root.get("arn").and_then(Node::as_str).and_then(|it| Some((it, Arn::parse(it)?)))
            else {
                Loading(&mut this.estate).warn(format!("{}: not read, as this RAM share has no arn", source.name));
                return Ok(());
            };
            let (document, policy) = this.shared_policy(source, root, arn)?;
            this.shares.insert(arn, Share { owner: parsed.owner().unwrap_or(place.account), document, policy });
            Ok(())
        });
        read.map(drop)
    }

    fn shared_policy(
        &mut self,
        source: &Source<'a>,
        root: &Node<'a>,
        arn: &str,
    ) -> Result<(Document<'a>, Policy), Error> {
        let mut cause = format!("{}: the policy by which RAM shares {arn} was not collected", source.name);
        if let Some(node) = root.get("policy").filter(|node| !is_nothing(node)) {
            let document = self.document(source, node)?;
            match self.compile(&document, arn, PolicyType::Resource)? {
                Ok(policy) => return Ok((document, policy)),
                Err(fault) => cause = fault,
            }
        }
        Loading(&mut self.estate).warn(format!("{cause}, so it is left open whom the share grants to"));
        // A share never denies.
        let [grant, _] = unknown::statements(arn, PolicyType::Resource);
        self.put_together(source.name, arn, &json!({ "Statement": grant }).to_string())
    }

    fn put_together(&mut self, file: &'a str, arn: &str, text: &str) -> Result<(Document<'a>, Policy), Error> {
        let source = Source::new(file, self.reader.arena.alloc_str(text));
        let root = self.reader.parse(&source)?;
        let table = source.locate(self.reader.document(&source, root, Some(PolicyType::Resource)))?;
        Ok(((source, root), PolicyTable::to_policy(arn, table)))
    }

    /// The resource's own policy, with those statements of its share that it lacks.
    pub(super) fn with_share(&mut self, own: &Document<'a>, policy: Policy) -> Result<Policy, Error> {
        let Some(share) = self.shares.get(policy.name()) else { return Ok(policy) };
        let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).ok();
        let known: Vec<_> = statements(own).map(value).collect();
        let added = statements(&share.document).filter(|text| !known.contains(&value(text)));
        let all = statements(own).chain(added).collect::<Vec<_>>().join(",");
        // The version only tells whether `${…}` is a variable.
        let (source, root) = if own.0.text.contains("${") { own } else { &share.document };
        let version = root.get("Version").map_or("null", |version| version.at.of(source.text));
        let text = match version {
            "null" => format!("{{\"Statement\":[{all}]}}"),
            _ => format!("{{\"Version\":{version},\"Statement\":[{all}]}}"),
        };
        Ok(self.put_together(own.0.name, policy.name(), &text)?.1)
    }

    /// For a resource that has no policy of its own.
    pub(super) fn share_of(&self, arn: &str) -> Option<Policy> {
        self.shares.get(arn).map(|share| share.policy.clone())
    }

    /// Gives an entry to each shared resource that has no folder.
    pub(super) fn put_other_shares(&mut self) {
        for (arn, share) in std::mem::take(&mut self.shares) {
            let resource = Resource::new().with_account(share.owner).with_policy(share.policy);
            self.put_resource(Path::new(share.document.0.name), arn, resource);
        }
    }
}
