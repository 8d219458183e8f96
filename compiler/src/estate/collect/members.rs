//! Accounts that are known to be in an organisation whose tree the folder lacks. Any SCP or RCP may bind them.

use std::collections::{BTreeMap, BTreeSet};

use iamtable_engine::arn::is_account_id;
use iamtable_engine::views::Loading;
use iamtable_engine::{Node as Level, Organization, PolicyType};

use super::{Collect, place_of};
use crate::error::Error;
use crate::json::Node;

#[derive(Default)]
pub(super) struct Members<'a> {
    /// The ids of the organisations that were read, and of their accounts.
    pub placed: BTreeSet<&'a str>,
    /// By id.
    pub unread: BTreeMap<&'a str, Unread<'a>>,
}

#[derive(Default)]
pub(super) struct Unread<'a> {
    /// The file that names the organisation.
    pub file: &'a str,
    pub management: Option<&'a str>,
    pub accounts: BTreeSet<&'a str>,
    /// Nothing lists its accounts, so any that no other claims may be one.
    pub may_have_others: bool,
}

impl<'a> Members<'a> {
    fn claim(&mut self, account: &'a str, organization: &'a str, file: &'a str) {
        if !self.placed.contains(organization) && is_account_id(account) {
            let unread = self.unread.entry(organization).or_insert_with(|| Unread { file, ..Unread::default() });
            unread.accounts.insert(account);
        }
    }
}

impl<'a> Collect<'a, '_> {
    /// A level of which neither the SCPs nor the RCPs are known.
    pub(super) fn unknown_level(&mut self, id: &str, name: &str) -> Result<Level, Error> {
        let (scp, rcp) = (self.reader.unknown(name, PolicyType::Scp)?, self.reader.unknown(name, PolicyType::Rcp)?);
        Ok(Level::new(id).with_scps([scp.into()]).with_rcps([rcp.into()]))
    }

    fn read_claims(&mut self) -> Result<(), Error> {
        let files = self.files;
        for folder in files.folders_with("accounts-to-orgs.json") {
            self.with(folder, "accounts-to-orgs.json", |this, source, index| {
                for entry in index.object("an index")? {
                    this.members.claim(entry.key, entry.node.string("an organisation's id")?, source.name);
                }
                Ok(())
            })?;
        }
        for (folder, place) in files.folders_with("organization.json").filter_map(|it| Some((it, place_of(it)?))) {
            self.with(folder, "organization.json", |this, source, root| {
                let id = root.get("organizationId").and_then(Node::as_str);
                id.inspect(|id| this.members.claim(place.account, id, source.name));
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(super) fn unread_organizations(&mut self) -> Result<(), Error> {
        self.read_claims()?;
        let Members { mut placed, unread } = std::mem::take(&mut self.members);
        let claimed: BTreeSet<_> =
            unread.values().flat_map(|it| it.accounts.iter().copied().chain(it.management)).collect();
        for (id, Unread { file, management, mut accounts, may_have_others }) in unread {
            if may_have_others {
                let collected = self.files.0.keys().filter_map(|path| Some(place_of(path)?.account));
                accounts.extend(collected.filter(|account| !claimed.contains(account)));
            }
            let accounts = accounts.into_iter().filter(|account| placed.insert(account));
            let root = accounts.map(Level::new).fold(self.unknown_level("r-unknown", id)?, Level::with_child);
            let organization =
                management.into_iter().fold(Organization::new(id, root), Organization::with_management_account);
            let warning = format!(
                "{file}: the tree of the organisation {id} was not collected, so its SCPs and RCPs are not known and the \
                 requests of its accounts are left open. Download its management account too"
            );
            Loading(&mut self.estate).stand_in(warning, |estate| estate.put_organization(organization));
        }
        Ok(())
    }
}
