//! The estate that a simulation describes.

use std::collections::{BTreeSet, HashMap};

use bumpalo::Bump;
use iamtable::{Compiler, Engine, Estate, Node, Policy, PolicyRef, PolicyType, Principal};
use iamtable_compiler::{Source, full_access, json};
use iamtable_engine::arn::{Arn, holder_of, is_account_id};
use iamtable_engine::estate::fit::misfit;
use iamtable_engine::governor;
use iamtable_engine::views::{Entry, Loading, PolicyTable, Survey};

use super::fault::Fault;
use super::input::Input;

/// For a caller of whom nothing is said.
const NOMINAL_ACCOUNT: &str = "111122223333";

/// A line and a column.
pub type Position = (usize, usize);

pub struct Scene {
    /// One for each level of SCPs that the call gives, and at least one. Each must allow.
    pub engines: Vec<Engine>,
    /// The same with a caller that may do anything, if SCPs bind it.
    pub unhindered: Vec<Engine>,
    /// `None` if the call names none.
    caller: Option<String>,
    pub has_boundary: bool,
    /// Where each statement of the call's own policies begins and ends.
    pub positions: HashMap<String, Vec<[Position; 2]>>,
}

fn positions(text: &str, compiler: &Compiler) -> Vec<[Position; 2]> {
    let arena = Bump::new();
    let Ok(root) = json::parse(&arena, text, compiler.limits()) else { return Vec::new() };
    let source = Source::new("", text);
    let statements = root.get("Statement").map_or(&[][..], |it| it.one_or_many());
    statements.iter().map(|it| [it.at.start, it.at.end - 1].map(|at| source.position(at))).collect()
}

/// The user or role that has a caller's policies.
fn holder(caller: &str, estate: &Engine) -> Result<String, Fault> {
    let unfit = || Fault::invalid(format!("{caller} is not the ARN of a user, a group or a role"));
    let own = holder_of(caller).ok_or_else(unfit)?;
    Ok(Survey(estate).principal_arn(&own).map_or(own.clone(), String::from))
}

/// A group makes no calls, so a user in its account does.
fn in_place_of_group(arn: &str) -> String {
    arn.split_once(":group/").map_or(arn.into(), |(account, _)| format!("{account}:user/simulated-caller"))
}

impl Scene {
    pub fn new(input: &Input, estate: &Engine, compiler: &Compiler) -> Result<Self, Fault> {
        let caller = input.caller.as_deref().or(input.source.as_deref()).map(in_place_of_group);
        let mut scene = Self {
            engines: Vec::new(),
            unhindered: Vec::new(),
            caller,
            has_boundary: false,
            positions: HashMap::new(),
        };
        let mut compile = |name: String, text: &str, policy_type| -> Result<Policy, Fault> {
            let policy = compiler.policy(&name, text).map_err(|error| Fault::invalid(error.to_string()))?;
            if let Some((statement, cause)) = misfit(PolicyTable::of(&policy), policy_type) {
                return Err(Fault::invalid(format!("{name}: statement {} {cause}", statement + 1)));
            }
            scene.positions.insert(name, positions(text, compiler));
            Ok(policy)
        };
        let (base, mut principal) = match &input.source {
            None => (Engine::default(), Principal::new()),
            Some(source) => (estate.clone(), Self::source(source, estate)?),
        };
        for (number, text) in (1..).zip(&input.policies) {
            principal =
                principal.with_policy(compile(format!("PolicyInputList.{number}"), text, PolicyType::Identity)?);
        }
        if let Some(text) = &input.boundary {
            principal = principal.with_boundary(compile(
                "PermissionsBoundaryPolicyInputList.1".into(),
                text,
                PolicyType::Boundary,
            )?);
        }
        let mut changes = Estate::new();
        if let Some(text) = &input.resource_policy {
            let policy = compile("ResourcePolicy".into(), text, PolicyType::Resource)?;
            for resource in &input.resources {
                let unfit = || Fault::invalid(format!("a ResourcePolicy cannot apply to {resource}"));
                changes.set_resource_policy(
                    &governor::policy_holder(resource).ok_or_else(unfit)?,
                    Some(policy.clone().into()),
                );
            }
        }
        let mut levels = Vec::new();
        for (level, texts) in (1..).zip(&input.scp_levels) {
            let name = |number| format!("OrderedOrganizationPolicyInputList.{level}.{number}");
            let scps = (1..)
                .zip(texts)
                .map(|(number, text)| compile(name(number), text, PolicyType::Scp).map(PolicyRef::from));
            let mut own = Estate::new();
            Loading(&mut own).assume_root(Node::new("root").with_scps(scps.collect::<Result<Vec<_>, _>>()?));
            levels.push(own);
        }
        let callers: BTreeSet<_> = input.resources.iter().map(|resource| scene.caller(input, resource).0).collect();
        let is_bound = !levels.is_empty()
            || callers.iter().filter_map(|it| Arn::parse(it)).any(|it| Survey(&base).is_member(it.account));
        levels.extend(levels.is_empty().then(Estate::new));
        let holders = callers.iter().map(|caller| holder(caller, &base)).collect::<Result<Vec<_>, _>>()?;
        let with = |engine: &Engine, mut changes: Estate, principal: &Principal| {
            holders.iter().for_each(|holder| _ = changes.put_principal(holder, principal.clone()));
            engine.with(changes).map_err(|error| Fault::invalid(error.to_string()))
        };
        let unbounded = Entry(Entry(principal.clone()).without_policies()).without_boundary();
        let administrator = full_access::policy().into_iter().fold(unbounded, Principal::with_policy);
        for mut level in levels {
            if is_bound {
                scene.unhindered.push(with(&base, level.clone(), &administrator)?);
            }
            level.merge(changes.clone());
            scene.engines.push(with(&base, level, &principal)?);
        }
        scene.has_boundary = Entry(principal).has_boundary();
        Ok(scene)
    }

    fn source(arn: &str, estate: &Engine) -> Result<Principal, Fault> {
        let missing = || Fault::new("NoSuchEntity", format!("the estate has no {arn}"));
        if !arn.contains(":group/") {
            return Survey(estate).principal_entry(&holder(arn, estate)?).map(|(_, it)| it).ok_or_else(missing);
        }
        let (member, mut trial) = (Principal::new().with_group(arn), Estate::new());
        trial.put_principal(&in_place_of_group(arn), member.clone());
        estate.with(trial).map(|_| member).map_err(|_| missing())
    }

    /// With whether it is nominal. Such a caller is in the resource's own account.
    pub fn caller(&self, input: &Input, resource: &str) -> (String, bool) {
        let given =
            |key: &str| input.context.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| &**value);
        let accounts = [
            Arn::parse(resource).map(|arn| arn.account),
            input.owner.as_deref(),
            given("aws:ResourceAccount"),
            given("aws:PrincipalAccount"),
        ];
        let account = accounts.into_iter().flatten().find(|it| is_account_id(it)).unwrap_or(NOMINAL_ACCOUNT);
        match &self.caller {
            Some(caller) => (caller.clone(), false),
            None => (format!("arn:aws:iam::{account}:user/simulated-caller"), true),
        }
    }
}
