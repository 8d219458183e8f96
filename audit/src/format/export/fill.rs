//! Reads a rewritten record by its dialect, and works out which fields the export has dropped.

use std::net::Ipv4Addr;

use bumpalo::Bump;
use iamtable_engine::arn::is_account_id;

use super::dialect::{self, Dialect, Path};
use super::parameters::Tree;
use super::{resources, structure};
use crate::format::Field::{self, *};
use crate::format::cloudtrail::{self, Record, Session, UserIdentity};
use crate::format::json::Value;
use crate::format::{Fields, Unreadable};
use crate::values::Time as Instant;
use crate::values::text::concat;

/// The optional fields that every table and mapping of CloudTrail has had a place for.
const IN_EVERY_SCHEMA: Fields =
    Fields::of(&[ErrorCode, ErrorMessage, Parameters, Resources, Endpoint, InvokedBy, Arn, Issuer, Created, Mfa]);

struct Filler<'a> {
    texts: [&'a str; Field::ALL.len()],
    /// `requestParameters`, `responseElements` and `resources`.
    trees: [Tree<'a>; 3],
    shown: Fields,
    /// Nulls are written out, so what is not written was dropped.
    is_dense: bool,
    is_damaged: bool,
    arena: &'a Bump,
}

pub fn record<'a>(
    members: cloudtrail::Parameters<'a>,
    dialect: &Dialect,
    is_table: bool,
    arena: &'a Bump,
) -> Result<&'a mut Record<'a>, Unreadable> {
    let (texts, trees) = ([""; Field::ALL.len()], Default::default());
    let mut filler = Filler { texts, trees, shown: Fields::NONE, is_dense: is_table, is_damaged: false, arena };
    let mut has_rest = false;
    for &(name, value) in members.0 {
        match dialect.rest.and_then(|rest| name.strip_prefix(rest)) {
            Some(below) if below.is_empty() || below.starts_with('.') => {
                has_rest = true;
                filler.add_rest(below, value);
            }
            _ => filler.add(dialect, Path::new(), name, value),
        }
    }
    if filler.is_damaged {
        return Err(Unreadable::Damaged("the caller is neither JSON nor a struct as text"));
    }
    if has_rest {
        filler.shown.add(Fields::ALL.without(dialect.named));
    }
    // A writer of JSON may leave nulls out. Nobody selects the version by name, so with it the row is whole.
    if !filler.is_dense && filler.shown.has(Version) {
        filler.shown.add(match dialect.rest {
            Some(_) if has_rest => Fields::ALL,
            Some(_) => Fields::of(&[ErrorCode, ErrorMessage]),
            None if members.get(Name.as_str()).is_some() => Fields::ALL,
            None => IN_EVERY_SCHEMA,
        });
    }
    filler.finish(is_table, has_rest)
}

impl<'a> Filler<'a> {
    /// A name with dots is a path of its own.
    fn add(&mut self, dialect: &Dialect, mut path: Path, name: &'a str, value: Value<'a>) {
        let ((first, rest), above) = (name.split_once('.').unwrap_or((name, "")), path.len());
        dialect::extend(&mut path, first);
        let Some(node) = dialect.node(&path).filter(|_| path.len() > above) else { return };
        for field in node.own.iter() {
            match [Parameters, Response, Resources].iter().position(|tree| *tree == field) {
                Some(tree) => self.trees[tree].add(first, rest, value),
                None if rest.is_empty() => self.set(field, value),
                None => continue,
            }
            self.shown.add(Fields::of(&[field]));
        }
        if node.below == Fields::NONE {
            return;
        }
        if !rest.is_empty() {
            return self.add(dialect, path, rest, value);
        }
        match structure(value, self.arena) {
            Some(Value::Nested(json)) => {
                let Ok(members) = super::members(json, self.arena) else {
                    return self.is_damaged |= node.below.has(Arn);
                };
                // With CloudTrail's own spelling it is the original, and not a schema's choice of members.
                if members.0.iter().any(|(name, _)| name.bytes().any(|byte| byte.is_ascii_uppercase())) {
                    self.shown.add(node.below);
                }
                members.0.iter().for_each(|&(name, value)| self.add(dialect, path.clone(), name, value));
            }
            Some(_) => self.shown.add(node.below),
            None => self.is_damaged |= node.below.has(Arn),
        }
    }

    fn add_rest(&mut self, below: &'a str, value: Value<'a>) {
        let (own, was_dense) = (Dialect::cloudtrail(), self.is_dense);
        match (below.strip_prefix('.'), structure(value, self.arena)) {
            (Some(name), _) => self.add(own, Path::new(), name, value),
            (None, Some(Value::Nested(json))) => {
                let members = cloudtrail::Parameters::of(json, self.arena);
                members.0.iter().for_each(|&(name, value)| self.add(own, Path::new(), name, value));
            }
            (None, _) => {}
        }
        self.is_dense = was_dense;
    }

