//! Whom a resource's policies and ACL speak of. That only tells who is worth a request: the engine decides each.

use std::collections::BTreeSet;

use iamtable_engine::arn::{Arn, Identity, is_account_id};
use iamtable_engine::tables::{Effect, Instruction, Key, NamedKind, PrincipalTest, Quantifier, Slot, Test};
use iamtable_engine::views::{PolicyTable, Survey};
use iamtable_engine::{Engine, Grantee, Policy, governor};

use super::caller::Kind;
use super::overlap::{covers, is_wild, text_of};
use super::scope::holder;

#[derive(Default)]
pub struct Audience {
    /// Something grants to callers that it does not name.
    pub is_open: bool,
    /// Those that are named, and those of the principals that are.
    pub accounts: BTreeSet<String>,
    /// Of these, the ones that are named as a whole.
    pub whole_accounts: BTreeSet<String>,
    /// All other names.
    pub named: BTreeSet<(Kind, String)>,
    /// A condition can tell some other organisation from none.
    pub knows_other_organization: bool,
    /// A condition on `aws:PrincipalArn` can tell one caller of an unnamed account from another.
    pub knows_any_arn: bool,
}

/// Visits each value that the policy's conditions compare a key with, as a pattern. `*` stands for one that is no text.
pub fn each_value(policy: &Policy, mut visit: impl FnMut(Slot, &str)) {
    for condition in PolicyTable::of(policy).statements.iter().filter_map(|statement| statement.condition.as_deref()) {
        for (key, instruction) in &condition.code {
            match (&instruction.test, instruction.quantifier) {
                (_, Quantifier::Present(_)) => visit(key.slot, "*"),
                (Test::String(values) | Test::StringIgnoringCase(values) | Test::Arn(values), _) => {
                    let members = condition.patterns.members(values).iter();
                    members.for_each(|member| visit(key.slot, &text_of(condition.patterns.glob(*member))));
                }
                _ => visit(key.slot, "*"),
            }
        }
    }
}

/// An account that matches a pattern, unless every account does.
pub fn example_account(pattern: &str) -> Option<String> {
    let fixed = pattern.chars().filter(|character| *character != '*').count();
    let example = pattern.replacen('*', &"0".repeat(12usize.checked_sub(fixed)?), 1).replace('*', "").replace('?', "0");
    (is_account_id(&example) && pattern.contains(|it: char| it.is_ascii_digit())).then_some(example)
}

impl Audience {
    pub fn of(engine: &Engine, resource: &str, owner: Option<&str>) -> Self {
        let mut audience = Self::default();
        let (governor, bucket) = (governor::of(resource), Survey(engine).bucket_of(resource));
        let holders = [Some(resource), governor.as_deref(), bucket].into_iter().flatten();
        let policies: Vec<_> = holders.filter_map(|arn| Survey(engine).resource_policy(arn)).collect();
        policies.iter().for_each(|policy| audience.add_principals(engine, policy));
        for grant in engine.bucket_acl(holder(bucket.unwrap_or(resource))).grants(owner.unwrap_or_default()) {
            match &grant.grantee {
                Grantee::Account(name) => audience.add_account(engine, name),
                Grantee::LogDelivery => audience.add(Kind::Service, "logging.s3.amazonaws.com"),
                _ => audience.is_open = true,
            }
        }
        policies.iter().for_each(|policy| audience.add_favoured(engine, policy));
        let organizations: Vec<_> = Survey(engine).organizations().collect();
        for policy in policies.into_iter().chain(Survey(engine).rcps(owner.unwrap_or_default())) {
            each_value(policy, |slot, value| audience.add_value(slot, value, &organizations));
        }
        audience
    }

    fn add(&mut self, kind: Kind, name: &str) {
        self.accounts.extend(Arn::parse(name).map(|arn| arn.account.into()).filter(|it: &String| is_account_id(it)));
        self.named.insert((kind, name.into()));
    }

    /// By its id or its canonical id.
    fn add_account(&mut self, engine: &Engine, name: &str) {
        let known = || Survey(engine).canonical_ids().find(|(id, _)| *id == name).map(|(_, account)| account);
        match Some(name).filter(|name| is_account_id(name)).or_else(known) {
            Some(account) => self.add_whole(account.into()),
            None if name.is_empty() => {}
            None => self.add(Kind::CanonicalUser, name),
        }
    }

