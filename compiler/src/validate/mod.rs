//! Whether AWS would accept a policy, and what is probably a mistake in it.

mod actions;
mod bucket;
mod conditions;
mod elements;
mod finding;
mod resources;
mod size;

use std::borrow::Cow;

use bumpalo::Bump;
use iamtable_engine::named;

pub use finding::{Finding, as_warning};

use crate::error::Source;
use crate::fault::{Fault, Faults, within};
use crate::json::mistakes::{self, Kind};
use crate::json::{self, Node, Place};
use crate::limits::{Limit, Limits};
use crate::lower::Lowerer;
use crate::policy::{self, Document};
use crate::printed::unwrapped;
use crate::reader::Reader;

named! {
    /// What a policy is for. AWS has different rules for each.
    #[non_exhaustive]
    PolicyKind {
        /// A customer managed policy, which a boundary is too.
        Identity = "identity",
        /// A session policy.
        Session = "session",
        /// An S3 bucket policy.
        Bucket = "bucket",
        /// Any other resource-based policy, such as a key's or a queue's.
        Resource = "resource",
        /// A role's trust policy.
        Trust = "trust",
        /// A service control policy.
        Scp = "scp",
        /// A resource control policy.
        Rcp = "rcp",
        /// A VPC endpoint policy.
        Endpoint = "endpoint",
    }
}

impl PolicyKind {
    /// Whether IAM itself checks it, with rules that other services do not have.
    fn is_checked_by_iam(self) -> bool {
        matches!(self, Self::Identity | Self::Session | Self::Trust)
    }
}

fn parse<'a>(arena: &'a Bump, text: &'a str, limits: &Limits) -> Result<Node<'a>, Fault> {
    within(limits, Limit::PolicyBytes, text.len(), "the policy", Place::default())?;
    let root = json::parse(arena, text, limits)?;
    mistakes::expect(Kind::Policy, &root)?;
    unwrapped(arena.alloc(root))?;
    policy::check_limits(&root, limits)?;
    size::refuse_if_huge(text, &root)?;
    Ok(root)
}

/// `bucket` is the name of the bucket that a bucket policy is for, if that is known.
pub(crate) fn validate(kind: PolicyKind, bucket: Option<&str>, text: &str, limits: &Limits) -> Vec<Finding> {
    let (arena, mut faults) = (Bump::new(), Faults::default());
    if let Some(root) = faults.keep(parse(&arena, text, limits)) {
        let root = &*arena.alloc(root);
        faults.0.extend(mistakes::placeholders(text, root.at));
        let document = Document::read(root, &mut faults);
        // Lowering finds what has no meaning, so a policy without errors is sure to compile.
        Lowerer::default().table(text, &document, &mut faults);
        size::check(kind, text, root, &mut faults);
        elements::check(kind, root, &document, &mut faults);
        for statement in &document.statements {
            actions::check(kind, statement, &mut faults);
            resources::check(kind, &document, statement, &mut faults);
            conditions::check(kind, &document, statement, &mut faults);
        }
        if kind == PolicyKind::Bucket {
            bucket::check(bucket, &document, &mut faults);
        }
    }
    // Of several findings about one value, the first error says enough.
    faults.0.sort_by_key(|fault| (fault.at.start, fault.code.is_warning()));
    faults.0.dedup_by(|later, earlier| {
        later.at == earlier.at && !earlier.code.is_warning() && later.at.end - later.at.start > 1
    });
    let source = Source::new("", text);
    faults.0.into_iter().map(|fault| Finding::new(&source, fault)).collect()
}

/// The policy in what a tool printed, or else the text itself.
pub fn policy_text<'t>(text: &'t str, limits: &Limits) -> Cow<'t, str> {
    let arena = Bump::new();
    match Reader::new(&arena, limits).policy_text(&Source::new("", text)) {
        same if same == text => text.into(),
        inner => inner.to_string().into(),
    }
}
