//! The value of a context key: derived from the estate and the request where possible, else as the request gives it.

use super::given::Value;
use super::stated::{RolePath, covers, is_named_unknown};
use super::target::Ownership;
use super::{Built, Evaluation, build};
use crate::action::Service;
use crate::arn::last_segment;
use crate::caller::CallerKind;
use crate::estate::records::Tags;
use crate::tables::{Key, SESSION_NAME, SESSION_TAGS, Slot, glob};
use crate::truth::{Input, Truth};
use crate::values::parse_bool;

impl<'a, 's> Evaluation<'a, 's> {
    #[inline(always)]
    pub(super) fn load(&self, key: &'a Key) -> Value<'s> {
        if key.slot == Slot::Context { self.given(key) } else { self.derive(key) }
    }

    #[inline(always)]
    pub(super) fn given(&self, key: &'a Key) -> Value<'s> {
        match self.given.get(key) {
            Value::Absent if !self.request.unknown.is_empty() => self.absent_or_unknown(key),
            value => value,
        }
    }

    #[inline(never)]
    fn absent_or_unknown(&self, key: &'a Key) -> Value<'s> {
        if !covers(self.request.unknown, &key.name) || covers(self.request.absent, &key.name) {
            return Value::Absent;
        }
        Value::Unknown(self.unknown_key(key))
    }

    /// AWS would never give a value that lacks the key's form, so what it would give is unknown.
    #[inline(never)]
    pub(super) fn checked<'v>(&self, key: &'a Key, value: Value<'v>) -> Value<'v> {
        if value.each().all(|text| key.form.admits(text)) { value } else { Value::Unknown(self.unknown_key(key)) }
    }

    /// Notes the key, so that a decision can name it.
    pub(super) fn unknown_key(&self, key: &'a Key) -> Truth {
        let mut met = self.scratch().unknown_keys.borrow_mut();
        let position = met.iter().position(|other| other.name.eq_ignore_ascii_case(&key.name)).unwrap_or_else(|| {
            met.push(key);
            met.len() - 1
        });
        Truth::unknown_key(position)
    }

    /// Whether the request states a fact of the `iamtable:` namespace.
    #[inline(never)]
    pub(super) fn is_stated(&self, key: &'a Key) -> Truth {
        match self.given.get(key) {
            Value::One(value) => (parse_bool(value) == Some(true)).into(),
            Value::Absent if is_named_unknown(self.request, &key.name) => self.unknown_key(key),
            _ => Truth::FALSE,
        }
    }

    /// For a key that follows from an input that is unknown.
    pub(super) fn given_or_open(&self, key: &Key, input: Input) -> Value<'s> {
        match self.given.get(key) {
            Value::Absent if !covers(self.request.absent, &key.name) => Value::Unknown(Truth::unknown(input)),
            value => value,
        }
    }

    #[inline(always)]
    fn known_or_given(&self, known: Option<&'s str>, key: &'a Key) -> Value<'s> {
        known.map_or_else(|| self.given_instead(key), Value::text)
    }

    fn tag_or_given(&self, tags: Option<&'s Tags>, key: &'a Key) -> Value<'s> {
        tags.and_then(|tags| tags.get(key.tag())).map_or_else(|| self.given_instead(key), Value::One)
    }

    #[inline(never)]
    pub(super) fn given_instead(&self, key: &'a Key) -> Value<'s> {
        self.given(key)
    }

    fn of_access_point(&self, known: Option<&'s str>, key: &'a Key) -> Value<'s> {
        match (self.known_or_given(known, key), self.uses_unnamed_access_point()) {
            (Value::Absent, unknown) if unknown.possibly() => Value::Unknown(unknown),
            (value, _) => value,
        }
    }

