//! Names for which the engine gives one answer.

use iamtable_engine::decision::reason;
use iamtable_engine::{Assumption, Decision, Outcome, PolicyType, Rule};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::overlap::covers;

/// What `dependsOn` calls the resource's name.
pub const RESOURCE: &str = "resource";

/// A statement of a policy.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cited {
    pub policy_type: PolicyType,
    pub policy: Box<str>,
    pub statement: Box<str>,
}

impl Cited {
    pub fn describe(&self) -> String {
        reason(Outcome::Allowed, Some(self.policy_type), Some((&self.policy, &self.statement)), None)
    }
}

impl Serialize for Cited {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields =
            [("policyType", self.policy_type.as_str()), ("policy", &self.policy), ("statement", &self.statement)];
        serializer.collect_map(fields)
    }
}

/// A decision that borrows nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Answer {
    pub outcome: Outcome,
    pub depends_on: Vec<Box<str>>,
    pub policy_type: Option<PolicyType>,
    pub deciding: Option<Cited>,
    pub rule: Option<Rule>,
    /// The Allows of identity and resource policies that apply, or may.
    pub grants: Vec<Cited>,
    pub assumptions: Vec<Assumption>,
}

impl Answer {
    pub fn of(decision: &Decision<'_>, grants: Vec<Cited>) -> Self {
        let cited = decision.policy_type().zip(decision.policy()).zip(decision.statement());
        let mut depends_on: Vec<Box<str>> = decision.depends_on().map(Box::from).collect();
        depends_on.sort_unstable();
        Self {
            outcome: decision.outcome(),
            depends_on,
            policy_type: decision.policy_type(),
            deciding: cited.map(|((policy_type, policy), statement)| Cited {
                policy_type,
                policy: policy.into(),
                statement: statement.into(),
            }),
            rule: decision.rule(),
            grants,
            assumptions: decision.assumptions().collect(),
        }
    }

    pub fn hangs_on_name(&self) -> bool {
        self.depends_on.iter().any(|input| &**input == RESOURCE)
    }

    /// Whether both give the same access, by whatever statements.
    pub fn is_like(&self, other: &Self) -> bool {
        self.outcome == other.outcome && self.depends_on == other.depends_on
    }

    /// Leaves it open on this input too.
    pub fn doubt(&mut self, input: &str) {
        (self.outcome, self.policy_type, self.deciding, self.rule) = (Outcome::Indeterminate, None, None, None);
        if let Err(at) = self.depends_on.binary_search_by(|listed| (**listed).cmp(input)) {
            self.depends_on.insert(at, input.into());
        }
    }

    /// The deciding statement or rule, in words.
    pub fn reason(&self) -> String {
        let cited = self.deciding.as_ref().map(|it| (&*it.policy, &*it.statement));
        reason(self.outcome, self.policy_type, cited, self.rule)
    }
}

/// The names that match a pattern and none of its exceptions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Area {
    pub resource: String,
    pub except: Vec<String>,
    /// It speaks only for resources that the estate lacks, and takes this account to own them.
    pub unlisted_in: Option<Box<str>>,
    pub answer: Answer,
}

impl Area {
    /// Whether it surely has every name that the other has.
    pub fn takes_in(&self, other: &Self) -> bool {
        self.unlisted_in.is_some() == other.unlisted_in.is_some()
            && self.except.iter().all(|exception| other.except.contains(exception))
            && covers(&self.resource, &other.resource)
    }

    /// Writes its fields into an object that has others too.
    pub fn write_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        fn list<M: SerializeMap>(map: &mut M, key: &str, list: &[impl Serialize]) -> Result<(), M::Error> {
            if list.is_empty() { Ok(()) } else { map.serialize_entry(key, list) }
        }
        let answer = &self.answer;
        map.serialize_entry("resource", &self.resource)?;
        list(map, "except", &self.except)?;
        let texts = [
            ("unlistedIn", self.unlisted_in.as_deref()),
            ("decision", Some(answer.outcome.as_str())),
            ("policyType", answer.policy_type.map(PolicyType::as_str)),
            ("policy", answer.deciding.as_ref().map(|it| &*it.policy)),
            ("statement", answer.deciding.as_ref().map(|it| &*it.statement)),
            ("rule", answer.rule.map(Rule::as_str)),
        ];
        for (key, text) in texts.into_iter().filter(|(_, text)| text.is_some()) {
            map.serialize_entry(key, &text)?;
        }
        list(map, "dependsOn", &answer.depends_on)?;
        list(map, "grantedBy", &answer.grants)?;
        list(map, "assumptions", &answer.assumptions.iter().map(|it| it.as_str()).collect::<Vec<_>>())
    }
}

/// Adds the areas that none of those already there takes in.
pub fn add_new(areas: &mut Vec<Area>, more: Vec<Area>) {
    let earlier = areas.len();
    for area in more {
        if !areas[..earlier].iter().any(|kept| kept.takes_in(&area)) {
            areas.push(area);
        }
    }
}
