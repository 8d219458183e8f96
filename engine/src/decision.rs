//! The answer to a request.

use std::borrow::Cow;
use std::fmt;

use smallvec::SmallVec;

use crate::named;
use crate::tables::{Key, Policy};
use crate::truth::Input;

named! {
    /// Whether a request is allowed. Only `Allowed` lets it through.
    Outcome {
        /// The policies allow it.
        Allowed = "allowed",
        /// A Deny matches.
        ExplicitDeny = "explicitDeny",
        /// An Allow is lacking.
        ImplicitDeny = "implicitDeny",
        /// It depends on an unknown input.
        Indeterminate = "indeterminate",
    }
}

impl Outcome {
    /// Whether this is a sure denial of either kind.
    pub fn is_denied(self) -> bool {
        matches!(self, Self::ExplicitDeny | Self::ImplicitDeny)
    }
}

named! {
    /// The part that a policy plays in a decision.
    #[non_exhaustive]
    PolicyType {
        /// A VPC endpoint's policy.
        Endpoint = "endpoint",
        /// A resource control policy.
        Rcp = "rcp",
        /// A service control policy.
        Scp = "scp",
        /// A bucket, access point, key, trust or other resource-based policy.
        Resource = "resource",
        /// A policy of the caller or of one of its groups.
        Identity = "identity",
        /// The caller's permissions boundary.
        Boundary = "boundary",
        /// A session policy.
        Session = "session",
        /// The ACL of a bucket or an object.
        Acl = "acl",
    }
}

named! {
    /// A rule of AWS's that decided a request where no statement did.
    #[non_exhaustive]
    Rule {
        /// Root needs no policy in its own account.
        RootUser = "rootUser",
        /// No policy controls the action; only the kind of caller does.
        FixedAction = "fixedAction",
        /// A federated user cannot call IAM or STS.
        FederatedUser = "federatedUser",
        /// Block Public Access shuts outsiders out while the policy is public.
        RestrictPublicBuckets = "restrictPublicBuckets",
        /// The policies allow the call, but only the bucket's own account may make it. S3 answers 405.
        BucketOwnerOnly = "bucketOwnerOnly",
        /// An access point takes only signed requests, and only from its VPC if it has one.
        AccessPointOrigin = "accessPointOrigin",
        /// The policies allow the call, but the action never works across accounts.
        SameAccountOnly = "sameAccountOnly",
    }
}

named! {
    /// The step of S3's evaluation that decided a request.
    S3Context {
        /// The caller's own account.
        User = "user",
        /// The bucket's owner.
        Bucket = "bucket",
        /// The object's owner.
        Object = "object",
    }
}

named! {
    /// Something that a decision took for granted.
    #[non_exhaustive]
    Assumption {
        /// The estate lacks the policy of the key or role, which is assumed to trust its own account.
        TrustsOwnAccount = "trustsOwnAccount",
        /// The unknown resource policy is assumed not to deny.
        ResourcePolicyDoesNotDeny = "resourcePolicyDoesNotDeny",
        /// Nothing names the resource's owner, which is assumed to be the caller's account.
        ResourceInCallersAccount = "resourceInCallersAccount",
        /// The estate lacks the VPC endpoint, which is assumed to have the default policy that allows everything.
        DefaultEndpointPolicy = "defaultEndpointPolicy",
    }
}

impl Assumption {
    /// The assumption in a sentence.
    pub fn description(self) -> &'static str {
        match self {
            Self::TrustsOwnAccount => "the key or role, whose policy the estate lacks, trusts its own account",
            Self::ResourcePolicyDoesNotDeny => "the resource's policy, which is not known, does not deny",
            Self::ResourceInCallersAccount => "the resource, whose owner is not known, is in the caller's account",
            Self::DefaultEndpointPolicy => "the VPC endpoint, which the estate lacks, allows everything",
        }
    }

    pub(crate) fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// One statement of one policy.
#[derive(Clone, Copy, Debug)]
pub struct Citation<'a> {
    pub policy: &'a Policy,
    pub statement: u32,
}