    fn set(&mut self, field: Field, value: Value<'a>) {
        let text = match value {
            Value::Text(text) => text,
            // Some stores give every field as a list.
            Value::Nested(json) => {
                serde_json::from_str::<[String; 1]>(json).map_or(json, |[it]| self.arena.alloc_str(&it))
            }
            Value::Null => return self.is_dense |= field == ErrorCode,
        };
        let field = if field == Arn && !text.starts_with("arn:") { PrincipalId } else { field };
        // Splunk's add-on fills in an error code for a call that had none.
        let is_none =
            field != UserName && matches!(text, "null" | "NULL" | "\\N") || (field, text) == (ErrorCode, "success");
        if self.texts[field as usize].is_empty() && !is_none {
            self.texts[field as usize] = text;
        }
    }

    fn finish(self, is_table: bool, has_rest: bool) -> Result<&'a mut Record<'a>, Unreadable> {
        let (arena, [parameters, response, listed]) = (self.arena, &self.trees);
        let text = |field: Field| self.texts[field as usize];
        let flag = |field| {
            ["true", "false"].into_iter().find(|word| text(field).eq_ignore_ascii_case(word)).unwrap_or_default()
        };
        let account = |field| account_id(text(field), arena).ok_or(Unreadable::Account(field));
        let has_session =
            [Issuer, Created, Mfa, SourceIdentity, AssumedRoot].iter().any(|field| !text(*field).is_empty());
        let session = has_session.then(|| Session {
            issuer: text(Issuer),
            created: time(text(Created), arena),
            mfa: flag(Mfa),
            source_identity: text(SourceIdentity),
            role_delivery: text(RoleDelivery),
            assumed_root: flag(AssumedRoot),
            federated_provider: text(FederatedProvider),
        });
        let identity = UserIdentity {
            kind: text(Kind),
            arn: text(Arn),
            account: account(Account)?,
            principal_id: text(PrincipalId),
            access_key: text(AccessKey),
            user_name: text(UserName),
            invoked_by: text(InvokedBy),
            provider: text(Provider),
            source_arn: text(SourceArn),
            source_account: account(SourceAccount)?,
            issued_to: text(IssuedTo),
            session,
        };
        let mut dropped = Fields::ALL.without(self.shown);
        // A private address reaches AWS only through an endpoint.
        if text(Endpoint).is_empty() && text(SourceIp).parse().is_ok_and(|it: Ipv4Addr| it.is_private()) {
            dropped.add(Fields::of(&[Endpoint]));
        }
        let sent = parameters.json(is_table, arena).filter(|_| !dropped.has(Parameters));
        let sent = sent.map(|json| cloudtrail::Parameters::of(json, arena));
        // Some of Athena's readers put the names inside a string in lower case too, and those of tags with them.
        let sent = sent.filter(|sent| sent.get("bucketname").is_none());
        Ok(arena.alloc(Record {
            event_id: text(EventId),
            request_id: text(RequestId),
            event_type: text(EventType),
            time: time(text(Time), arena),
            source: text(Source),
            name: text(Name),
            region: text(Region),
            source_ip: text(SourceIp),
            user_agent: text(UserAgent),
            error_code: text(ErrorCode),
            error_message: text(ErrorMessage),
            recipient_account: account(Recipient)?,
            endpoint: text(Endpoint),
            endpoint_account: account(EndpointAccount)?,
            tls_version: text(TlsVersion),
            signature_version: text(SignatureVersion),
            authentication_method: text(AuthenticationMethod),
            cipher_suite: text(CipherSuite),
            inference_region: text(InferenceRegion),
            stated_service: text(StatedService),
            used_bearer_token: flag(BearerToken) == "true",
            is_from_console: flag(FromConsole) == "true",
            identity,
            parameters: sent.unwrap_or_default(),
            hides_parameters: sent.is_none(),
            lacks_some_parameters: has_rest && parameters.is_flattened(),
            resources: resources::read(listed.json(is_table, arena).unwrap_or_default(), arena),
            response: response.json(is_table, arena).unwrap_or_default(),
            dropped,
            is_rewritten: true,
            has_other_members: false,
        }))
    }
}

/// Undoes what taking an id for a number does to it, unless digits are lost.
fn account_id<'a>(text: &'a str, arena: &'a Bump) -> Option<&'a str> {
    let digits = text.strip_suffix(".0").unwrap_or(text);
    match digits.bytes().all(|byte| byte.is_ascii_digit()) {
        true if !digits.is_empty() && !is_account_id(digits) => Some(arena.alloc_str(&format!("{digits:0>12}"))),
        true => Some(digits),
        false => (!text.starts_with(|first: char| first.is_ascii_digit())).then_some(text),
    }
}

/// As CloudTrail writes a time, from a query engine's text or a count of seconds or of their parts.
fn time<'a>(text: &'a str, arena: &'a Bump) -> &'a str {
    let bare = text.trim_end_matches(" UTC").trim_end_matches(" GMT");
    let general = match bare.as_bytes().get(10) {
        Some(b' ') => concat(arena, &[&bare[..10], "T", &bare[11..].replace(' ', "")]),
        Some(_) if bare.bytes().all(|byte| byte.is_ascii_digit()) && bare.len() % 3 == 1 => &bare[..10],
        _ => bare,
    };
    // A spreadsheet's count of days would pass for seconds.
    let parsed = Instant::parse(general).filter(|_| general.len() >= 10 && general.find('.').is_none_or(|at| at >= 10));
    match parsed {
        Some(time) => arena.alloc_str(&time.to_string()),
        None if Instant::parse(general).is_some() => "not a time",
        None => text,
    }
}
