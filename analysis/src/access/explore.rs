//! Cuts a pattern of names into areas that each get one answer.
//!
//! The engine decides a pattern as a whole. If that depends on the name, some statements take in only a part of it.
//! The engine then decides the rest, which none of those parts has, and each part is explored in turn.

use std::cell::LazyCell;
use std::rc::Rc;

use hashbrown::HashMap;
use iamtable_engine::arn::{AWS_ACCOUNT, Arn};
use iamtable_engine::request::PARTIAL_MATCHES;
use iamtable_engine::tables::{Like, Overlap};
use iamtable_engine::trial::{self, Trial};
use iamtable_engine::views::{Applicable, PolicyTable};
use iamtable_engine::{Decision, Engine, Outcome, PolicyType, Request};

use super::area::{Answer, Area, Cited, RESOURCE};
use super::caller::Asking;
use super::context::Settled;
use super::overlap::{glob_of, intersect, is_wild, known, text_of};
use super::scope::{Scope, holder, is_child};

/// Past this much work for one caller and action, the scope is cut only once, and its parts stay open on the resource.
const MOST_WORK: usize = 20_000;
const DEEPEST: usize = 8;
const MOST_REMEMBERED: usize = 100_000;

type Pieces = Option<Rc<[String]>>;

/// Many callers have the same patterns, so a thread keeps what it has worked out.
#[derive(Default)]
pub struct Intersections(HashMap<Vec<u8>, Pieces>);

impl Intersections {
    fn of(&mut self, region: &str, glob: &[u8]) -> Pieces {
        if self.0.len() > MOST_REMEMBERED {
            self.0.clear();
        }
        let key = [&region.len().to_le_bytes(), region.as_bytes(), glob].concat();
        let work_out = || {
            // A pattern for buckets matches their objects too.
            let is_for_buckets = Arn::parse(region).is_some_and(|arn| arn.is_in_bucket()) && !is_child(region);
            Some(intersect(region, glob)?.into_iter().filter(|piece| !is_for_buckets || !is_child(piece)).collect())
        };
        self.0.entry(key).or_insert_with(work_out).clone()
    }
}

/// One caller's action on some names.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub engine: &'a Engine,
    pub context: &'a Settled<'a>,
    pub asking: &'a Asking,
    pub action: &'a str,
    pub scope: &'a Scope,
    /// Also find what an identity policy grants and another policy takes away.
    pub wants_denials: bool,
}

#[derive(Default)]
pub struct Found {
    pub access: Vec<Area>,
    pub denials: Vec<Area>,
}

/// A statement's pattern that takes in only a part of a region.
struct Cut {
    glob: Vec<u8>,
    /// To match it can take access away.
    restricts: bool,
    widens: bool,
    /// If it is only in the `Resource` of statements that hang on more than the name, what they hang on.
    keys: Vec<Box<str>>,
    /// It is in the `Resource` of an identity policy's Allow.
    grants: bool,
}

/// What the statements that may apply to a region have to do with it.
#[derive(Default)]
struct Look {
    cuts: Vec<Cut>,
    /// The Allows that apply to the names outside every cut, or may.
    grants: Vec<Cited>,
    /// The keys of tags, which a decision calls the resource if that is a pattern.
    tags: Vec<Box<str>>,
    /// Some cut cannot be put as patterns.
    is_tangled: bool,
}

impl Look {
    fn add(&mut self, region: &str, is_unlisted: bool, found: Applicable<'_>, trial: &Trial<'_, '_>) {
        let mut reaches_rest = true;
        if !found.is_sure && is_wild(trial.resource()) && trial.resource() != "*" {
            let seen = known(trial.resource());
            let (like, restricts) = (Like::new(&seen), found.is_deny != trial.has_not_resource());
            let grants = found.policy_type == PolicyType::Identity && !found.is_deny && !restricts;
            let keys = LazyCell::new(|| {
                let inputs =
                    trial.open_on().into_iter().filter(|input| *input != RESOURCE && !trial.has_not_resource());
                inputs.map(Box::from).collect::<Vec<_>>()
            });
            let cut = |glob| Cut { glob, restricts, widens: !restricts, keys: Vec::clone(&keys), grants };
            reaches_rest = trial.has_not_resource();
            trial.each_resource(|_, glob| match like.overlap(glob) {
                Overlap::None => {}
                Overlap::All => reaches_rest = true,
                Overlap::Some => match in_names_of(region, trial.resource(), glob) {
                    Some(globs) => globs.into_iter().for_each(|glob| self.add_cut(cut(glob))),
                    None => self.is_tangled = true,
                },
            });
        }
        if is_unlisted && !found.is_sure {
            let keys = trial.open_on().into_iter().filter(|key| key.to_ascii_lowercase().contains("tag/"));
            self.tags.extend(keys.map(Box::from));
        }
        let table = PolicyTable::of(found.policy);
        let is_grant = !found.is_deny && matches!(found.policy_type, PolicyType::Identity | PolicyType::Resource);
        if is_grant && reaches_rest && !table.statements[found.statement].stands_for_unknown() {
            let (policy, statement) = (found.policy.name().into(), table.sid(found.statement).into());
            let grant = Cited { policy_type: found.policy_type, policy, statement };
            if !self.grants.contains(&grant) {
                self.grants.push(grant);
            }
        }
    }

