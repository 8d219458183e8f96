//! Conditions and variables that AWS accepts, but that probably do not do what was meant.

use std::sync::LazyLock;

use iamtable_engine::tables::{Effect, Quantifier, glob};

use super::PolicyKind;
use crate::fault::{Code, Faults, nearest, quoted};
use crate::lower::actions::folded;
use crate::policy::crossing::needs_crossing;
use crate::policy::operator::{Clause, Family, clauses};
use crate::policy::{CURRENT_VERSION, Document, Statement, keys};

struct KnownKey {
    /// A star stands for a tag's name or the like.
    name: &'static str,
    pattern: Vec<u8>,
    is_multivalued: bool,
}

static KEYS: LazyLock<Vec<KnownKey>> = LazyLock::new(|| {
    keys::listed()
        .map(|(name, of_type)| KnownKey {
            name,
            pattern: folded(name).collect(),
            is_multivalued: of_type.starts_with("Array"),
        })
        .collect()
});

pub fn check(kind: PolicyKind, document: &Document, statement: &Statement, faults: &mut Faults) {
    let clauses = statement.condition.map(|it| clauses(&it.node, &mut Faults::default())).unwrap_or_default();
    for clause in &clauses {
        let (operator, key) = (clause.operator, clause.entry.key);
        let folded_key = key.to_ascii_lowercase();
        match KEYS.iter().find(|known| glob::matches(&known.pattern, folded_key.as_bytes())) {
            // An identity provider's keys begin with its host name, and no list can have them all.
            None if key.split(':').next().is_some_and(|prefix| prefix.contains('.')) => {}
            None => faults.add(Code::UnknownKey, clause.entry.key_at, describe_unknown(key)),
            Some(known)
                if known.is_multivalued
                    && operator.quantifier == Quantifier::Single
                    && operator.family != Family::Null =>
            {
                let message = format!(
                    "{key} can have several values, on which {} is false; use ForAnyValue or ForAllValues",
                    clause.block.key
                );
                faults.add(Code::MultivaluedKey, clause.entry.key_at, message);
            }
            Some(_) => {}
        }
        if operator.quantifier == Quantifier::All
            && statement.effect == Effect::Allow
            && !clauses.iter().any(|it| requires(it, key))
        {
            let message = format!(
                "ForAllValues holds when the request lacks the key; add \"Null\": {{{}: \"false\"}}",
                quoted(key)
            );
            faults.add(Code::UnguardedForAllValues, clause.entry.key_at, message);
        }
        for value in clause.values().iter().filter(|_| operator.family == Family::Arn) {
            if let Some(arn) = value.as_str().filter(|arn| needs_crossing(arn, document.has_variables())) {
                let message = format!(
                    "{} lacks a part of the ARN, and matches no real one: under {} a * never runs past a colon",
                    quoted(arn),
                    clause.block.key
                );
                faults.add(Code::WildcardCrossesColon, value.at, message);
            }
        }
        if operator.family == Family::Binary && operator.negated {
            faults.add(
                Code::NonstandardOperator,
                clause.block.key_at,
                "S3-compatible servers have BinaryNotEquals, but AWS does not",
            );
        }
    }
    // The other kinds have an error for the version already.
    if !document.has_variables() && !matches!(kind, PolicyKind::Identity | PolicyKind::Scp | PolicyKind::Rcp) {
        let resources = statement.resource.iter().flat_map(|element| element.member.node.one_or_many());
        let values = resources.chain(clauses.iter().flat_map(Clause::values));
        for value in values.filter(|value| value.as_str().is_some_and(|text| text.contains("${"))) {
            faults.add(
                Code::NoEffect,
                value.at,
                format!("a variable is plain text without \"Version\": \"{CURRENT_VERSION}\""),
            );
        }
    }
}

/// Whether the clause fails for a request that lacks `key`.
fn requires(clause: &Clause, key: &str) -> bool {
    let says_present =
        || clause.values().iter().all(|value| value.scalar("").is_ok_and(|it| it.eq_ignore_ascii_case("false")));
    clause.is_about(key) && !clause.operator.if_absent() && (clause.operator.family != Family::Null || says_present())
}

fn describe_unknown(key: &str) -> String {
    let (family, tag) = key.split_at(key.find('/').map_or(key.len(), |slash| slash + 1));
    let meant = nearest(family, KEYS.iter().map(|known| known.name.trim_end_matches('*')));
    let hint = meant.map(|meant| format!("; did you mean {}?", quoted(&format!("{meant}{tag}")))).unwrap_or_default();
    format!("{} is no known condition key{hint}", quoted(key))
}