    fn add_whole(&mut self, account: String) {
        self.accounts.insert(account.clone());
        self.whole_accounts.insert(account);
    }

    fn add_principals(&mut self, engine: &Engine, policy: &Policy) {
        let table = PolicyTable::of(policy);
        for statement in &table.statements {
            let is_allow = statement.effect == Effect::Allow;
            self.is_open |= is_allow && statement.principal != PrincipalTest::Listed;
            // To be listed in a plain Deny helps nobody.
            let helps = is_allow || statement.principal != PrincipalTest::Listed;
            for named in statement.named.of(&table.named).iter().filter(|_| helps) {
                let name = table.describe_named(*named);
                match named.kind {
                    NamedKind::Account | NamedKind::CanonicalUser => self.add_account(engine, &name),
                    NamedKind::User => self.add(Kind::User, &name),
                    NamedKind::Role => self.add(Kind::Role, &name),
                    NamedKind::Session if name.contains(":federated-user/") => self.add(Kind::FederatedUser, &name),
                    NamedKind::Session => self.add(Kind::Session, &name),
                    NamedKind::Service => self.add(Kind::Service, &name),
                    NamedKind::Provider => _ = self.named.insert((Kind::Provider, name)),
                    NamedKind::Deleted => {}
                }
            }
        }
    }

    /// The callers that a condition on their ARN lets in. One stands for a pattern that nobody in the estate matches.
    fn add_favoured(&mut self, engine: &Engine, policy: &Policy) {
        for statement in &PolicyTable::of(policy).statements {
            let Some(condition) = statement.condition.as_deref() else { continue };
            let favours = |it: &&(Key, Instruction)| {
                it.0.slot == Slot::PrincipalArn && it.1.negated == (statement.effect == Effect::Deny)
            };
            for (_, instruction) in condition.code.iter().filter(favours) {
                let (Test::String(values) | Test::Arn(values)) = &instruction.test else { continue };
                for pattern in condition.patterns.members(values).iter().map(|it| text_of(condition.patterns.glob(*it)))
                {
                    let example = pattern.replacen("arn:*:", "arn:aws:", 1).replace('*', "any").replace('?', "x");
                    let kind = match Arn::parse(&example)
                        .filter(|arn| is_account_id(arn.account))
                        .and_then(|it| Identity::of(&it))
                    {
                        Some(Identity::Role { .. }) => Kind::Role,
                        Some(Identity::User) => Kind::User,
                        Some(Identity::FederatedUser) => Kind::FederatedUser,
                        _ => continue,
                    };
                    // An account of which the estate has nobody is asked about as a whole.
                    let account = |arn| Arn::parse(arn).map(|arn| arn.account);
                    let mut members =
                        Survey(engine).principals().filter(|arn| account(arn) == account(&example)).peekable();
                    if !is_wild(&pattern) || members.peek().is_some() && !members.any(|arn| covers(&pattern, arn)) {
                        self.add(kind, &example);
                    }
                }
            }
        }
    }

    /// Under `"Principal": "*"`, it is the conditions that name callers.
    fn add_value(&mut self, slot: Slot, value: &str, organizations: &[&str]) {
        let account = match slot {
            Slot::PrincipalOrgId | Slot::PrincipalOrgPaths => {
                let id = value.split('/').next().unwrap_or_default();
                self.knows_other_organization |= !organizations.contains(&id);
                return;
            }
            _ if !self.is_open => return,
            Slot::PrincipalServiceName | Slot::PrincipalServiceNamesList if value.contains('.') => {
                return self.add(Kind::Service, &value.replace(['*', '?'], "x"));
            }
            Slot::PrincipalServiceName | Slot::PrincipalServiceNamesList if value.ends_with('*') && value != "*" => {
                let name = value.trim_end_matches('*').replace(['*', '?'], "x");
                return self.add(Kind::Service, &format!("{name}.amazonaws.com"));
            }
            Slot::PrincipalArn => {
                let account = Arn::parse(value).map_or("*", |arn| arn.account);
                self.knows_any_arn |= is_wild(account) || !is_account_id(account);
                account
            }
            Slot::PrincipalAccount => value,
            Slot::Userid => value.split(':').next().unwrap_or_default(),
            _ => return,
        };
        example_account(account).into_iter().for_each(|account| self.add_whole(account));
    }
}
