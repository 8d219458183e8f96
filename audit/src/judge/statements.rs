//! The statements that a proposal puts in force or takes away. One that an edited policy keeps is neither.

use hashbrown::{HashMap, HashSet};
use iamtable_engine::tables::{Effect, PolicyTable};
use iamtable_engine::views::Holding;
use iamtable_engine::{Policy, PolicyType};

use super::wording::fingerprint;

/// Tells compiled policies apart, as the engines outlive the audit.
pub fn address(policy: &Policy) -> usize {
    std::sync::Arc::as_ptr(PolicyTable::of(policy)).addr()
}

#[derive(Clone, Debug)]
pub struct Changed {
    pub policy_type: PolicyType,
    pub policy: Policy,
    pub position: usize,
    pub is_removed: bool,
    /// The first of those for whom it changes.
    pub holder: Box<str>,
    /// The holders that have it both before and after.
    pub spared: HashSet<Box<str>>,
}

impl Changed {
    pub fn table(&self) -> &PolicyTable {
        PolicyTable::of(&self.policy)
    }

    pub fn is_deny(&self) -> bool {
        self.table().statements[self.position].effect == Effect::Deny
    }
}

#[derive(Clone, Debug, Default)]
pub struct Statements {
    /// Those added, then those removed.
    pub all: Vec<Changed>,
    /// Positions in `all`, by whether they are removed, the policy's type and its address.
    by_policy: HashMap<(bool, PolicyType, usize), Vec<usize>>,
}

impl Statements {
    pub fn between<'a>(before: &[Holding<'a>], after: &[Holding<'a>]) -> Self {
        let (mut statements, mut prints) = (Self::default(), Prints::default());
        statements.add(after, before, false, &mut prints);
        statements.add(before, after, true, &mut prints);
        statements
    }

    fn add(&mut self, these: &[Holding<'_>], those: &[Holding<'_>], is_removed: bool, prints: &mut Prints) {
        let mut others = HashMap::<_, Vec<_>>::new();
        those.iter().for_each(|it| others.entry((it.holder, it.policy_type)).or_default().push(it.policy));
        let others = |it: &Holding<'_>| others.get(&(it.holder, it.policy_type)).cloned().unwrap_or_default();
        let mut holders = HashMap::<_, Vec<_>>::new();
        for holding in these {
            holders
                .entry((holding.policy_type, holding.policy.name(), address(holding.policy)))
                .or_default()
                .push(holding);
        }
        let mut policies: Vec<_> = holders.into_values().collect();
        policies
            .retain(|all| all.iter().any(|it| !others(it).iter().any(|other| address(other) == address(it.policy))));
        policies.iter_mut().for_each(|holdings| holdings.sort_by_key(|it| it.holder));
        policies.sort_by_key(|holdings| (holdings[0].policy_type, holdings[0].policy.name(), holdings[0].holder));

        for holdings in policies {
            let Holding { policy_type, policy, .. } = *holdings[0];
            let mut kept_by = |holding| others(holding).iter().flat_map(|other| prints.of(other).to_vec()).collect();
            let kept: Vec<(_, HashSet<_>)> = holdings.iter().map(|it| (it.holder, kept_by(it))).collect();
            for (position, print) in prints.of(policy).iter().enumerate() {
                let Some((holder, _)) = kept.iter().find(|(_, kept)| !kept.contains(print)) else { continue };
                let spared = kept.iter().filter(|(_, kept)| kept.contains(print)).map(|it| it.0.into()).collect();
                self.by_policy.entry((is_removed, policy_type, address(policy))).or_default().push(self.all.len());
                let (policy, holder) = (policy.clone(), (*holder).into());
                self.all.push(Changed { policy_type, policy, position, is_removed, holder, spared });
            }
        }
    }

    /// A policy's changed statements: the position of each in the policy, and in `all`.
    pub fn of(
        &self,
        is_removed: bool,
        policy_type: PolicyType,
        policy: &Policy,
    ) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.by_policy.get(&(is_removed, policy_type, address(policy))).into_iter().flatten();
        rows.map(|row| (self.all[*row].position, *row))
    }

    pub fn removes_any(&self) -> bool {
        self.all.last().is_some_and(|last| last.is_removed)
    }
}

/// Numbers statements so that equal ones get the same number.
#[derive(Default)]
pub struct Prints {
    numbers: HashMap<String, usize>,
    by_policy: HashMap<usize, Vec<usize>>,
}

impl Prints {
    pub fn of(&mut self, policy: &Policy) -> &[usize] {
        let (table, numbers) = (PolicyTable::of(policy), &mut self.numbers);
        let number = |position| {
            let next = numbers.len();
            *numbers.entry(fingerprint(table, position)).or_insert(next)
        };
        self.by_policy.entry(address(policy)).or_insert_with(|| (0..table.statements.len()).map(number).collect())
    }
}

/// Whether policies of this type follow the caller, and not the resource.
pub fn is_callers(policy_type: PolicyType) -> bool {
    matches!(policy_type, PolicyType::Identity | PolicyType::Boundary | PolicyType::Scp)
}
