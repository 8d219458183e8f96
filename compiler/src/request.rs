//! Requests read from JSON.

use iamtable_engine::arn::AWS_ACCOUNT;
use iamtable_engine::request::SERVICE_LINKED_ROLE;
use iamtable_engine::views::{PolicyTable, RequestFields};
use iamtable_engine::{Engine, Object, Policy, PolicyType, Request};

use crate::error::Source;
use crate::estate::account_id;
use crate::estate::acl::OwnedAcl;
use crate::fault::{Code, Fault, quoted, within};
use crate::json::mistakes::{self, Kind};
use crate::json::{Node, Value, items, members};
use crate::limits::Limit;
use crate::printed::is_document;
use crate::reader::{Problem, Reader};

/// A request that owns its text.
#[derive(Clone, Debug, Default)]
pub struct RequestBuf {
    principal: String,
    action: String,
    resource: Option<String>,
    resource_like: Option<String>,
    resource_account: Option<String>,
    context: Vec<(String, String)>,
    session_policies: Vec<Policy>,
    session_tags: Vec<(String, String)>,
    federated_by: Option<String>,
    object: Option<(Option<String>, Option<OwnedAcl>)>,
    unknown: Vec<String>,
    absent: Vec<String>,
    passed_endpoint: bool,
}

/// The lists that a [`Request`] borrows, made from a [`RequestBuf`].
#[derive(Clone, Debug)]
pub struct RequestParts<'a> {
    owner: &'a RequestBuf,
    context: Vec<(&'a str, &'a str)>,
    session_tags: Vec<(&'a str, &'a str)>,
    object: Option<Object<'a>>,
    unknown: Vec<&'a str>,
    absent: Vec<&'a str>,
}

impl RequestBuf {
    /// Calls `use_it` with the request.
    pub fn with<R>(&self, use_it: impl FnOnce(&Request<'_>) -> R) -> R {
        use_it(&self.parts().request())
    }

    /// The step between this and a [`Request`], for keeping one or collecting a batch.
    pub fn parts(&self) -> RequestParts<'_> {
        fn pairs(list: &[(String, String)]) -> Vec<(&str, &str)> {
            list.iter().map(|(key, value)| (&**key, &**value)).collect()
        }
        let object = self.object.as_ref().map(|(owner, acl)| {
            let object = acl.iter().map(OwnedAcl::get).fold(Object::default(), Object::with_acl);
            owner.as_deref().or_else(|| acl.as_ref()?.owner()).into_iter().fold(object, Object::with_owner)
        });
        RequestParts {
            owner: self,
            context: pairs(&self.context),
            session_tags: pairs(&self.session_tags),
            object,
            unknown: self.unknown.iter().map(String::as_str).collect(),
            absent: self.absent.iter().map(String::as_str).collect(),
        }
    }
}

impl RequestParts<'_> {
    /// The request.
    pub fn request(&self) -> Request<'_> {
        let owner = self.owner;
        let mut request = Request::new(&owner.principal, &owner.action)
            .with_context(&self.context)
            .with_session_policies(&owner.session_policies)
            .with_session_tags(&self.session_tags)
            .with_unknown(&self.unknown)
            .with_absent(&self.absent);
        request = owner.resource.as_deref().into_iter().fold(request, Request::with_resource);
        request = owner.resource_like.as_deref().into_iter().fold(request, Request::with_resource_like);
        request = owner.resource_account.as_deref().into_iter().fold(request, Request::with_resource_account);
        request = owner.federated_by.as_deref().into_iter().fold(request, Request::with_federated_by);
        request = self.object.iter().fold(request, Request::with_object);
        if owner.passed_endpoint { request.with_endpoint_passed() } else { request }
    }
}

const FIELDS: [&str; 14] = [
    "principal",
    "action",
    "resource",
    "resourceLike",
    "context",
    "resourceAccount",
    "sessionPolicies",
    "sessionTags",
    "federatedBy",
    "object",
    "unknown",
    "absent",
    "endpointPassed",
    // A decision log says here what was decided, and when.
    "logged",
];

pub(crate) fn read<'a>(
    reader: &mut Reader<'a>,
    source: &Source<'a>,
    node: &'a Node<'a>,
    engine: &Engine,
) -> Result<RequestBuf, Problem> {
    mistakes::expect(Kind::Request, node)?;
    let [_, _, resource, like, context, account, policies, tags, federated_by, object, unknown, absent, passed, _] =
        node.fields("a request", FIELDS)?;
    if let Some((_, like)) = resource.zip(like) {
        return Err(Fault::new(Code::InvalidValue, like.at, "give either resource or resourceLike, not both").into());
    }
    let values = [context, tags, unknown, absent].into_iter().flatten().map(Node::leaves).sum::<usize>();
    let keys = members(context, "context")?.len();
    within(&reader.limits, Limit::ContextValues, values.max(keys), "the number of context values", node.opening())?;
    let text = |node: Option<&Node>, what| node.map(|node| node.string(what).map(String::from)).transpose();
    let mut request = RequestBuf {
        principal: node.required("a request", "principal")?.string("principal")?.into(),
        action: node.required("a request", "action")?.string("action")?.into(),
        resource: text(resource, "resource")?,
        resource_like: text(like, "resourceLike")?,
        resource_account: account
            .map(|it| match it.string("resourceAccount")? {
                AWS_ACCOUNT => Ok(AWS_ACCOUNT.into()),
                id => account_id(id, it.at).map(String::from),
            })
            .transpose()?,
        federated_by: text(federated_by, "federatedBy")?,
        unknown: names(unknown, "unknown", &RequestFields::input_names())?,
        absent: names(absent, "absent", &[SERVICE_LINKED_ROLE])?,
        passed_endpoint: passed.map_or(Ok(false), |flag| flag.boolean("endpointPassed"))?,
        ..RequestBuf::default()
    };
    for entry in members(context, "context")? {
        let values = entry.node.one_or_many();
        request.absent.extend(values.is_empty().then(|| entry.key.into()));
        for value in values {
            request.context.push((entry.key.into(), value.scalar("a context key's value")?.into()));
        }
    }
    for tag in members(tags, "sessionTags")? {
        request.session_tags.push((tag.key.into(), tag.node.scalar("a tag's value")?.into()));
    }
    for (policy, number) in items(policies, "sessionPolicies")?.iter().zip(1..) {
        mistakes::refuse_placeholders(source.text, policy.at)?;
        request.session_policies.push(match policy.value {
            Value::String(name) if !is_document(name) => engine.policy(name).cloned().ok_or_else(|| {
                Fault::new(Code::InvalidValue, policy.at, format!("the estate has no policy named {}", quoted(name)))
            })?,
            _ => PolicyTable::to_policy(
                &format!("session#{number}"),
                reader.returned_document(source, policy, Some(PolicyType::Session))?,
            ),
        });
    }
    if let Some(object) = object {
        let [owner, acl] = object.fields("object", ["owner", "acl"])?;
        request.object = Some((text(owner, "owner")?, acl.map(OwnedAcl::read).transpose()?));
    }
    Ok(request)
}

/// Context keys, families of them, and `inputs`. A misspelt input must not pass for a key, and so for known.
fn names(list: Option<&Node>, what: &str, inputs: &[&str]) -> Result<Vec<String>, Fault> {
    let name = |node: &Node| match node.string(what)? {
        name if name == "*" || name.contains(':') || inputs.contains(&name) => Ok(name.to_string()),
        name => Err(Fault::new(Code::InvalidValue, node.at, crate::fault::unknown("input", name, inputs))),
    };
    items(list, what)?.iter().map(name).collect()
}