    fn add_cut(&mut self, new: Cut) {
        let Some(cut) = self.cuts.iter_mut().find(|cut| cut.glob == new.glob) else { return self.cuts.push(new) };
        cut.restricts |= new.restricts;
        cut.widens |= new.widens;
        match cut.keys.is_empty() || new.keys.is_empty() {
            true => cut.keys.clear(),
            false => cut.keys.extend(new.keys),
        }
        cut.grants |= new.grants;
    }

    fn has_identity_grant(&self) -> bool {
        self.grants.iter().any(|grant| grant.policy_type == PolicyType::Identity)
    }

    /// For an answer that no cut leaves open.
    fn naming_tags(&self, mut answer: Answer) -> Answer {
        if answer.hangs_on_name() && !self.tags.is_empty() {
            answer.depends_on.retain(|input| &**input != RESOURCE);
            self.tags.iter().for_each(|key| answer.doubt(key));
        }
        answer
    }
}

/// A request through an access point is also decided on the bucket's ARN. This turns a cut there into the access point's.
fn in_names_of(region: &str, seen: &str, glob: &[u8]) -> Option<Vec<Vec<u8>>> {
    if region == seen {
        return Some(vec![glob.to_vec()]);
    }
    let (point, bucket) = (holder(region), holder(seen));
    let renamed = |piece: &String| Some(glob_of(&format!("{point}/object{}", piece.strip_prefix(bucket)?)));
    intersect(seen, glob)?.iter().map(renamed).collect()
}

