//! Who counts as an outsider to a resource policy: a request that matches none of the fixed names that the policy trusts.

use iamtable_engine::tables::glob::{self, COLON, VARIABLE};
use iamtable_engine::tables::{Condition, Instruction, Key, NamedKind, Pattern, Quantifier, Slot, Span, Test};
use iamtable_engine::views::PolicyTable;

use super::side::Side;
use crate::solver::{Encoder, Formula};

/// How much of a value must be fixed for it to name someone.
#[derive(Clone, Copy)]
enum Fixed {
    Whole,
    /// As far as the first of these characters.
    UpTo(&'static str),
    /// The account, or the bucket.
    Arn,
    /// The owner in a token's subject, such as `repo:OWNER/` or `organization:NAME:`.
    Subject,
}

/// The keys whose values an outsider cannot choose. They extend those of S3's Block Public Access.
const TRUSTED_KEYS: [(&str, Fixed); 23] = [
    ("aws:PrincipalAccount", Fixed::Whole),
    ("aws:PrincipalArn", Fixed::Arn),
    ("aws:PrincipalOrgID", Fixed::Whole),
    ("aws:PrincipalOrgMasterAccountId", Fixed::Whole),
    ("aws:PrincipalOrgPaths", Fixed::UpTo("/")),
    ("aws:PrincipalServiceName", Fixed::Whole),
    ("aws:PrincipalServiceNamesList", Fixed::Whole),
    ("aws:SourceAccount", Fixed::Whole),
    ("aws:SourceArn", Fixed::Arn),
    ("aws:SourceOrgID", Fixed::Whole),
    ("aws:SourceOrgPaths", Fixed::UpTo("/")),
    ("aws:SourceOwner", Fixed::Whole),
    ("aws:SourceVpc", Fixed::Whole),
    ("aws:SourceVpcArn", Fixed::Arn),
    ("aws:SourceVpce", Fixed::Whole),
    ("aws:VpceAccount", Fixed::Whole),
    ("aws:VpceOrgID", Fixed::Whole),
    ("aws:VpceOrgPaths", Fixed::UpTo("/")),
    ("aws:userid", Fixed::UpTo(":")),
    ("kms:CallerAccount", Fixed::Whole),
    ("lambda:EventSourceToken", Fixed::Whole),
    ("s3:DataAccessPointAccount", Fixed::Whole),
    ("s3:DataAccessPointArn", Fixed::Arn),
];

const COGNITO: &str = "cognito-identity.amazonaws.com";

/// The issuers from which anyone can get a token, and the claims that tie one to a customer.
const SHARED_ISSUERS: [(&str, &[&str]); 19] = [
    ("accounts.google.com", &["aud", "sub"]),
    ("agent.buildkite.com", &["sub"]),
    ("api.pulumi.com/oidc", &["aud", "sub"]),
    ("app.terraform.io", &["sub"]),
    (COGNITO, &["aud", "sub"]),
    ("gitlab.com", &["sub", "namespace_id", "project_id"]),
    ("graph.facebook.com", &["app_id", "id"]),
    ("oidc-configuration.audit-log.githubusercontent.com", &["sub"]),
    ("oidc.codefresh.io", &["sub"]),
    ("oidc.op1.openshiftapps.com/2f785sojlpb85i7402pk3qogugim5nfb", &["sub"]),
    ("oidc.vercel.com", &["aud", "sub"]),
    ("proidc.upbound.io", &["sub"]),
    ("sandboxes.cloud", &["aud"]),
    ("scalr.io", &["sub"]),
    ("studio.datachain.ai/api", &["sub"]),
    (
        "token.actions.githubusercontent.com",
        &["sub", "job_workflow_ref", "repository", "repository_id", "repository_owner_id"],
    ),
    ("tokens.cloud.shisho.dev", &["sub"]),
    ("vstoken.actions.githubusercontent.com", &["sub"]),
    ("www.amazon.com", &["app_id", "sub", "user_id"]),
];

/// Whether it names the guests of an identity pool, who need only the pool's id.
fn admits_guests(condition: &Condition) -> bool {
    condition.code.iter().any(|(key, instruction)| {
        let Test::String(pattern) = &instruction.test else { return false };
        let is_guest = |member: &Pattern| glob::matches(condition.patterns.glob(*member), b"unauthenticated");
        key.name.eq_ignore_ascii_case(&format!("{COGNITO}:amr"))
            && !instruction.negated
            && condition.patterns.members(pattern).iter().any(is_guest)
    })
}

fn how_fixed(key: &Key) -> Option<Fixed> {
    let is_claim = |(issuer, claims): &(&str, &[&str])| {
        key.name.rsplit_once(':').is_some_and(|(own, claim)| {
            own.trim_end_matches('/').eq_ignore_ascii_case(issuer)
                && claims.iter().any(|it| it.eq_ignore_ascii_case(claim))
        })
    };
    let listed = TRUSTED_KEYS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&key.name));
    listed.map(|(_, fixed)| *fixed).or(SHARED_ISSUERS.iter().any(is_claim).then_some(Fixed::Subject))
}

