//! What the user knows and the logs do not show: the organisation, and context keys.

use std::fmt;

use iamtable_engine::arn::is_account_id;

use crate::error::AuditError;

/// Calls note the assumptions that they used as bits of a word, and the last bit is the organisation's.
const MOST_KEYS: usize = 63;
pub const ORGANIZATION_BIT: u64 = 1 << MOST_KEYS;

#[derive(Clone, Debug, Default)]
pub struct Supplied {
    pub organization: Option<Membership>,
    /// Single keys come before families, and narrow families before wide ones.
    pub keys: Vec<AssumedKey>,
}

#[derive(Clone, Debug)]
pub struct Membership {
    pub id: Box<str>,
    /// Sorted. Empty if they were not given.
    pub members: Vec<Box<str>>,
}

#[derive(Clone, Debug)]
pub struct AssumedKey {
    /// A key, or a family such as `aws:ResourceTag/*`.
    pub name: Box<str>,
    /// Empty for a key that is absent.
    pub values: Vec<Box<str>>,
    /// The keys that get the values: its own, or those of the family that some policy reads.
    pub stands_for: Vec<Box<str>>,
}

/// Whether a key or a family takes in a key.
pub fn takes_in(listed: &str, key: &str) -> bool {
    match listed.strip_suffix('*') {
        Some(family) => key.get(..family.len()).is_some_and(|start| start.eq_ignore_ascii_case(family)),
        None => listed.eq_ignore_ascii_case(key),
    }
}

impl Membership {
    pub fn new(id: &str, members: &[&str]) -> Result<Self, AuditError> {
        let is_id = |rest: &str| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if !id.strip_prefix("o-").is_some_and(is_id) {
            return Err(AuditError::Assumption(format!("{id:?} is not an organisation's id, such as o-a1b2c3d4e5")));
        }
        if let Some(other) = members.iter().find(|member| !is_account_id(member)) {
            return Err(AuditError::Assumption(format!("{other:?} is not an account's id of twelve digits")));
        }
        let mut members: Vec<Box<str>> = members.iter().map(|member| (*member).into()).collect();
        members.sort_unstable();
        members.dedup();
        Ok(Self { id: id.into(), members })
    }

    /// `recorded_by` is the account whose log holds the call, or empty. Gives `None` if it cannot be told.
    pub fn includes(&self, account: &str, recorded_by: &str) -> Option<bool> {
        if self.members.is_empty() {
            return (account == recorded_by).then_some(true);
        }
        Some(self.members.binary_search_by(|member| (**member).cmp(account)).is_ok())
    }
}

impl Supplied {
    /// Without a value the key is absent. Another value for the same key makes it multivalued.
    pub fn assume(&mut self, name: &str, value: Option<&str>) -> Result<(), AuditError> {
        let refuse = |cause: &str| Err(AuditError::Assumption(format!("{name:?} cannot be assumed: {cause}")));
        let stem = name.strip_suffix('*').unwrap_or(name);
        if !stem.contains(':') || stem.contains('*') || stem.trim() != stem {
            return refuse(
                "it is neither a context key, such as aws:SourceVpc, nor a family, such as aws:ResourceTag/*",
            );
        }
        let is_full = self.keys.len() == MOST_KEYS;
        match self.keys.iter_mut().find(|key| key.name.eq_ignore_ascii_case(name)) {
            Some(key) if key.values.is_empty() != value.is_none() => return refuse("it is both given and absent"),
            Some(key) => key.values.extend(value.map(Into::into).filter(|value| !key.values.contains(value))),
            None if is_full => return refuse("there are too many assumptions. Name a family in place of its keys"),
            None => {
                let stands_for = if stem == name { vec![name.into()] } else { Vec::new() };
                let values = value.map(Into::into).into_iter().collect();
                self.keys.push(AssumedKey { name: name.into(), values, stands_for });
            }
        }
        self.keys.sort_by_key(|key| (key.name.ends_with('*'), std::cmp::Reverse(key.name.len())));
        Ok(())
    }

    /// Whether a family has a value, and so needs [`Self::spell_out`].
    pub fn gives_family(&self) -> bool {
        self.keys.iter().any(|key| key.name.ends_with('*') && !key.values.is_empty())
    }

    /// Tells the families of a key that a policy reads.
    pub fn spell_out(&mut self, read: &str) {
        let narrowest = self.keys.iter_mut().find(|key| takes_in(&key.name, read));
        if let Some(key) = narrowest.filter(|key| !key.stands_for.iter().any(|it| it.eq_ignore_ascii_case(read))) {
            key.stands_for.push(read.into());
        }
    }

    /// Each assumption in words, with its bit.
    pub fn described(&self) -> impl Iterator<Item = (u64, String)> {
        let keys = self.keys.iter().enumerate().map(|(position, key)| (1 << position, key.to_string()));
        keys.chain(self.organization.iter().map(|it| (ORGANIZATION_BIT, it.to_string())))
    }
}

impl fmt::Display for AssumedKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.values[..] {
            [] => write!(f, "{} is absent where it is not shown (--assume-absent)", self.name),
            values => write!(f, "{} is {} where it is not shown (--assume)", self.name, values.join(", ")),
        }
    }
}

impl fmt::Display for Membership {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = &self.id;
        match &self.members[..] {
            [] => write!(f, "the account that recorded a call is in {id}"),
            [only] => write!(f, "{only} alone is in {id}"),
            few @ ([_, _] | [_, _, _]) => write!(f, "{} and no other account are in {id}", few.join(", ")),
            many => write!(f, "the {} accounts given, and no other, are in {id}", many.len()),
        }?;
        f.write_str(", and none is its management account (--organization)")
    }
}
