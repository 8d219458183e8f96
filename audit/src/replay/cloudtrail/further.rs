//! The actions that a call needs beside its own, which AWS logs only when it refuses one.
//!
//! | Check | Sure | Perhaps |
//! |---|---|---|
//! | The operation's action | On each resource that is named or created, and on a required type | On a type that no parameter can name or whose parameter may have a default, and on the parent of a named resource |
//! | `iam:PassRole` | A parameter names a role or an instance profile | A role's ARN is anywhere else, or a template or a definition may hold one |
//! | The action that sets tags | The call has tags, and the reference lists one such action | It lists several or none, or the tags may be hidden |
//! | Any other that the reference lists | The exceptions say so | Otherwise, unless the parameter that it is named after was not sent |
//! | One that a service calls for the caller, such as each resource's own for `tag:TagResources` | | The exceptions list it, or the Tagging API names the resource |
//! | One in a replica's Region | `kms:CreateKey` | For a secret or a table |
//! | S3's further actions, such as `s3:PutObjectTagging` | The record shows the header | The record would not show it. Left out: `s3:GetObject` for `If-Match` |
//! | A model behind a Bedrock inference profile | In the Region called, and in the one that the record says ran it | In any other Region |

use bumpalo::collections::Vec;
use iamtable_engine::arn::Arn;

use super::arns::Found;
use super::invocation::{Checks, Invocation};
use crate::format::json::Value;
use crate::model::{Action, Form, Further, Model, Selector, Service, Trigger};
use crate::replay::call::{Check, Region};
use crate::replay::keys::Keys;

const PASS_ROLE: &str = "iam:PassRole";

