//! Whether a statement is public in the sense of S3's Block Public Access.

use iamtable_engine::tables::{Quantifier, UNKNOWN_CONTENT};
use iamtable_engine::values::address::Network;

use crate::policy::operator::{Clause, Family, Operator};

/// The keys whose fixed values tie a grant to known callers.
const TYING_KEYS: [&str; 13] = [
    "aws:PrincipalOrgID",
    "aws:PrincipalAccount",
    "aws:PrincipalArn",
    "aws:PrincipalOrgPaths",
    "aws:SourceArn",
    "aws:SourceVpc",
    "aws:SourceVpce",
    "aws:SourceOwner",
    "aws:SourceAccount",
    "aws:SourceOrgID",
    "aws:userid",
    "s3:DataAccessPointAccount",
    "s3:DataAccessPointArn",
];

fn is_fixed(value: &str) -> bool {
    !value.contains(['*', '?']) && !value.contains("${")
}

fn is_narrow(value: &str) -> bool {
    Network::parse(value).is_some_and(|network| network.prefix_length >= if network.first.is_v6 { 32 } else { 8 })
}

fn has_fixed_account(value: &str) -> bool {
    value.match_indices(':').nth(4).is_some_and(|(end, _)| is_fixed(&value[..end])) && !value.contains("${")
}

fn needs_a_match(operator: Operator) -> bool {
    !operator.negated && !operator.if_exists && operator.quantifier != Quantifier::All
}

/// Whether a clause ties a grant by a key that S3 does not have.
pub fn ties_in_other_service(clause: &Clause) -> bool {
    ["kms:CallerAccount", "sns:Endpoint", "lambda:EventSourceToken"].iter().any(|key| clause.is_about(key))
        && needs_a_match(clause.operator)
        && clause.operator.family != Family::Null
        && clause.values().iter().all(|value| value.scalar("").is_ok_and(is_fixed))
}

/// Whether a clause keeps a grant to everyone from being public, in a bucket's policy or else in an access point's.
pub fn ties(clause: &Clause, on_bucket: bool) -> bool {
    let operator = clause.operator;
    if !needs_a_match(operator) {
        return false;
    }
    // Whether unknown content is public is not known either, so it must not shut anyone out for sure.
    if clause.entry.key.starts_with(UNKNOWN_CONTENT) {
        return true;
    }
    let all = |test: fn(&str) -> bool| clause.values().iter().all(|value| value.scalar("").is_ok_and(test));
    match operator.family {
        Family::Address => clause.is_about("aws:SourceIp") && all(is_narrow),
        Family::Equals | Family::EqualsIgnoreCase | Family::Like | Family::Arn => {
            if on_bucket && clause.is_about("s3:DataAccessPointArn") && all(has_fixed_account) {
                return true;
            }
            // A short ARN pattern is padded with wildcards.
            let is_whole = operator.family != Family::Arn || all(|value| value.matches(':').count() >= 5);
            TYING_KEYS.iter().any(|key| clause.is_about(key)) && all(is_fixed) && is_whole
        }
        _ => false,
    }
}