impl Question<'_> {
    pub fn explore(self, intersections: &mut Intersections) -> Found {
        let mut to_depth = |deepest| {
            let (settled, denials) = (Vec::new(), Vec::new());
            let mut explorer = Explorer { question: self, intersections, settled, denials, deepest, work: 0 };
            let access = explorer.explore(&self.scope.pattern, 0);
            (!explorer.has_given_up()).then_some([access, explorer.denials])
        };
        let [access, denials] = to_depth(DEEPEST).or_else(|| to_depth(1)).unwrap_or_default().map(without_repeats);
        Found { access, denials }
    }

    /// Decides the scope as a whole.
    pub fn is_denied(&self) -> bool {
        self.ask(Some(&self.scope.pattern), false, |request| self.engine.decide(request).outcome().is_denied())
    }

    /// The one answer for any resource at all, if there is one.
    pub fn on_any_resource(&self) -> Option<Found> {
        let (answer, look) = match self.look(None) {
            Some((answer, look)) if !answer.hangs_on_name() => (answer, look),
            Some(_) => return None,
            None => return Some(Found::default()),
        };
        match answer.outcome.is_denied() {
            // Which resources the identity policy grants is still to be found.
            true if look.has_identity_grant() && !self.grants_any_resource() => None,
            true if look.has_identity_grant() => {
                Some(Found { access: Vec::new(), denials: vec![self.area("*", answer)] })
            }
            true => Some(Found::default()),
            false => Some(Found { access: vec![self.area("*", answer)], denials: Vec::new() }),
        }
    }

    fn grants_any_resource(&self) -> bool {
        self.look(Some("*")).is_some_and(|(_, look)| look.has_identity_grant())
    }

    fn area(&self, region: &str, mut answer: Answer) -> Area {
        self.asking.only_if.into_iter().for_each(|input| answer.doubt(input));
        let owner = self.other_owner(region).or(self.scope.owner.as_deref()).filter(|_| self.scope.is_unlisted);
        Area { resource: region.into(), except: Vec::new(), unlisted_in: owner.map(Box::from), answer }
    }

    /// The account that an unlisted region names, if it is not the one that the scope takes for the owner.
    fn other_owner<'r>(&self, region: &'r str) -> Option<&'r str> {
        let named = Arn::parse(region).filter(|_| self.scope.is_unlisted)?.account;
        Some(named).filter(|it| !it.is_empty() && !is_wild(it) && Some(*it) != self.scope.owner.as_deref())
    }

    /// Without a region, the resource is unknown.
    fn ask<R>(&self, region: Option<&str>, rest_only: bool, decide: impl FnOnce(&Request<'_>) -> R) -> R {
        let Self { context, asking, scope, .. } = *self;
        let mut unknown = [&["*"], &*asking.gaps.unknown, &*scope.gaps.unknown].concat();
        if region.and_then(|region| self.other_owner(region)).is_some_and(|owner| owner != AWS_ACCOUNT) {
            unknown.push("resourcePolicy");
        }
        let rest: &[&str] = if rest_only { &[PARTIAL_MATCHES] } else { &[] };
        let absent = [rest, &*context.absent, &*asking.gaps.absent, &*scope.gaps.absent].concat();
        let with_arn = asking.arn.as_deref().map(|arn| [&[("aws:PrincipalArn", arn)], &*context.values].concat());
        let mut request = Request::new(&asking.principal, self.action)
            .with_context(with_arn.as_deref().unwrap_or(&context.values))
            .with_unknown(&unknown)
            .with_absent(&absent);
        request = scope.owner.as_deref().into_iter().fold(request, Request::with_resource_account);
        decide(&match region {
            Some(pattern) if is_wild(pattern) && pattern != "*" => request.with_resource_like(pattern),
            Some(name) => request.with_resource(name),
            None => request,
        })
    }

    /// Whether a decision is worth a look.
    fn wants(&self, decision: &Decision<'_>) -> bool {
        let is_by_guardrail = match decision.policy_type() {
            Some(PolicyType::Resource) => decision.outcome() == Outcome::ExplicitDeny,
            policy_type => matches!(policy_type, Some(PolicyType::Scp | PolicyType::Rcp | PolicyType::Boundary)),
        };
        !decision.outcome().is_denied() || self.wants_denials && is_by_guardrail
    }

    fn look(&self, region: Option<&str>) -> Option<(Answer, Look)> {
        self.ask(region, false, |request| {
            let mut look = Look::default();
            let decision = trial::each_applicable(
                self.engine,
                request,
                |decision| self.wants(decision),
                |found, trial| look.add(region.unwrap_or_default(), self.scope.is_unlisted, found, trial),
            );
            self.wants(&decision).then(|| (Answer::of(&decision, look.grants.clone()), look))
        })
    }

    /// The answer for the names outside every cut, if it is wanted.
    fn rest(&self, region: &str, look: &Look) -> Option<Answer> {
        self.ask(Some(region), true, |request| {
            let decision = self.engine.decide(request);
            self.wants(&decision).then(|| look.naming_tags(Answer::of(&decision, look.grants.clone())))
        })
    }
}

struct Explorer<'a, 'i> {
    question: Question<'a>,
    intersections: &'i mut Intersections,
    /// The cuts whose names have their areas already, so that no two are crossed in both orders.
    settled: Vec<Vec<u8>>,
    denials: Vec<Area>,
    deepest: usize,
    work: usize,
}