/// The answer to a request, and what gave it. It borrows from the engine and the request.
///
/// ```
/// use iamtable::{Engine, Outcome, PolicyType, Request};
///
/// let engine = Engine::default();
/// let request = Request::new("arn:aws:iam::111122223333:user/ops", "ec2:DescribeVpcs").with_resource("*");
/// let decision = engine.decide(&request);
/// assert_eq!((decision.outcome(), decision.policy_type()), (Outcome::ImplicitDeny, Some(PolicyType::Identity)));
///
/// let open = engine.decide(&request.with_unknown(&["identity"]));
/// assert!(!open.is_allowed() && open.depends_on().eq(["identity"]));
/// ```
#[must_use]
pub struct Decision<'a> {
    pub(crate) outcome: Outcome,
    pub(crate) policy_type: Option<PolicyType>,
    pub(crate) citation: Option<Citation<'a>>,
    pub(crate) rule: Option<Rule>,
    pub(crate) s3_context: Option<S3Context>,
    pub(crate) account: &'a str,
    pub(crate) assumptions: u8,
    pub(crate) unknown_inputs: u8,
    pub(crate) unknown_keys: SmallVec<[&'a Key; 4]>,
    pub(crate) error: Option<RequestError>,
}

impl Clone for Decision<'_> {
    #[inline]
    fn clone(&self) -> Self {
        let unknown_keys = if self.unknown_keys.is_empty() { SmallVec::new() } else { self.unknown_keys.clone() };
        Self { unknown_keys, ..*self }
    }
}

impl<'a> Decision<'a> {
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let parts = |it: &Self| {
            let cited = it.citation.map(|cited| (std::ptr::from_ref(cited.policy), cited.statement));
            (it.outcome, it.policy_type, cited, it.rule, it.s3_context, it.account, it.assumptions, it.error)
        };
        parts(self) == parts(other) && self.depends_on().eq(other.depends_on())
    }

    #[inline]
    pub(crate) fn new(outcome: Outcome) -> Self {
        Self {
            outcome,
            policy_type: None,
            citation: None,
            rule: None,
            s3_context: None,
            account: "",
            assumptions: 0,
            unknown_inputs: 0,
            unknown_keys: SmallVec::new(),
            error: None,
        }
    }

    pub(crate) fn malformed(error: RequestError) -> Self {
        Self { error: Some(error), ..Self::new(Outcome::ImplicitDeny) }
    }

    /// Whether the request may go ahead.
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.outcome == Outcome::Allowed
    }

    /// Which of the four answers this is.
    #[inline]
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The type of the deciding policy or, for an implicit deny, the type that lacked an Allow.
    pub fn policy_type(&self) -> Option<PolicyType> {
        self.policy_type
    }

    /// The name of the deciding policy.
    pub fn policy(&self) -> Option<&'a str> {
        self.citation.map(|cited| cited.policy.name())
    }

    /// The `Sid` of the deciding statement. The second statement of a policy is `Stmt2` if it has none.
    pub fn statement(&self) -> Option<Cow<'a, str>> {
        self.citation.map(|cited| cited.policy.table.sid(cited.statement as usize))
    }

    /// The fixed rule that decided, if no statement did.
    pub fn rule(&self) -> Option<Rule> {
        self.rule
    }

    /// For an S3 request, the context that decided.
    pub fn s3_context(&self) -> Option<S3Context> {
        self.s3_context
    }

    /// The account whose policies decided.
    pub fn account(&self) -> Option<&'a str> {
        Some(self.account).filter(|account| !account.is_empty())
    }

    /// For an indeterminate decision, the unknown inputs and context keys that leave it open.
    pub fn depends_on(&self) -> impl Iterator<Item = &'a str> + '_ {
        let inputs = Input::ALL.into_iter().filter(|input| self.unknown_inputs & input.bit() != 0);
        inputs.map(|input| -> &'a str { input.name() }).chain(self.unknown_keys.iter().map(|key| &*key.name))
    }

    /// What the decision took for granted.
    pub fn assumptions(&self) -> impl Iterator<Item = Assumption> + use<> {
        let bits = self.assumptions;
        Assumption::ALL.iter().copied().filter(move |assumption| bits & assumption.bit() != 0)
    }

    /// Why the request could not be read, in which case it is implicitly denied.
    pub fn error(&self) -> Option<RequestError> {
        self.error
    }
}

