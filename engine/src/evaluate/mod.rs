//! The evaluation of one request. [`flow`] is AWS's flow chart, and the other modules answer its questions.

mod access_point;
mod acl;
mod caller;
mod caveats;
mod conclusion;
mod context;
mod flow;
mod given;
mod machine;
mod matching;
mod naming;
mod partial;
mod policies;
mod review;
mod scan;
mod stated;
mod tags;
mod target;
pub mod trial;

use std::cell::{OnceCell, RefCell};

use smallvec::SmallVec;

use crate::action::Action;
use crate::decision::{Decision, PolicyType};
use crate::engine::Engine;
use crate::estate::fit::misfit;
use crate::prefetch::Address;
use crate::request::{Request, RequestError};
use crate::tables::{Key, Sought};
use crate::truth::Input;
use access_point::AccessPoint;
pub(crate) use caller::{Caller, CallerProbe};
use given::{Given, Value};
use target::{Target, TargetProbe};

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
}

/// One request against one resource. What has the lifetime `'a` outlives it, and can go into the decision.
pub(crate) struct Evaluation<'a, 's> {
    engine: &'a Engine,
    request: &'s Request<'a>,
    action: Action<'a>,
    caller: &'s Caller<'a>,
    target: &'s Target<'a, 's>,
    access_point: Option<&'s AccessPoint<'a>>,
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
    // Both records are asked for first and read last, so that the work between hides their cache misses.
    Address::of(request.context).prefetch(3);
    let resolved = request.resolved_principal.and_then(|principal| principal.caller_in(engine));
    let caller = match resolved {
        Some(caller) => Ok(caller),
        None => Err(CallerProbe::start(engine, request.principal)),
    };
    let target = match request.resource().filter(|_| !request.lacks(Input::Resource)) {
        Some(resource) => TargetProbe::start(engine, resource),
        None => TargetProbe::like(engine, request.resource_like()),
    };
    let action = match request.resolved_action {
        Some(resolved) => resolved.action,
        None => Action::resolve(engine.catalogue, request.action),
    };
    let Some(action) = action else { return Decision::malformed(RequestError::Action) };
    let mut given = Given::empty();
    given.file(request.context);
    let is_over_tls = matches!(given.get(&engine.keys.secure_transport), Value::One(b"true"));
    let deny = if is_over_tls { Sought::DenyOverTls } else { Sought::Deny };

    // The caller is borrowed where it is made: moving it would stall on the stores that made it.
    let (listed, parsed);
    let caller = 'found: {
        let probe = match &caller {
            Ok(caller) => break 'found *caller,
            Err(probe) => probe,
        };
        if let Some(caller) = probe.finish(engine, request.principal) {
            listed = caller;
            break 'found &listed;
        }
        parsed = Caller::parse(engine, request, action.traits);
        match &parsed {
            Ok(caller) => caller,
            Err(error) => return Decision::malformed(*error),
        }
    };
    let Some(target) = &target else { return Decision::malformed(RequestError::Resource) };
    let target = &target.finish(engine, request, action.traits, caller);
    if request.session_policies.iter().any(|policy| misfit(&policy.table, PolicyType::Session).is_some()) {
        return Decision::malformed(RequestError::SessionPolicy);
    }
    let (given, scratch) = (&given, &OnceCell::new());
    let evaluation = Evaluation { engine, request, action, caller, target, access_point: None, given, deny, scratch };
    if let Some(access_point) = evaluation.access_point_used() {
        return evaluation.decide_through(&access_point, observer);
    }
    let Some(observe) = observer else { return evaluation.decide() };
    let decision = evaluation.decide();
    observe(&evaluation, &decision);
    decision
}
