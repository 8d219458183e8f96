//! A folder written by iam-collect: `accounts/ID/…/metadata.json` for each resource, and `organizations/ID/`.

mod files;
mod identities;
mod members;
mod organization;
mod policies;
mod resources;
mod shares;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use bumpalo::Bump;
use hashbrown::HashSet;
use iamtable_engine::arn::{Arn, is_account_id};
use iamtable_engine::views::Loading;
use iamtable_engine::{Account, Estate, PolicyType};

pub(crate) use files::Files;

use super::acl::read_block;
use crate::error::{Error, Source};
use crate::json::Node;
use crate::limits::Limits;
use crate::reader::{Problem, Reader};

/// The files of a resource's folder that are read.
const KNOWN: [&str; 10] = [
    "metadata.json",
    "policy.json",
    "current-policy.json",
    "trust-policy.json",
    "endpoint-policy.json",
    "inline-policies.json",
    "managed-policies.json",
    "groups.json",
    "tags.json",
    "bpa.json",
];

struct Collect<'a, 'r> {
    reader: &'r mut Reader<'a>,
    files: &'a Files,
    estate: Estate,
    /// The managed policies and groups that have been named so far.
    named: HashSet<&'a str>,
    /// By ARN, the shared resources that have no entry yet.
    shares: BTreeMap<&'a str, shares::Share<'a>>,
    members: members::Members<'a>,
}

/// What a path in an account's folder tells.
struct Place<'p> {
    partition: &'p str,
    account: &'p str,
    /// The service, the region and so on.
    below: Vec<&'p str>,
}

fn place_of(path: &Path) -> Option<Place<'_>> {
    let names: Vec<_> = path.iter().map(|name| name.to_str().unwrap_or_default()).collect();
    let at = names.windows(2).rposition(|pair| pair[0] == "accounts" && is_account_id(pair[1]))?;
    let partition = names[..at].last().copied().filter(|name| name.starts_with("aws")).unwrap_or("aws");
    Some(Place { partition, account: names[at + 1], below: names[at + 2..].into() })
}

pub(crate) fn read(files: &Files, root: &Path, limits: &Limits) -> Result<Estate, Error> {
    let arena = Bump::new();
    let mut collect = Collect {
        reader: &mut Reader::new(&arena, limits),
        files,
        estate: Estate::new(),
        named: HashSet::new(),
        shares: BTreeMap::new(),
        members: members::Members::default(),
    };
    for path in files.0.keys().filter(|path| shares::is_share(path)) {
        collect.read_share(path)?;
    }
    let (mut is_empty, mut entries) = (collect.shares.is_empty(), BTreeSet::new());
    let folders: BTreeSet<_> = files.folders_with("metadata.json").chain(files.folders_with("policy.json")).collect();
    for folder in folders.into_iter().filter(|folder| !shares::is_share(folder)) {
        match place_of(folder) {
            Some(place) => entries.extend(collect.resource_folder(folder, &place)?.then_some(folder)),
            None if folder.parent().is_some_and(|parent| parent.ends_with("organizations")) => {
                collect.organization(folder)?
            }
            None => continue,
        }
        is_empty = false;
    }
    if is_empty {
        let message = "this is no folder that iam-collect wrote: it has no accounts/ID/…/metadata.json";
        return Err(Error::in_file(&root.display().to_string(), message));
    }
    collect.put_other_shares();
    collect.unread_organizations()?;
    for folder in files.folders_with("s3-bpa.json") {
        if let Some((place, block)) =
            place_of(folder).zip(collect.with(folder, "s3-bpa.json", |_, _, it| Ok(read_block(it)?))?)
        {
            collect.estate.put_account(place.account, Account::new().with_public_access_block(block));
        }
    }
    collect.warn_of_other_files(&entries);
    Ok(collect.estate)
}

impl<'a> Collect<'a, '_> {
    /// Reads a file with `read`, if it is there.
    fn with<T>(
        &mut self,
        folder: &Path,
        name: &str,
        read: impl FnOnce(&mut Self, &Source<'a>, &'a Node<'a>) -> Result<T, Problem>,
    ) -> Result<Option<T>, Error> {
        let path = folder.join(name);
        let Some(text) = self.files.0.get(&path) else { return Ok(None) };
        let source = Source::new(self.reader.arena.alloc_str(&path.display().to_string()), text);
        let root = self.reader.parse(&source)?;
        source.locate(read(self, &source, root)).map(Some)
    }

    fn tags(&mut self, folder: &Path) -> Result<Vec<(&'a str, &'a str)>, Error> {
        Ok(self.with(folder, "tags.json", |_, _, tags| Ok(super::native::tags(Some(tags))?))?.unwrap_or_default())
    }

    /// Tells whether it could be told whose folder it is.
    fn resource_folder(&mut self, folder: &Path, place: &Place) -> Result<bool, Error> {
        let described = self.with(folder, "metadata.json", |this, source, metadata| {
            metadata.object("a resource's metadata")?;
            this.entry(folder, place, source, Some(metadata))
        })?;
        let source = Source::new(self.reader.arena.alloc_str(&folder.display().to_string()), "");
        described.map_or_else(|| source.locate(self.entry(folder, place, &source, None)), Ok)
    }

    fn entry(
        &mut self,
        folder: &Path,
        place: &Place,
        source: &Source,
        metadata: Option<&Node<'a>>,
    ) -> Result<bool, Problem> {
        let given = metadata.and_then(|it| it.get("arn")?.as_str()).filter(|arn| Arn::parse(arn).is_some());
        let implied = given.is_none().then(|| resources::implied_arn(place, metadata)).flatten();
        let Some((arn, parsed)) = given.or(implied.as_deref()).and_then(|arn| Some((arn, Arn::parse(arn)?))) else {
            return Ok(false);
        };
        match (parsed.service, parsed.resource.split_once('/').unwrap_or_default()) {
            ("iam", ("policy", _)) => self.managed_policy(folder, arn)?,
            ("iam", ("group", _)) => {
                let policies = self.identity_policies(folder, arn)?;
                self.estate.put_group(arn, policies);
            }
            ("ec2", ("vpc-endpoint", id)) => {
                if let Some(policy) = self.policy(folder, "endpoint-policy.json", id, PolicyType::Endpoint)? {
                    self.estate.put_endpoint(id, policy);
                }
            }
            (service, (kind, _)) => {
                if let ("iam", "user" | "role", Some(metadata)) = (service, kind, metadata) {
                    self.principal(folder, arn, source, metadata)?;
                }
                self.resource(folder, (arn, &parsed), parsed.owner().unwrap_or(place.account), metadata)?;
            }
        }
        Ok(true)
    }

    /// `entries` are the folders that were read.
    fn warn_of_other_files(&mut self, entries: &BTreeSet<&Path>) {
        for (path, place) in self.files.0.keys().filter_map(|path| Some((path, place_of(path)?))) {
            let name = place.below.last().copied().unwrap_or_default();
            // A permission set takes effect through the roles that are made from it.
            let is_accounted_for = matches!(place.below[..], ["ram" | "sso", ..]) || name == "s3-bpa.json";
            if is_accounted_for || !["polic", "bpa", "acl", "boundar"].iter().any(|word| name.contains(word)) {
                continue;
            }
            let cause = match KNOWN.contains(&name) {
                true if path.parent().is_some_and(|folder| entries.contains(folder)) => continue,
                true => "no metadata.json beside it gives an arn",
                false => "iamtable does not know this file",
            };
            Loading(&mut self.estate).warn(format!("{}: not read, as {cause}", path.display()));
        }
    }
}