impl fmt::Debug for Decision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decision({self})")
    }
}

impl fmt::Display for Decision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.outcome)?;
        if let Some(error) = self.error {
            return write!(f, "{error}");
        }
        if self.outcome == Outcome::Indeterminate {
            return write!(f, "depends on {}", self.depends_on().collect::<Vec<_>>().join(", "));
        }
        let cited = self.policy().zip(self.statement());
        let cited = cited.as_ref().map(|(policy, statement)| (*policy, &**statement));
        f.write_str(&reason(self.outcome, self.policy_type, cited, self.rule))
    }
}

/// Why a request cannot be decided. Such a request is denied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RequestError {
    /// The principal has no known form.
    #[error(
        "the principal must be the ARN of a user, role, session, federated user, root or identity provider, \
         a service name such as s3.amazonaws.com, an account id, or \"anonymous\""
    )]
    Principal,
    /// The action is not `service:Verb`.
    #[error("the action must have the form service:Verb, without wildcards")]
    Action,
    /// The resource is neither an ARN nor `*`.
    #[error("the resource must be \"*\" or an ARN with six parts, such as arn:aws:s3:::bucket/key")]
    Resource,
    /// The issuer of a federated user is no user or root of its account.
    #[error("federatedBy must be the ARN of a user or root in the federated user's account")]
    FederatedBy,
    /// A session policy has a `Principal`, or lacks a `Resource`.
    #[error("each statement of a session policy needs a Resource or NotResource, and takes no Principal")]
    SessionPolicy,
    /// A key of the typed context is in it twice, or in the context of texts too.
    #[error("a key of the typed context may be given only once")]
    RepeatedKey,
}

pub(crate) fn noun(policy_type: PolicyType) -> &'static str {
    match policy_type {
        PolicyType::Endpoint => "VPC endpoint policy",
        PolicyType::Rcp => "RCP",
        PolicyType::Scp => "SCP",
        PolicyType::Resource => "resource policy",
        PolicyType::Identity => "identity policy",
        PolicyType::Boundary => "permissions boundary",
        PolicyType::Session => "session policy",
        PolicyType::Acl => "ACL",
    }
}

/// Why a definite decision is what it is. `cited` is a policy's name and a statement's `Sid`.
pub fn reason(
    outcome: Outcome,
    policy_type: Option<PolicyType>,
    cited: Option<(&str, &str)>,
    rule: Option<Rule>,
) -> String {
    let noun = policy_type.map_or("policy", noun);
    let is_allowed = outcome == Outcome::Allowed;
    match (rule, cited) {
        (Some(Rule::RootUser), _) => "root needs no policy in its own account".into(),
        (Some(Rule::FixedAction), _) if is_allowed => "no policy controls this action".into(),
        (Some(Rule::FixedAction), _) => "only users and root can call this action".into(),
        (Some(Rule::FederatedUser), _) => "a federated user cannot call IAM or STS".into(),
        (Some(Rule::RestrictPublicBuckets), _) => {
            "RestrictPublicBuckets shuts out other accounts, as the policy is public".into()
        }
        (Some(Rule::BucketOwnerOnly), _) => "only the bucket's own account can manage its policy".into(),
        (Some(Rule::SameAccountOnly), _) => "this action never works across accounts".into(),
        (Some(Rule::AccessPointOrigin), _) => {
            "the access point takes only signed requests from its network origin".into()
        }
        (None, Some((policy, statement))) => format!("statement {statement} of {noun} {policy}"),
        (None, None) if !is_allowed => format!("no {noun} allows it"),
        (None, None) if policy_type == Some(PolicyType::Acl) => "an ACL grants it".into(),
        (None, None) if policy_type == Some(PolicyType::Identity) => "root, which federated, needs no policy".into(),
        (None, None) => format!("the {noun} is assumed to allow it"),
    }
}