impl Explorer<'_, '_> {
    /// The area of the region's rest comes first, unless that is denied.
    fn explore(&mut self, region: &str, depth: usize) -> Vec<Area> {
        let question = self.question;
        let looked = if self.has_given_up() { None } else { question.look(Some(region)) };
        // The more wildcards a name has, the more ways there are to meet it.
        let stars = Arn::parse(region).map_or(0, |arn| arn.resource.matches('*').count());
        self.work += stars * stars * looked.as_ref().map_or(1, |(_, look)| 1 + look.cuts.len()) * depth.min(1);
        let Some((whole, mut look)) = looked else { return Vec::new() };
        if whole.outcome.is_denied() {
            self.note_denial(region, &whole, &look);
            return Vec::new();
        }
        if !look.is_tangled && (!whole.hangs_on_name() || look.cuts.is_empty()) {
            return vec![question.area(region, look.naming_tags(whole))];
        }
        look.cuts.sort_by_key(|cut| !cut.restricts);
        let (denial, mut rest) = match question.rest(region, &look).map(|answer| question.area(region, answer)) {
            Some(area) if area.answer.outcome.is_denied() => (Some(area), None),
            rest => (None, rest),
        };
        let outcome = rest.as_ref().map(|rest| rest.answer.outcome);
        // Where a part is open already, a conditional statement can only add keys, and is not worth every crossing.
        let adds_only_keys = |cut: &&Cut| outcome == Some(Outcome::Indeterminate) && depth > 0 && !cut.keys.is_empty();
        let (minor, mut cuts): (Vec<_>, Vec<_>) = look.cuts.iter().partition(adds_only_keys);
        cuts.retain(|cut| match outcome {
            Some(Outcome::Allowed) => cut.restricts,
            Some(_) => true,
            None => cut.widens,
        });
        let can_cut = !look.is_tangled && (depth < self.deepest || cuts.is_empty());
        let Some(cuts) = can_cut.then(|| self.with_pieces(region, cuts)).flatten() else {
            return vec![question.area(region, whole)];
        };
        if let Some(denial) = denial.filter(|_| look.has_identity_grant()) {
            self.denials.push(Area { except: cuts.iter().map(|(cut, _)| text_of(&cut.glob)).collect(), ..denial });
        }

        let (mut areas, inherited) = (Vec::new(), self.settled.len());
        for (cut, pieces) in cuts {
            let is_apart = pieces.is_none_or(|pieces| self.explore_cut(cut, &pieces, rest.as_ref(), depth, &mut areas));
            if let Some(rest) = rest.as_mut().filter(|_| is_apart && cut.restricts) {
                rest.except.push(text_of(&cut.glob));
            }
        }
        self.settled.truncate(inherited);
        if let Some(rest) = &mut rest {
            minor.iter().filter(|cut| cut.restricts).flat_map(|cut| &cut.keys).for_each(|key| rest.answer.doubt(key));
        }
        rest.into_iter().chain(areas).collect()
    }

    /// Each cut with what it has in common with the region, unless it is settled. `None` if one leads no further.
    fn with_pieces<'c>(&mut self, region: &str, cuts: Vec<&'c Cut>) -> Option<Vec<(&'c Cut, Pieces)>> {
        let mut all = Vec::new();
        for cut in cuts {
            if self.settled.contains(&cut.glob) {
                all.push((cut, None));
                continue;
            }
            let pieces =
                self.intersections.of(region, &cut.glob).filter(|it| it.iter().all(|piece| piece != region))?;
            all.extend((!pieces.is_empty()).then_some((cut, Some(pieces))));
        }
        Some(all)
    }

    fn has_given_up(&self) -> bool {
        self.deepest > 1 && self.work > MOST_WORK
    }

    /// Adds the cut's areas, and tells whether its answer differs from that of the rest.
    fn explore_cut(
        &mut self,
        cut: &Cut,
        pieces: &[String],
        rest: Option<&Area>,
        depth: usize,
        areas: &mut Vec<Area>,
    ) -> bool {
        let found: Vec<_> = pieces.iter().map(|piece| self.explore(piece, depth + 1)).collect();
        let is_as_rest = |(piece, areas): (&String, &Vec<Area>)| {
            areas.first().zip(rest).is_some_and(|(first, rest)| {
                first.resource == *piece
                    && first.answer.is_like(&rest.answer)
                    && first.except.iter().all(|exception| rest.except.contains(exception))
            })
        };
        let differs = !pieces.iter().zip(&found).all(is_as_rest);
        areas.extend(found.into_iter().flat_map(|areas| areas.into_iter().skip(usize::from(!differs))));
        if differs || !cut.restricts {
            self.settled.push(cut.glob.clone());
        }
        differs
    }

    fn note_denial(&mut self, region: &str, answer: &Answer, look: &Look) {
        if look.has_identity_grant() {
            return self.denials.push(self.question.area(region, answer.clone()));
        }
        for cut in look.cuts.iter().filter(|cut| cut.grants) {
            let pieces = self.intersections.of(region, &cut.glob).unwrap_or_else(|| [region.into()].into());
            self.denials.extend(pieces.iter().map(|piece| self.question.area(piece, answer.clone())));
        }
    }
}

/// Drops each area that another with the same answer takes in.
fn without_repeats(areas: Vec<Area>) -> Vec<Area> {
    let repeats = |wide: &Area, narrow: &Area| wide.answer.is_like(&narrow.answer) && wide.takes_in(narrow);
    let mut kept: Vec<Area> = Vec::with_capacity(areas.len());
    for area in areas {
        if !kept.iter().any(|earlier| repeats(earlier, &area)) {
            kept.retain(|earlier| !repeats(&area, earlier));
            kept.push(area);
        }
    }
    kept.sort_unstable();
    kept
}
