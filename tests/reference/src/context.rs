//! The request context: what one evaluation looks at, and the value of each condition key
//! (IAM: "AWS global condition context keys").

use crate::arn::{Arn, split_holder};
use crate::caller::{Caller, Kind};
use crate::estate::Estate;
use crate::request::Request;
use crate::s3::access_point::AccessPoint;
use crate::tags;
use crate::target::Target;

/// Values by names that ignore case. Of two names that differ only in case, the first is used.
#[derive(Clone)]
pub struct Keyed<T>(Vec<(String, T)>);

impl<T> Keyed<T> {
    pub fn get(&self, wanted: &str) -> Option<&T> {
        self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| value)
    }
}

impl<T> FromIterator<(String, T)> for Keyed<T> {
    fn from_iter<I: IntoIterator<Item = (String, T)>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

pub struct Context<'a> {
    pub estate: &'a Estate,
    pub request: &'a Request,
    pub caller: &'a Caller<'a>,
    pub target: Target<'a>,
    pub access_point: Option<&'a AccessPoint<'a>>,
}

/// Where a key's value comes from.
enum Source<'a> {
    Derived(&'a str),
    Request,
    /// The request, under this other name.
    RequestAs(String),
    Absent,
}

impl<'a> From<Option<&'a String>> for Source<'a> {
    fn from(known: Option<&'a String>) -> Self {
        known.map_or(Self::Request, |value| Self::Derived(value))
    }
}

impl<'a> Context<'a> {
    /// The values of a key, named in lower case. An absent key has none.
    pub fn values(&self, key: &str) -> Vec<&'a str> {
        let given = |key| self.request.context.get(key).into_iter().flatten().map(String::as_str).collect();
        match &self.principal_key(key).unwrap_or_else(|| self.resource_key(key)) {
            Source::Derived(value) => vec![value],
            Source::Request => given(key),
            Source::RequestAs(other) => given(other),
            Source::Absent => Vec::new(),
        }
    }

    /// `None` for a key that is not about the caller.
    fn principal_key(&self, key: &str) -> Option<Source<'a>> {
        use Kind::{Anonymous, FederatedUser, Provider, RoleSession, Root, Service, User};
        use Source::{Absent, Derived, Request};

        let caller = self.caller;
        if let Some(tag) = key.strip_prefix("aws:principaltag/") {
            let value = self.request.session_tags.get(tag).or_else(|| caller.identity?.tags.get(tag));
            return Some(if caller.account.is_some() { value.into() } else { Absent });
        }
        Some(match (key, caller.kind) {
            ("aws:principalarn" | "aws:principalaccount" | "aws:principaltype" | "aws:userid", Service | Provider) => {
                Request
            }
            ("aws:principalarn", Anonymous) => Absent,
            ("aws:principalarn", RoleSession) => caller.issuer.as_ref().into(),
            ("aws:principalarn", _) => Derived(caller.name),

            ("aws:principalaccount", _) => Derived(caller.account.unwrap_or("anonymous")),

            ("aws:principaltype", Root) => Derived("Account"),
            ("aws:principaltype", User) => Derived("User"),
            ("aws:principaltype", RoleSession) => Derived("AssumedRole"),
            ("aws:principaltype", FederatedUser) => Derived("FederatedUser"),
            ("aws:principaltype", Anonymous) => Derived("Anonymous"),

            ("aws:username", User) => Derived(Arn::parse(caller.name)?.name()),
            ("aws:username", _) => Absent,

            ("aws:userid", Anonymous) => Derived("anonymous"),
            ("aws:userid", _) => caller.user_id.as_ref().into(),

            ("aws:principalisawsservice", Anonymous) => Absent,
            ("aws:principalisawsservice", Service) => Derived("true"),
            ("aws:principalisawsservice", _) => Derived("false"),

            ("aws:principalservicenameslist", Service) if self.request_gives(key) => Request,
            ("aws:principalservicename" | "aws:principalservicenameslist", Service) => Derived(caller.name),
            ("aws:principalservicename" | "aws:principalservicenameslist", _) => Absent,

            ("aws:principalorgid" | "aws:principalorgpaths", Service | Provider | Anonymous) => Absent,
            ("aws:principalorgid", _) => caller.membership.map(|member| &member.organization).into(),
            ("aws:principalorgpaths", _) => caller.membership.map(|member| &member.path).into(),
            _ => return None,
        })
    }

    fn resource_key(&self, key: &str) -> Source<'a> {
        let target = &self.target;
        if let Some(tag) = key.strip_prefix("aws:resourcetag/") {
            return tags::tag_of(self.estate, target.arn, tag).into();
        }
        if let Some((family, tag)) = key.split_once('/')
            && let Some(bearer) = tags::bearer(family, self)
        {
            let is_requests_own = split_holder(bearer).0 == split_holder(&self.request.resource).0;
            return match tags::tag_of(self.estate, bearer, tag) {
                None if is_requests_own && !self.request_gives(key) => {
                    Source::RequestAs(format!("aws:resourcetag/{tag}"))
                }
                listed => listed.into(),
            };
        }
        let owner = || target.owner.or((target.is_managed_by_aws && !self.request_gives(key)).then_some("aws"));
        let derived = match key {
            "aws:resourceaccount" => owner(),
            "s3:resourceaccount" if self.request.service() == "s3" => owner(),
            "aws:resourceorgid" => target.membership.map(|member| member.organization.as_str()),
            "aws:resourceorgpaths" => target.membership.map(|member| member.path.as_str()),
            "s3:dataaccesspointarn" => self.access_point.map(|access_point| access_point.arn),
            "s3:dataaccesspointaccount" => self.access_point.map(|access_point| access_point.account),
            "s3:accesspointnetworkorigin" => self.access_point.and_then(AccessPoint::network_origin),
            _ => None,
        };
        derived.map_or(Source::Request, Source::Derived)
    }

    fn request_gives(&self, key: &str) -> bool {
        self.request.context.get(key).is_some_and(|values| !values.is_empty())
    }
}
