//! The resources that a call's own action was checked on, by the model.
//!
//! | Known | Pattern |
//! |---|---|
//! | A role, user or group without its path, unless the estate has it | `role/*deploy` |
//! | A secret without its suffix. An ARN's last six characters may be part of the name, if they are in one case or only capitalised | `secret:db-??????` |
//! | A key by its alias | `key/*` |
//! | A new resource whose id AWS makes up, or a list of all | `instance/*` |
//! | A log group, which AWS checks with or without `:log-stream:` after it | `log-group:/app*` |
//! | The keys of a `DeleteObjects`, which have records of their own | `bucket/*` |

use bumpalo::collections::Vec;
use iamtable_engine::arn::{Arn, is_account_id};

use super::arns::Found;
use super::invocation::Invocation;
use super::parameters::{ends_with, same_letters};
use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;
use crate::model::{Action, Form, Mode, ResourceType, Slot};
use crate::replay::caller::CallerKind;
use crate::values::text::concat;

type Founds<'a> = Vec<'a, Found<'a>>;

fn is_of(found: &Found<'_>, kind: &ResourceType) -> bool {
    found.kind.is_some_and(|own| own.name == kind.name)
}

fn push<'a>(all: &mut Founds<'a>, found: Found<'a>) {
    match all.iter_mut().find(|same| same.arn == found.arn) {
        Some(same) => {
            (same.is_sure, same.is_created) = (same.is_sure | found.is_sure, same.is_created | found.is_created)
        }
        None => all.push(found),
    }
}

