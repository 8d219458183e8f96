//! What `who-can` found, as text and as JSON.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter, Write};
use std::sync::Arc;

use hashbrown::HashMap;
use iamtable_audit::internal::{Escaped, Number, Plural};
use iamtable_engine::Outcome;
use serde::Serialize;

use super::actions::{Level, level};
use super::caller::{Kind, Who};
use super::entry::Access;
use super::text::{SHOWN, blocks, write_assumptions, write_list, write_next};

/// The answer to a [`WhoCan`](crate::WhoCan).
///
/// `Display` gives the report for a terminal. It serialises to the JSON of `iamtable who-can --format json`.
#[derive(Clone, Debug, Serialize)]
pub struct WhoCanReport {
    #[serde(skip)]
    question: String,
    access: Vec<Access>,
    gaps: Vec<String>,
}

impl WhoCanReport {
    pub(super) fn new(question: String, mut access: Vec<Access>, gaps: Vec<String>) -> Self {
        fn order(entry: &Access) -> (bool, Kind, &str, &str, &[Arc<str>]) {
            (!entry.who.is_outsider, entry.who.kind, &entry.who.name, &entry.action, &entry.via)
        }
        access.sort_by(|left, right| order(left).cmp(&order(right)).then_with(|| left.area.cmp(&right.area)));
        // The question may name a resource twice.
        access.dedup_by(|later, earlier| order(later) == order(earlier) && later.area == earlier.area);
        Self { question, access, gaps }
    }

    /// All access that is allowed or may be: outsiders' first, and then by principal and action.
    pub fn access(&self) -> &[Access] {
        &self.access
    }

    /// In sentences, the reasons why others may have access too.
    pub fn gaps(&self) -> impl Iterator<Item = &str> {
        self.gaps.iter().map(String::as_str)
    }

    fn by_principal(&self) -> impl Iterator<Item = &[Access]> {
        self.access.chunk_by(|left, right| left.who == right.who)
    }

    fn write_headline(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let question = Escaped(&self.question);
        if self.access.is_empty() {
            return match self.gaps.is_empty() {
                true => writeln!(f, "Nobody in the estate can do {question}, and no outsider is admitted."),
                false => writeln!(f, "Nobody was found who can do {question}, but not all is known."),
            };
        }
        writeln!(f, "Who can do {question}")?;
        for (label, is_outsider) in [("In the estate:", false), ("    Outsiders:", true)] {
            let principals = || self.by_principal().filter(|entries| entries[0].who.is_outsider == is_outsider);
            let sure = principals().filter(|entries| entries.iter().any(|it| it.outcome() == Outcome::Allowed)).count();
            let counts = match [sure, principals().count() - sure].map(|count| count as u64) {
                [0, 0] if self.gaps.is_empty() => "none".into(),
                [0, 0] => "none was found, but not all is known".into(),
                [sure, 0] => format!("{} can", Plural(sure, "principal")),
                [0, open] => format!("{} may", Plural(open, "principal")),
                [sure, open] => format!("{} can, and {} more may", Plural(sure, "principal"), Number(open)),
            };
            writeln!(f, "  {label}  {counts}")?;
        }
        write_next(f, "           ", &self.access)
    }
}

fn describe(who: &Who) -> String {
    let remark = match who.kind {
        Kind::Anonymous => return "Anyone, without signing in".into(),
        Kind::AnyAccount => return "Any AWS account".into(),
        Kind::AnyService => return "Any AWS service".into(),
        Kind::Account => "the account, and whomever it delegates to",
        Kind::CanonicalUser => "an account, by its canonical id",
        Kind::Provider => "those whom this identity provider vouches for",
        Kind::Service => "a service",
        _ if who.is_outsider => "not in the estate",
        _ => return who.name.to_string(),
    };
    format!("{} ({remark})", who.name)
}

fn describe_actions(actions: &[&str]) -> String {
    if actions.len() <= SHOWN {
        return actions.join(", ");
    }
    let mut levels: BTreeMap<Level, u64> = BTreeMap::new();
    actions.iter().for_each(|action| *levels.entry(level(action)).or_default() += 1);
    let levels: Vec<_> = levels.into_iter().map(|(level, count)| format!("{} {level}", Number(count))).collect();
    format!("{} ({})", Plural(actions.len() as u64, "action"), levels.join(", "))
}

impl Display for WhoCanReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_headline(f)?;
        write_list(f, "Not known", &self.gaps)?;
        // Principals with the same access are shown together.
        let mut groups: HashMap<(bool, String), (usize, Vec<&Who>)> = HashMap::new();
        for (position, entries) in self.by_principal().enumerate() {
            let mut text = String::new();
            for block in blocks(entries) {
                write!(text, "    {}", Escaped(&describe_actions(&block.actions)))?;
                block.write_details(&mut text, " ")?;
            }
            let who = &*entries[0].who;
            groups.entry((who.is_outsider, text)).or_insert((position, Vec::new())).1.push(who);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_unstable_by_key(|(_, (position, _))| *position);
        let mut section = None;
        for ((is_outsider, text), (_, principals)) in groups {
            if section.replace(is_outsider) != Some(is_outsider) {
                writeln!(f, "\n{}", if is_outsider { "Outsiders" } else { "In the estate" })?;
            }
            principals.into_iter().try_for_each(|who| writeln!(f, "  {}", Escaped(&describe(who))))?;
            f.write_str(&text)?;
        }
        write_assumptions(f, &self.access)
    }
}
