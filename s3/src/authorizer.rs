//! Deciding whole calls.

use iamtable_engine::{Engine, Request};

use crate::call::Call;
use crate::operation::Operation;
use crate::parameter::Parameter;
use crate::refusal::{ErrorCode, Refusal};
use crate::target::Target;

/// Authorizes one caller's calls against an engine. It only borrows, so make one for each HTTP request.
///
/// ```
/// use iamtable::s3::{Authorizer, Call, ErrorCode, Operation, Target};
/// use iamtable::{Engine, Request};
///
/// let (engine, caller) = (Engine::default(), Request::new("anonymous", ""));
/// let get = Call::new(Operation::from_name("GetObject").ok_or("no such operation")?, Target::object("photos", "cat.jpg"));
/// assert_eq!(Authorizer::new(&engine, caller).authorize(&get).unwrap_err().code(), ErrorCode::AccessDenied);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Authorizer<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) caller: Request<'a>,
}

impl<'a> Authorizer<'a> {
    /// `caller` gives the principal, the session, the keys of the connection and what is unknown, as in
    /// [`Check::with_request`](crate::Check::with_request). Its action is not used, and may be empty.
    pub fn new(engine: &'a Engine, caller: Request<'a>) -> Self {
        Self { engine, caller }
    }

    /// Decides every check of the call. An allowed call of ordinary size allocates nothing.
    ///
    /// # Errors
    ///
    /// Unless every check is allowed. A sure denial is reported before an indeterminate check, so a server never
    /// fetches facts that cannot help.
    pub fn authorize(&self, call: &Call<'_>) -> Result<(), Refusal> {
        let mut open = call.tag_source().filter(|source| source.lacks_tags).map(|_| Refusal::of_unknown_source_tags());
        for check in call.checks()?.iter() {
            let refused = check.with_request(self.engine, self.caller, |request| {
                let decision = self.engine.decide(request);
                (!decision.is_allowed()).then(|| (Refusal::of_check(&check, &decision), decision.outcome()))
            });
            match (refused, &mut open) {
                (None, _) => {}
                (Some((refusal, outcome)), _) if outcome.is_denied() => return Err(refusal),
                (Some((refusal, _)), Some(first)) => first.absorb(refusal),
                (Some((refusal, _)), None) => open = Some(refusal),
            }
        }
        open.map_or(Ok(()), Err)
    }

    /// Decides a DeleteObjects key by key: `call` once with each of `targets` in place of its own, in order.
    pub fn authorize_each<'c>(
        &self,
        call: &Call<'c>,
        targets: impl IntoIterator<Item = Target<'c>>,
    ) -> impl Iterator<Item = Result<(), Refusal>> {
        targets.into_iter().map(move |target| self.authorize(&Call { target, ..*call }))
    }

    /// For each key, whether a DeleteObjects is surely allowed with it in place of the key of `call`. Only the ARNs of
    /// its checks have the key, so each check is prepared once.
    #[cfg(feature = "s3s")]
    pub(crate) fn allows_deleting(&self, call: &Call<'_>, keys: &[&str]) -> Vec<bool> {
        let Ok(checks) = call.checks() else { return vec![false; keys.len()] };
        let mut allowed: Vec<_> = keys.iter().map(|key| !key.is_empty()).collect();
        for check in checks.iter() {
            let Some(start) = check.resource().strip_suffix(call.target.key) else { return vec![false; keys.len()] };
            check.with_request(self.engine, self.caller, |request| {
                let prepared = self.engine.prepare(&request.with_resource(start));
                allowed.iter_mut().zip(keys).for_each(|(allowed, key)| *allowed &= prepared.decide(key).is_allowed());
            });
        }
        allowed
    }

    /// The answer to a call whose target, or whose copy source, turned out not to exist: 404 for a caller who may list
    /// the bucket with the key as the prefix, and otherwise 403.
    pub fn missing_key(&self, missing: Target<'_>) -> Refusal {
        let prefix = [(Parameter::Prefix, missing.key)];
        let list = Call::new(Operation::LIST_OBJECTS, Target { object: None, lacks_acl: false, ..missing })
            .with_parameters(&prefix);
        match (self.authorize(&list), missing.version_id) {
            (Err(refusal), _) => refusal,
            (Ok(()), None) => Refusal::new(ErrorCode::NoSuchKey, "the key does not exist"),
            (Ok(()), Some(_)) => Refusal::new(ErrorCode::NoSuchVersion, "the version does not exist"),
        }
    }
}