    #[inline(never)]
    fn derive(&self, key: &'a Key) -> Value<'s> {
        let (target, access_point) = (self.target, self.access_point);
        let owner_is_unknown = match target.ownership {
            Ownership::Aws => target.owner.is_empty() && self.request.lacks(Input::ResourceAccount),
            ownership => ownership == Ownership::Unknown,
        };
        match key.slot {
            Slot::CheckedContext => self.checked(key, self.given_instead(key)),
            Slot::Unknown => Value::Unknown(self.unknown_key(key)),
            Slot::S3ResourceAccount if self.action.traits.service != Service::S3 => self.given_instead(key),
            Slot::ResourceAccount | Slot::S3ResourceAccount | Slot::ResourceOrgId | Slot::ResourceOrgPaths
                if owner_is_unknown =>
            {
                self.given_or_open(key, Input::ResourceAccount)
            }
            Slot::ResourceAccount | Slot::S3ResourceAccount => {
                match self.known_or_given(Some(target.owner).filter(|owner| !owner.is_empty()), key) {
                    // It is one of AWS's own accounts, which no policy is expected to name.
                    Value::Absent if target.ownership == Ownership::Aws => Value::text("aws"),
                    value => value,
                }
            }
            Slot::ResourceOrgId => self.known_or_given(target.home.organization.as_deref(), key),
            Slot::ResourceOrgPaths => self.known_or_given(target.home.path.as_deref(), key),
            Slot::ResourceTag => self.resource_tag(key),
            Slot::ServiceTag => self.service_tag(key, key.tag_family()),
            Slot::DataAccessPointArn => self.of_access_point(access_point.map(|point| point.arn), key),
            Slot::DataAccessPointAccount => self.of_access_point(access_point.map(|point| point.account), key),
            Slot::AccessPointNetworkOrigin => self.of_access_point(access_point.and_then(|point| point.origin()), key),
            _ if self.request.is_caller_nominal => self.given_instead(key),
            _ => self.derive_from_caller(key),
        }
    }

    /// AWS's table of principal key values, row by row.
    fn derive_from_caller(&self, key: &'a Key) -> Value<'s> {
        use CallerKind::{Anonymous, FederatedUser, Provider, Role, Root, Service, Session, Unidentified, User};
        let caller = self.caller;
        match (key.slot, caller.kind) {
            (Slot::PrincipalAccount | Slot::Userid, Anonymous) => Value::text("anonymous"),
            (Slot::PrincipalType, Anonymous) => Value::text("Anonymous"),
            (_, Anonymous) => Value::Absent,

            (Slot::PrincipalIsAwsService, kind) => Value::text(if kind == Service { "true" } else { "false" }),
            (Slot::PrincipalServiceName, Service) => Value::text(caller.name),
            (Slot::PrincipalServiceNamesList, Service) => match self.given_instead(key) {
                Value::Absent => Value::text(caller.name),
                given => given,
            },
            (Slot::PrincipalArn | Slot::PrincipalAccount | Slot::PrincipalType | Slot::Userid, Service | Provider) => {
                self.given_instead(key)
            }
            (Slot::PrincipalServiceName | Slot::PrincipalServiceNamesList, _) | (_, Service | Provider) => {
                Value::Absent
            }

            (Slot::PrincipalAccount, _) => Value::text(caller.account),
            (Slot::PrincipalOrgId, _) => self.known_or_given(caller.home.organization.as_deref(), key),
            (Slot::PrincipalOrgPaths, _) => self.known_or_given(caller.home.path.as_deref(), key),
            (_, Unidentified) => self.given_or_open(key, Input::Principal),
            (Slot::PrincipalTag, _) => self.principal_tag(key),
            (Slot::PrincipalArn, Session | Role) => {
                caller.role_arn().map_or_else(|| self.unlisted_role_arn(), Value::text)
            }
            (Slot::PrincipalArn, _) => Value::text(caller.name),
            (Slot::PrincipalType, Root) => Value::text("Account"),
            (Slot::PrincipalType, User) => Value::text("User"),
            (Slot::PrincipalType, FederatedUser) => Value::text("FederatedUser"),
            (Slot::PrincipalType, _) => Value::text("AssumedRole"),
            (Slot::Username, User) => Value::text(last_segment(caller.name)),
            (Slot::Userid, Role) if self.given.get(key).each().next().is_some() => self.given_instead(key),
            (Slot::Userid, Role) if is_named_unknown(self.request, SESSION_NAME) => {
                Value::Unknown(self.unknown_key(key))
            }
            (Slot::Userid, _) => self.userid().map_or_else(|| self.given_instead(key), Value::One),
            _ => Value::Absent,
        }
    }

    fn principal_tag(&self, key: &'a Key) -> Value<'s> {
        let of_session = self.request.session_tags.iter().find(|(name, _)| name.eq_ignore_ascii_case(key.tag()));
        match of_session {
            Some((_, value)) => Value::text(value),
            None if self.unknown_identity().possibly() => self.given_or_open(key, Input::Identity),
            None if is_named_unknown(self.request, SESSION_TAGS) => self.given_instead(key),
            None => self.tag_or_given(self.caller.record.map(|record| &record.tags), key),
        }
    }

    #[inline(never)]
    fn unlisted_role_arn(&self) -> Value<'s> {
        match self.role_path().unwrap_or(RolePath("/")) {
            path if path.is_literal() => {
                Value::One(self.scratch().role_arn.get_or_init(|| self.role_arn_with([path.0, ""])))
            }
            _ => Value::Unknown(self.unknown_key(&self.engine.keys.role_path)),
        }
    }

    /// What the request says of the path of a session's role, if nothing else gives it.
    #[inline(never)]
    pub(super) fn role_path(&self) -> Option<RolePath<'a>> {
        let is_lacking = self.caller.kind == CallerKind::Session && self.caller.role_arn().is_none();
        is_lacking.then(|| RolePath::of(self.request)).flatten()
    }

    /// The ARN of the session's role with this path, whose stars become wildcards.
    pub(super) fn role_arn_with(&self, path: [&str; 2]) -> Built {
        let caller = self.caller;
        let mut arn = build(&["arn:", caller.partition(), ":iam::", caller.account, ":role"]);
        arn.extend(path.into_iter().flat_map(|piece| RolePath(piece).glob()));
        arn.extend_from_slice(caller.role_name().as_bytes());
        arn
    }

    /// Patterns that together are all that an unknown key may be. There are none if nothing is known of it.
    pub(super) fn forms_of(&self, key: &Key) -> impl Iterator<Item = Built> {
        let path = (key.slot == Slot::PrincipalArn).then(|| self.role_path()).flatten();
        path.into_iter().flat_map(RolePath::forms).map(|path| self.role_arn_with(path)).chain(self.userid_form(key))
    }

    /// For `aws:userid`, that of any of the role's sessions.
    pub(super) fn userid_form(&self, key: &Key) -> Option<Built> {
        let record = self.caller.record.filter(|_| key.slot == Slot::Userid && self.caller.kind == CallerKind::Role)?;
        let mut form = build(&[record.id.as_deref()?, ":"]);
        form.push(glob::STAR);
        Some(form)
    }

    fn userid(&self) -> Option<&'s [u8]> {
        let caller = self.caller;
        let id = || caller.record?.id.as_deref();
        let [before, name] = match caller.kind {
            CallerKind::Root => return Some(caller.account.as_bytes()),
            CallerKind::User => return id().map(str::as_bytes),
            CallerKind::Session => [id()?, last_segment(caller.name)],
            // No session can have this name, so only a pattern for all of the role's sessions matches it.
            CallerKind::Role => [id()?, "??"],
            CallerKind::FederatedUser => [caller.account, last_segment(caller.name)],
            _ => return None,
        };
        Some(self.scratch().userid.get_or_init(|| build(&[before, ":", name])))
    }
}