impl Fixed {
    fn is_met_by(self, pattern: &[u8]) -> bool {
        let is_literal = |text: &[u8]| glob::literal_length(text) == text.len();
        let start = &pattern[..glob::literal_length(pattern)];
        let parts: Vec<_> = pattern.splitn(6, |byte| matches!(*byte, b':' | COLON)).collect();
        match (self, &parts[..]) {
            _ if pattern == b"anonymous" => false,
            _ if is_literal(pattern) => true,
            (Self::UpTo(ends), _) => start.iter().any(|byte| ends.as_bytes().contains(byte)),
            (Self::Subject, _) => start.contains(&b'/') || start.iter().filter(|byte| **byte == b':').count() > 1,
            (Self::Arn, [_, _, b"s3", _, b"", name]) => {
                name[..glob::literal_length(name)].contains(&b'/') || is_literal(name)
            }
            (Self::Arn, [head @ .., account, _]) if head.len() == 4 => !account.is_empty() && is_literal(account),
            _ => false,
        }
    }
}

/// The pattern with each variable that stands for the resource's own account or organisation as fixed text.
fn with_own_variables(condition: &Condition, member: Pattern) -> Vec<u8> {
    let Pattern::Template(position) = member else { return condition.patterns.glob(member).into() };
    let mut variables = condition.patterns.template(position).variables.iter();
    let mut is_own = || {
        variables.next().is_some_and(|it| {
            matches!(it.key.slot, Slot::ResourceAccount | Slot::S3ResourceAccount | Slot::ResourceOrgId)
        })
    };
    condition
        .patterns
        .glob(member)
        .iter()
        .map(|byte| if *byte == VARIABLE && is_own() { b'0' } else { *byte })
        .collect()
}

/// A test for each of the instruction's values that names someone.
fn trusted(condition: &Condition, key: &Key, test: &Test) -> Vec<Test> {
    let (pattern, rebuilt): (_, fn(Pattern) -> Test) = match test {
        Test::Address(span) if key.name.eq_ignore_ascii_case("aws:SourceIp") => {
            let networks = (span.start..).zip(span.of(&condition.constants().networks));
            let narrow = networks.filter(|(_, it)| it.prefix_length >= if it.first.is_v6 { 32 } else { 8 });
            return narrow.map(|(start, _)| Test::Address(Span { start, length: 1 })).collect();
        }
        Test::String(pattern) => (pattern, Test::String),
        Test::StringIgnoringCase(pattern) => (pattern, Test::StringIgnoringCase),
        Test::Arn(pattern) => (pattern, Test::Arn),
        _ => return Vec::new(),
    };
    let is_open_pool = key.name.eq_ignore_ascii_case(&format!("{COGNITO}:aud")) && admits_guests(condition);
    let Some(fixed) = how_fixed(key).filter(|_| !is_open_pool) else { return Vec::new() };
    let members = condition.patterns.members(pattern).iter();
    members.filter(|member| fixed.is_met_by(&with_own_variables(condition, **member))).map(|it| rebuilt(*it)).collect()
}

pub fn outsider(encoder: &mut Encoder, side: &Side) -> Formula {
    let mut ties = Vec::new();
    for table in side.policies.iter().map(PolicyTable::of) {
        for named in &table.named {
            let name = table.text(named.name);
            let issuer = name.split_once(":oidc-provider/").map_or(&*name, |(_, issuer)| issuer).trim_end_matches('/');
            if named.kind != NamedKind::Provider
                || SHARED_ISSUERS.iter().all(|(shared, _)| !shared.eq_ignore_ascii_case(issuer))
            {
                ties.push(encoder.names_caller(table, *named));
            }
        }
        for condition in table.statements.iter().filter_map(|statement| statement.condition.as_deref()) {
            for (key, own) in condition.code.iter().filter(|(_, it)| !matches!(it.quantifier, Quantifier::Present(_))) {
                let quantifier = if own.quantifier == Quantifier::Single { own.quantifier } else { Quantifier::Any };
                for test in trusted(condition, key, &own.test) {
                    ties.push(encoder.instruction(
                        condition,
                        key,
                        &Instruction { test, quantifier, negated: false, if_absent: false },
                    ));
                }
            }
        }
    }
    !encoder.formulas.or(ties)
}