impl<'a> Invocation<'a, '_> {
    /// `resources` are those of the call's own action.
    pub fn add_further_checks(&self, resources: &[Found<'a>], checks: &mut Checks<'a>) {
        for further in &self.operation.further {
            let none = || Vec::new_in(self.event.arena);
            let (named, was_sent, may_have_been) = match &further.trigger {
                Trigger::Always => (none(), true, true),
                Trigger::Tags => (none(), self.tags.were_sent, !self.tags.is_whole),
                Trigger::Regions(selectors) => {
                    self.add_in_regions(further, selectors, resources, checks);
                    continue;
                }
                Trigger::Parameters(selectors) => {
                    let (named, has_more) = self.sent.texts(selectors);
                    let was_sent = has_more || !named.is_empty();
                    // An instance profile beside a named role holds another.
                    if has_more && !named.is_empty() && &*further.action == PASS_ROLE {
                        self.add_further(further, false, &[], resources, checks);
                    }
                    // Where only settings can name a role, it may come from elsewhere, as from a task's definition.
                    let is_implied = &*further.action == PASS_ROLE && selectors.iter().all(|it| it.path.contains('.'));
                    (named, was_sent, !self.sent.is_whole || is_implied)
                }
            };
            if was_sent && further.is_sure || self.event.wants_possible && (was_sent || may_have_been) {
                self.add_further(further, further.is_sure && was_sent, &named, resources, checks);
            }
        }
        if self.event.wants_possible {
            self.add_roles_in_passing(checks);
        }
    }

    fn add_in_regions(&self, further: &Further, selectors: &[Selector], own: &[Found<'a>], checks: &mut Checks<'a>) {
        let Some((service, action)) = Model::get().action(&further.action) else { return };
        let (mut regions, has_more) = self.sent.texts(selectors);
        regions.extend((has_more || !self.sent.is_whole).then_some("*"));
        for name in regions {
            let found = match own.first().filter(|_| !action.types.is_empty()) {
                Some(found) => found.in_region(name, self.event.arena),
                None if action.types.is_empty() => Found::NOTHING,
                None => Found::default(),
            };
            let region = if name == "*" { Region::Unknown } else { Region::Other(name) };
            let check = Check { region, ..self.check(service, action, &found, Keys::empty(self.event.arena)) };
            checks.add(check, further.is_sure && name != "*");
        }
    }

    /// The Tagging API calls each resource's own service. Returns false if the model does not tell with what action.
    pub fn add_tagging_checks(&self, checks: &mut Checks<'a>) -> bool {
        let others: &[&str] = match self.event.name {
            "TagResources" => &["Get", "List", "Describe", "Untag", "Remove", "Delete"],
            "UntagResources" => &["Get", "List", "Describe", "Tag", "Add", "Create"],
            _ => return true,
        };
        let (arns, has_more) = self.sent.texts(&[Selector { path: "ResourceARNList", ..Selector::default() }]);
        let mut is_told = !has_more && !arns.is_empty();
        for text in arns {
            let before = checks.possible.len();
            if let Some((arn, service)) = Arn::parse(text).and_then(|it| Some((it, Model::get().service(it.service)?)))
            {
                let is_tagger = |name: &&str| {
                    (name.contains("Tag") || name.starts_with("Untag")) && !others.iter().any(|it| name.starts_with(it))
                };
                let mut names = Vec::from_iter_in(service.rows.keys().copied().filter(is_tagger), self.event.arena);
                names.sort_unstable();
                for action in names.iter().filter_map(|name| service.action(name)) {
                    let found = match service.types_of(action).find(|kind| kind.describes(&arn)) {
                        None if action.types.is_empty() => Found::NOTHING,
                        None => continue,
                        kind => Found::exact(kind, text),
                    };
                    let mut keys = Keys::empty(self.event.arena);
                    self.tags.give(found.kind, &mut keys);
                    checks.add(self.check(service, action, &found, keys), false);
                }
            }
            is_told &= checks.possible.len() > before;
        }
        is_told
    }

    fn add_further(
        &self,
        further: &'static Further,
        is_sure: bool,
        named: &[&'a str],
        resources: &[Found<'a>],
        checks: &mut Checks<'a>,
    ) {
        let Some((service, action)) = Model::get().action(&further.action) else {
            return checks.add(Check::unknown(&further.action), false);
        };
        let mut targets = Vec::new_in(self.event.arena);
        if &*further.action == PASS_ROLE {
            targets.extend(named.iter().filter_map(|name| self.role(service, action, Some(name))));
            targets.extend(self.role(service, action, None).filter(|_| named.is_empty()));
        } else if action.types.is_empty() {
            targets.push(Found::NOTHING);
        } else {
            let takes = |found: &Found<'_>| {
                service.types_of(action).any(|taken| found.kind.is_some_and(|kind| std::ptr::eq(taken, kind)))
            };
            let of_arn = |text: &&'a str| {
                let arn = Arn::parse(text)?;
                let kind = service.types_of(action).find(|kind| kind.describes(&arn))?;
                Some(Found::exact(Some(kind), text))
            };
            let by_name = |name: &&'a str| {
                let kind = service.types_of(action).next()?;
                let fits = kind.form == Some(Form::Key) || Arn::parse(name).is_none_or(|arn| kind.describes(&arn));
                fits.then(|| self.named(kind, &mut [Some(name)], 0, false))
            };
            if matches!(&further.trigger, Trigger::Parameters(list) if list.iter().all(|it| it.start.is_some())) {
                targets.extend(named.iter().filter_map(by_name));
            } else {
                targets.extend(named.iter().filter_map(of_arn));
            }
            if targets.is_empty() && matches!(further.trigger, Trigger::Tags) {
                targets.extend(resources.iter().filter(|found| self.gets_tags(found, resources)));
            } else if targets.is_empty() && is_sure && !matches!(further.trigger, Trigger::Always) {
                targets.extend(resources.iter().filter(|found| found.is_sure && takes(found)));
            }
        }
        if targets.is_empty() {
            // Tags for a type that the action does not take are for later, as in a launch template.
            let is_sure = !matches!(further.trigger, Trigger::Tags) || !self.tags.are_by_type();
            targets.push(Found { is_sure, owner: self.tagged_owner(further), ..Found::default() });
        }
        for found in &targets {
            let check = self.check(service, action, found, self.keys_of_further(further));
            checks.add(check, is_sure && found.is_sure);
        }
    }

    fn gets_tags(&self, found: &Found<'_>, resources: &[Found<'_>]) -> bool {
        match found.kind {
            Some(kind) if self.tags.are_by_type() => found.is_created && self.tags.are_for(kind),
            _ if resources.iter().any(|other| other.is_created) => found.is_created,
            // Of several, the sources do not say which is tagged.
            _ => {
                found.is_sure
                    && found.arn != "*"
                    && resources.iter().filter(|it| it.is_sure).count() == 1
                    && !self.is_creation()
            }
        }
    }

    fn is_creation(&self) -> bool {
        const VERBS: [&str; 7] = ["Create", "Copy", "Import", "Register", "Request", "Run", "Start"];
        VERBS.iter().any(|verb| self.event.name.starts_with(verb))
    }

    /// What a call creates is its own account's.
    fn tagged_owner(&self, further: &Further) -> Option<&'a str> {
        Some(self.account())
            .filter(|owner| *owner != "*" && matches!(further.trigger, Trigger::Tags) && self.is_creation())
    }

    fn keys_of_further(&self, further: &Further) -> Keys<'a> {
        let mut keys = Keys::empty(self.event.arena);
        let is_indirect = !further.is_sure && matches!(further.trigger, Trigger::Parameters(_));
        match &*further.action {
            // The role in another service's template goes to that service.
            PASS_ROLE if is_indirect && self.service.prefix != "ec2" => {}
            PASS_ROLE => keys.set("iam:PassedToService", self.operation.passes_role_to.unwrap_or_default()),
            "ec2:CreateTags" if self.service.prefix == "ec2" => keys.set("ec2:CreateAction", self.operation.action),
            _ => {}
        }
        keys
    }

    /// A role by its ARN or its name, or else any. A role can be passed only within its account.
    fn role(&self, iam: &'static Service, pass: &'static Action, name: Option<&'a str>) -> Option<Found<'a>> {
        let kind = iam.types_of(pass).next()?;
        Some(match name {
            Some(arn) if Arn::parse(arn).is_some_and(|arn| arn.is_role()) => Found::exact(Some(kind), arn),
            Some(name) if !name.contains(':') => self.with_path(kind, name, false),
            _ => self.found_in(self.event.callers_account().unwrap_or("*"), kind, "role/*", true, false),
        })
    }

    /// The reference does not list `iam:PassRole` for every operation that needs it, so any role's ARN may be passed.
    fn add_roles_in_passing(&self, checks: &mut Checks<'a>) {
        let has_role = |(_, value): &(&str, Value<'_>)| matches!(value, Value::Text(it) | Value::Nested(it) if it.contains(":role/"));
        if self.event.is_read()
            || matches!(self.service.prefix, "iam" | "sts" | "kms")
            || !self.sent.top.0.iter().any(has_role)
        {
            return;
        }
        let Some((iam, pass)) = Model::get().action(PASS_ROLE) else { return };
        self.sent.each_leaf(self.sent.top, &mut |_, value| {
            let Value::Text(arn) = value else { return };
            let is_new = !checks.sure.iter().any(|check| check.resource == Some(arn));
            if let Some(role) =
                self.role(iam, pass, Some(arn)).filter(|role| is_new && role.arn == arn && arn.contains(":role/"))
            {
                checks.add(self.check(iam, pass, &role, Keys::empty(self.event.arena)), false);
            }
        });
    }
}