impl<'a> Invocation<'a, '_> {
    /// At least one is sure.
    pub fn resources(&self, action: &'static Action) -> Founds<'a> {
        let mut all = Vec::new_in(self.event.arena);
        if action.types.is_empty() || self.operation.no_resource.iter().any(|it| !self.sent.values(it).is_empty()) {
            // A service may check more than the reference says.
            let listed = self.event.record.resources.iter().filter(|entry| Arn::parse(entry.arn).is_some());
            all.push(Found::NOTHING);
            all.extend(listed.map(|entry| Found { is_sure: false, ..Found::exact(None, entry.arn) }));
            return all;
        }
        self.add_named_by_slots(action, &mut all);
        self.add_named_otherwise(action, &mut all);
        self.add_unnamed(action, &mut all);
        self.add_listed(action, &mut all);
        if !all.iter().any(|found| found.is_sure) {
            self.settle_for_less(action, &mut all);
        }
        all
    }

    /// API Gateway's slots have types of their own.
    fn types(&self, action: &'static Action) -> impl Iterator<Item = &'static ResourceType> + use<'a> {
        let (types, slots) = (&self.service.types, &self.operation.slots);
        let is_by_path = self.service.prefix == "apigateway" && !slots.is_empty();
        let of_slots = slots.iter().map(|slot| slot.kind).filter(move |_| is_by_path);
        of_slots
            .chain(action.types.iter().map(|taken| taken.kind).filter(move |_| !is_by_path))
            .map(|kind| &types[kind])
    }

    /// The resource that an ARN names, if the action takes its type. The format with most fixed text fits best.
    pub fn of_arn(&self, action: &'static Action, text: &'a str) -> Option<Found<'a>> {
        let arn = Arn::parse(text)?;
        let kind = self.types(action).filter(|kind| kind.describes(&arn)).max_by_key(|kind| kind.glob.len())?;
        Some(self.named(kind, &mut [Some(text)], 0, false))
    }

    fn add_named_by_slots(&self, action: &'static Action, all: &mut Founds<'a>) {
        // Each with the text that named it, and how many of its variables are open and filled.
        let mut named = Vec::new_in(self.event.arena);
        for slot in &self.operation.slots {
            let kind = &self.service.types[slot.kind];
            let (mut values, is_created) = (self.parents(slot), slot.mode == Mode::Created);
            if kind.form == Some(Form::CustomBus)
                && values[0].is_none_or(|bus| bus.rsplit('/').next() == Some("default"))
            {
                continue;
            }
            for name in self.sent.texts(&slot.variables[slot.own]).0 {
                values[slot.own] = Some(name);
                let found = match Arn::parse(name) {
                    Some(arn) if kind.describes(&arn) || kind.form == Some(Form::Key) => {
                        self.of_arn(action, name).or_else(|| Some(self.named(kind, &mut values, slot.own, false)))
                    }
                    Some(_) => self.of_arn(action, name),
                    None if kind.prefix.is_some_and(|prefix| !name.starts_with(prefix)) => None,
                    None if kind.form == Some(Form::Account) && !is_account_id(name) => None,
                    None => {
                        let found = self.named(kind, &mut values, slot.own, is_created);
                        Some(self.source_region(slot).map_or(found, |it| found.in_region(it, self.event.arena)))
                    }
                };
                let (filled, is_sure) = (values.iter().flatten().count(), slot.mode != Mode::PerhapsIfNamed);
                let rank = (filled == values.len(), filled);
                named.extend(found.map(|found| (name, rank, Found { is_sure, is_created, ..found })));
            }
        }
        for &(name, rank, found) in &named {
            // One name may fit several formats, as a rule's does with and without its bus.
            let mut rivals =
                named.iter().filter(|(text, _, other)| text.as_ptr() == name.as_ptr() && other.arn != found.arn);
            if rivals.clone().any(|(_, better, _)| *better > rank) {
                continue;
            }
            // Whether a table is checked beside its index, the sources do not say.
            let is_child = |other: &Found<'_>| {
                other.arn.strip_prefix(found.arn).is_some_and(|rest| rest.starts_with(['/', ':'])) && !other.is_created
            };
            let is_open = rivals.any(|(_, same, _)| *same == rank) || named.iter().any(|(_, _, other)| is_child(other));
            push(all, Found { is_sure: found.is_sure && !is_open, ..found });
        }
    }

    /// Where the source of a copy is.
    fn source_region(&self, slot: &Slot) -> Option<&'a str> {
        let is_source = slot.variables[slot.own].iter().all(|it| it.path.starts_with("Source"));
        is_source.then(|| self.sent.text("sourceRegion"))?
    }

    /// The first value of each variable but the resource's own.
    fn parents(&self, slot: &Slot) -> Vec<'a, Option<&'a str>> {
        let value =
            |(position, selectors)| (position != slot.own).then(|| self.sent.texts(selectors).0.first().copied())?;
        Vec::from_iter_in(slot.variables.iter().map(|it| &it[..]).enumerate().map(value), self.event.arena)
    }

    /// By a parameter that takes any type, by an ARN, or by an id that shows its type.
    fn add_named_otherwise(&self, action: &'static Action, all: &mut Founds<'a>) {
        let by_id = |id: &'a str| {
            let kind = self.types(action).find(|kind| kind.prefix.is_some_and(|prefix| id.starts_with(prefix)))?;
            Some(self.named(kind, &mut [Some(id)], 0, false))
        };
        let by_stated_type = |id: &'a str| {
            let stated = self.sent.text("resourceType")?;
            let mut kinds = self.types(action).filter(|kind| kind.pieces.len() == 2 && kind.prefix.is_none());
            let kind = kinds.find(|kind| same_letters(kind.name, stated))?;
            Some(self.named(kind, &mut [Some(id)], 0, false))
        };
        for id in self.sent.texts(&self.operation.any_resource).0 {
            let found =
                if id.starts_with("arn:") { self.of_arn(action, id) } else { by_id(id).or_else(|| by_stated_type(id)) };
            let is_taken = all.iter().any(|found| found.arn.ends_with(id));
            found
                .or_else(|| (!is_taken).then(|| self.of_any_type(action, id)))
                .into_iter()
                .for_each(|it| push(all, it));
        }
        let by_slots = all.len();
        let mut add = |name: &str, value| {
            let Value::Text(text) = value else { return };
            let found = match name.trim_end_matches('s') {
                name if ends_with(name, "arn") || ends_with(name, "arnList") || ends_with(name, "resource") => {
                    self.of_arn(action, text)
                }
                name if ends_with(name, "id") && self.service.has_loose_parameters() => by_id(text),
                _ => None,
            };
            // Beside a resource that a slot names, another of its type may be only mentioned.
            let is_mention = |found: &Found<'_>| {
                all[..by_slots].iter().any(|it| !it.is_created && found.kind.is_some_and(|kind| is_of(it, kind)))
            };
            found
                .map(|found| Found { is_sure: !is_mention(&found), ..found })
                .into_iter()
                .for_each(|found| push(all, found));
        };
        if self.service.has_loose_parameters() {
            return self.sent.each_leaf(self.sent.top, &mut add);
        }
        self.sent.top.0.iter().for_each(|&(name, value)| self.sent.each_item(value, &mut |item| add(name, item)));
    }

    /// What is checked, or may be, although nothing names it.
    fn add_unnamed(&self, action: &'static Action, all: &mut Founds<'a>) {
        let is_any_named = !all.is_empty() && !self.operation.any_resource.is_empty();
        let is_only_one = self.operation.slots.iter().filter(|slot| slot.mode == Mode::Always).count() == 1;
        let user =
            self.event.caller.filter(|caller| caller.kind == CallerKind::User && self.operation.defaults_to_caller);
        for kind in self.types(action) {
            let slot = self.operation.slots.iter().find(|slot| std::ptr::eq(&self.service.types[slot.kind], kind));
            let mode = slot.map_or(Mode::Perhaps, |slot| slot.mode);
            let is_created = mode == Mode::Created || self.tags.are_for(kind);
            if all.iter().any(|found| is_of(found, kind) && found.is_named && (found.is_created || !is_created))
                || all.iter().any(|found| is_of(found, kind) && kind.form == Some(Form::Key))
            {
                continue;
            }
            let was_sent = slot.is_some_and(|slot| self.sent.texts(&slot.variables[slot.own]).1);
            if let Some(user) = user.filter(|_| kind.name == "user" && self.sent.is_whole && !was_sent) {
                all.push(Found::exact(Some(kind), user.principal));
                continue;
            }
            // Outside EC2, the sources also mark types as required of which a call takes only one.
            // That is so of one fixed path, such as Bedrock's marketplace endpoint, and not of a root such as Glue's catalog.
            let is_root = kind.pieces.len() == 1 && (kind.resource.ends_with('*') || !kind.resource.contains('/'));
            let is_needed = self.service.has_loose_parameters() || is_root;
            let is_sure = is_created || mode == Mode::Always && (is_needed || is_only_one && all.is_empty());
            let is_ruled_out = match mode {
                Mode::IfNamed | Mode::PerhapsIfNamed => self.sent.is_whole && !was_sent,
                _ => is_any_named && self.operation.slots.is_empty(),
            };
            if is_sure || !is_ruled_out {
                let mut values = slot.map_or_else(|| Vec::new_in(self.event.arena), |slot| self.parents(slot));
                values.iter_mut().filter(|_| kind.form == Some(Form::Path)).for_each(|value| *value = None);
                let found = self.fill(kind, &values, is_created);
                push(all, Found { is_sure, is_named: !found.is_pattern, ..found });
            }
        }
    }

    /// `resources`, and the ARNs in the response, settle what the parameters left open.
    fn add_listed(&self, action: &'static Action, all: &mut Founds<'a>) {
        let (record, before) = (self.event.record, all.clone());
        // With two actions on one type, the record does not say which was on which resource.
        let is_shared = self.operation.further.iter().any(|it| it.is_sure && it.action.starts_with("kms:"));
        for entry in record.resources.iter().filter(|_| !is_shared || record.resources.len() == 1) {
            let Some(listed) = self.of_arn(action, entry.arn) else { continue };
            let owner = Some(entry.account).filter(|id| is_account_id(id)).or(listed.owner);
            let same = before.iter().filter(|found| found.may_be(entry.arn)).max_by_key(|found| found.is_sure);
            // A function's alias and a table's index are in the parameters alone.
            let is_outdone = |found: &Found<'_>| {
                found.is_sure
                    && found.is_named
                    && found.arn.strip_prefix(entry.arn).is_some_and(|rest| rest.starts_with([':', '/']))
            };
            if before.iter().any(is_outdone) {
                continue;
            }
            // What nothing named was taken to be in the caller's account, and may be in another.
            let is_guess =
                |it: &Found<'_>| !it.is_named && !it.is_created && listed.kind.is_some_and(|kind| is_of(it, kind));
            all.retain(|found| !found.may_be(entry.arn) && !is_guess(found));
            all.push(Found {
                owner: owner.or(same.and_then(|it| it.owner)),
                is_created: same.is_some_and(|it| it.is_created),
                ..listed
            });
        }
        for found in all.iter_mut().filter(|found| found.is_pattern && found.is_named && !record.response.is_empty()) {
            let response = Parameters::of(record.response, self.event.arena);
            let is_other_form = found.kind.is_some_and(|kind| kind.form == Some(Form::OpenEnded));
            self.sent.each_leaf(response, &mut |_, value| match value {
                Value::Text(arn)
                    if found.is_pattern && !is_other_form && arn.starts_with("arn:") && found.may_be(arn) =>
                {
                    (found.arn, found.is_pattern) = (arn, false);
                }
                _ => {}
            });
        }
    }

    /// The action was checked on something: the one type that is left, or else any.
    fn settle_for_less(&self, action: &'static Action, all: &mut Founds<'a>) {
        let mut kinds = self.types(action);
        match (&mut all[..], kinds.next().filter(|_| kinds.next().is_none())) {
            ([only], _) => only.is_sure = true,
            ([], Some(kind)) => all.push(Found { is_named: false, ..self.fill(kind, &[], false) }),
            _ => all.push(self.of_any_type(action, "")),
        }
    }

    /// A resource of which at most the end of its ARN is known.
    fn of_any_type(&self, action: &'static Action, end: &str) -> Found<'a> {
        let unknown = Found { is_sure: true, ..Found::default() };
        let Some(first) = self.types(action).next().filter(|_| !end.starts_with("arn:")) else { return unknown };
        let is_own = self.types(action).all(|kind| kind.account == "A" && !kind.is_shared);
        let account = if is_own { self.account() } else { "*" };
        let service = if self.types(action).all(|kind| kind.service == first.service) { first.service } else { "*" };
        let is_regional = self.types(action).all(|kind| kind.region == "R") && !self.event.record.region.is_empty();
        let region = if is_regional { self.event.record.region } else { "*" };
        let parts =
            ["arn:", self.event.partition, ":", service, ":", region, ":", account, ":*", end.trim_start_matches('/')];
        Found { arn: concat(self.event.arena, &parts), is_pattern: true, is_named: !end.is_empty(), ..unknown }
    }
}
