//! The evaluation of one request. [`flow`] is AWS's flow chart, and the other modules answer its questions.

mod access_point;
mod acl;
mod approach;
mod caller;
mod caveats;
mod conclusion;
mod context;
mod flow;
pub(crate) mod fold;
mod given;
mod machine;
mod matching;
mod naming;
mod partial;
mod policies;
mod residual;
mod review;
mod scan;
mod stated;
mod tags;
mod target;
pub mod trial;

use std::cell::{OnceCell, RefCell};

use smallvec::SmallVec;

use crate::action::Action;
use crate::caller::Caller;
use crate::decision::RequestError;
use crate::decision::{Decision, PolicyType};
use crate::estate::Engine;
use crate::estate::fit::misfit;
use crate::request::Request;
use crate::tables::{Key, Sought};
use access_point::AccessPoint;
pub(crate) use approach::Approach;
use given::Given;
pub(crate) use residual::{Assumed, RestTest};
pub use review::{Applicable, Reliance};
use target::{Name, Target};

/// Text that is put together for one request. It is on the stack for any name that AWS allows.
type Built = SmallVec<[u8; 256]>;

fn build(pieces: &[&str]) -> Built {
    let mut text = Built::new();
    pieces.iter().for_each(|piece| text.extend_from_slice(piece.as_bytes()));
    text
}

/// What an evaluation works out on demand.
#[derive(Default)]
struct Scratch<'a> {
    role_key: OnceCell<Built>,
    role_arn: OnceCell<Built>,
    userid: OnceCell<Built>,
    all_buckets: OnceCell<Built>,
    /// The unknown keys met so far. A [`Truth`](crate::truth::Truth) names them by position.
    unknown_keys: RefCell<SmallVec<[&'a Key; 24]>>,
    assumed: RefCell<Assumed>,
}

/// One request against one resource. What has the lifetime `'a` outlives it, and can go into the decision.
pub(crate) struct Evaluation<'a, 's> {
    engine: &'a Engine,
    request: &'s Request<'a>,
    action: Action<'a>,
    caller: &'s Caller<'a>,
    target: &'s Target<'a, 's>,
    access_point: Option<&'s AccessPoint<'s>>,
    given: &'s Given<'a>,
    /// The Deny statements that can apply.
    deny: Sought,
    scratch: &'s OnceCell<Scratch<'a>>,
}

impl<'a, 's> Evaluation<'a, 's> {
    fn scratch(&self) -> &'s Scratch<'a> {
        self.scratch.get_or_init(Scratch::default)
    }
}

/// Looks at each evaluation after it has decided. Explanations are made this way, and cost a decision nothing.
pub(crate) type Observer<'a, 'o> = Option<&'o mut dyn FnMut(&Evaluation<'a, '_>, &Decision<'a>)>;

pub(crate) fn decide<'a>(engine: &'a Engine, request: &Request<'a>, observer: Observer<'a, '_>) -> Decision<'a> {
    // Each step asks for memory that the next reads, and the work between hides the wait.
    request.prefetch_context();
    let mut approach = Approach::start(engine, request);
    let action = action_of(engine, request);
    approach.advance();
    evaluate(engine, request, action, &approach, &OnceCell::new(), observer)
}

/// For a request whose look-ups have advanced already.
#[inline(never)]
pub(crate) fn decide_approached<'a>(
    engine: &'a Engine,
    request: &Request<'a>,
    approach: &Approach<'a, '_>,
) -> Decision<'a> {
    evaluate(engine, request, action_of(engine, request), approach, &OnceCell::new(), None)
}

/// With this resource in place of the request's.
pub(crate) fn decide_named<'a>(engine: &'a Engine, request: &Request<'a>, resource: &str) -> Decision<'a> {
    let mut approach = Approach::to(engine, request, resource);
    approach.advance();
    decide_approached(engine, request, &approach)
}

/// For a request whose resource is the start of a name. Gives the assumptions back, with those that it added.
pub(crate) fn decide_assuming<'a>(
    engine: &'a Engine,
    request: &Request<'a>,
    assumed: Assumed,
) -> (Decision<'a>, Assumed) {
    let mut approach = Approach::start(engine, request);
    approach.advance();
    approach.target.iter_mut().for_each(|target| target.name = Name::Start);
    let scratch = OnceCell::new();
    scratch.get_or_init(Scratch::default).assumed.replace(assumed);
    let decision = evaluate(engine, request, action_of(engine, request), &approach, &scratch, None);
    (decision, scratch.get().map(|scratch| scratch.assumed.take()).unwrap_or_default())
}

#[inline(always)]
fn action_of<'a>(engine: &'a Engine, request: &Request<'a>) -> Option<Action<'a>> {
    match request.resolved_action {
        Some(resolved) => resolved.action,
        None => Action::resolve(engine.catalogue, request.action),
    }
}

#[inline(always)]
fn evaluate<'a>(
    engine: &'a Engine,
    request: &Request<'a>,
    action: Option<Action<'a>>,
    approach: &Approach<'a, '_>,
    scratch: &OnceCell<Scratch<'a>>,
    observer: Observer<'a, '_>,
) -> Decision<'a> {
    let Some(action) = action else { return Decision::malformed(RequestError::Action) };
    let mut given = Given::of(request.context);
    if !request.typed_context.is_empty() && !given.add_typed(request.typed_context) {
        return Decision::malformed(RequestError::RepeatedKey);
    }
    let deny = if given.is_over_tls { Sought::DenyOverTls } else { Sought::Deny };

    // The caller is borrowed where it is made: moving it would stall on the stores that made it.
    let (listed, parsed);
    let caller = 'found: {
        if let Some(caller) = request.resolved_principal.and_then(|principal| principal.caller_in(engine)) {
            break 'found caller;
        }
        if let Some(caller) = approach.caller.finish(engine, request.principal) {
            listed = caller;
            break 'found &listed;
        }
        parsed = Caller::parse(engine, request, action.traits);
        match &parsed {
            Ok(caller) => caller,
            Err(error) => return Decision::malformed(*error),
        }
    };
    let Some(target) = &approach.target else { return Decision::malformed(RequestError::Resource) };
    let target = &target.finish(engine, request, action.traits, caller);
    if request.session_policies.iter().any(|policy| misfit(&policy.table, PolicyType::Session).is_some()) {
        return Decision::malformed(RequestError::SessionPolicy);
    }
    let given = &given;
    let evaluation = Evaluation { engine, request, action, caller, target, access_point: None, given, deny, scratch };
    if let Some(access_point) = evaluation.access_point_used() {
        return evaluation.decide_through(&access_point, observer);
    }
    let Some(observe) = observer else { return evaluation.decide() };
    let decision = evaluation.decide();
    observe(&evaluation, &decision);
    decision
}
