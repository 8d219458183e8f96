//! Where the value of each condition key comes from.

use std::sync::{Arc, LazyLock};

use hashbrown::HashMap;
use iamtable_engine::tables::glob::{self, ONE, STAR};
use iamtable_engine::tables::{Key, Slot};
use iamtable_engine::values::Form;

use super::atom::{Field, Flag, KeyId, Kind, Subject, View};
use super::encode::Encoder;
use super::formula::Formula;
use super::language::Language;

/// A key that the context gives.
pub struct Given {
    pub name: Arc<str>,
    pub form: Form,
    pub may_be_several: bool,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// The key has one value, which is this.
    Part(Subject),
    Context(KeyId),
}

/// Whether AWS lists a key, given in lower case, as one that never has several values.
fn is_single_valued(name: &str) -> bool {
    type Listed = (HashMap<String, bool>, Vec<(Vec<u8>, bool)>);
    static LISTED: LazyLock<Listed> = LazyLock::new(|| {
        let mut listed = Listed::default();
        for (name, of_type) in iamtable_compiler::keys::listed() {
            let (name, is_single) = (name.to_ascii_lowercase(), !of_type.starts_with("ArrayOf"));
            match name.contains('*') {
                true => listed.1.push((name.bytes().map(glob::wildcard).collect(), is_single)),
                false => *listed.0.entry(name).or_insert(true) &= is_single,
            }
        }
        listed
    });
    let by_pattern = || LISTED.1.iter().find(|(pattern, _)| glob::matches(pattern, name.as_bytes())).map(|it| &it.1);
    LISTED.0.get(name).or_else(by_pattern) == Some(&true)
}

impl Encoder {
    pub(super) fn key(&self, key: KeyId) -> &Given {
        &self.keys[key as usize]
    }

    pub(super) fn name_of(&self, field: Field) -> &str {
        match field {
            Field::Value { key, .. } => &self.key(key).name,
            Field::Resource | Field::Owner => "the resource",
            Field::Action => "the action",
            _ => "the principal",
        }
    }

    pub(super) fn key_id(&mut self, key: &Key) -> KeyId {
        *self.key_ids.entry(key.name.to_ascii_lowercase()).or_insert_with_key(|name| {
            self.keys.push(Given { name: key.name.clone(), form: key.form, may_be_several: !is_single_valued(name) });
            self.keys.len() as KeyId - 1
        })
    }

    pub(super) fn several(&mut self, key: KeyId) -> Formula {
        if self.key(key).may_be_several { self.formulas.flag(Flag::Several(key)) } else { Formula::FALSE }
    }

    /// The cases in which the key has a value. They exclude one another, and follow the engine's table of derived keys.
    pub(super) fn sources(&mut self, key: &Key) -> Vec<(Formula, Source)> {
        let id = self.key_id(key);
        let is_present = self.formulas.flag(Flag::Present(id));
        let given = |this: &mut Self, when| (this.formulas.and([when, is_present]), Source::Context(id));
        let fixed = |when, text| (when, Source::Part(Field::Fixed(text).into()));
        let (caller, account) = (Source::Part(Field::Caller.into()), Source::Part(Subject::CALLER_ACCOUNT));
        let [role, user, root, federated, host, provider, anonymous] = Kind::ALL.map(|kind| self.caller_is(&[kind]));
        let in_account = self.caller_is(&Kind::IN_ACCOUNT);
        match key.slot {
            Slot::PrincipalArn => vec![(in_account, caller)],
            Slot::PrincipalAccount => vec![(in_account, account), fixed(anonymous, "anonymous")],
            Slot::PrincipalType => {
                let others = self.formulas.or([host, provider]);
                let types = [
                    (role, "AssumedRole"),
                    (user, "User"),
                    (root, "Account"),
                    (federated, "FederatedUser"),
                    (anonymous, "Anonymous"),
                ];
                types.into_iter().map(|(when, text)| fixed(when, text)).chain([given(self, others)]).collect()
            }
            Slot::Username => vec![(user, Source::Part(Subject { field: Field::Caller, view: View::Name }))],
            Slot::Userid => {
                let others = !self.formulas.or([root, anonymous]);
                vec![(root, account), fixed(anonymous, "anonymous"), given(self, others)]
            }
            Slot::PrincipalIsAwsService => {
                let service = self.caller_is_service();
                vec![fixed(service, "true"), fixed(self.formulas.and([!service, !anonymous]), "false")]
            }
            Slot::PrincipalServiceName => vec![(self.caller_is_service(), caller)],
            Slot::PrincipalServiceNamesList => {
                let service = self.caller_is_service();
                vec![(self.formulas.and([service, !is_present]), caller), given(self, service)]
            }
            // A policy of an identity has only such callers, and is spared the search for one.
            Slot::PrincipalOrgId | Slot::PrincipalOrgPaths | Slot::PrincipalTag
                if self.callers.contains(&Kind::Anonymous) =>
            {
                vec![given(self, in_account)]
            }
            Slot::ResourceAccount => self.owner(Formula::TRUE),
            Slot::S3ResourceAccount => {
                let is_of_s3 = self.formulas.flag(Flag::ActionIsOfS3);
                self.owner(is_of_s3).into_iter().chain([given(self, !is_of_s3)]).collect()
            }
            _ => vec![given(self, Formula::TRUE)],
        }
    }

    fn owner(&mut self, when: Formula) -> Vec<(Formula, Source)> {
        let [is_named, is_aws] =
            [&[ONE, STAR][..], b"aws"].map(|it| self.is_in(Subject::RESOURCE_ACCOUNT, Language::Glob(it.into())));
        let (is_in_arn, is_lacking) = (self.formulas.and([is_named, !is_aws]), self.formulas.flag(Flag::LacksOwner));
        vec![
            (self.formulas.and([when, is_in_arn]), Source::Part(Subject::RESOURCE_ACCOUNT)),
            (self.formulas.and([when, !is_in_arn, !is_lacking]), Source::Part(Field::Owner.into())),
        ]
    }
}
