//! A proposed policy, with a warning for each way in which it may do less than its author thinks.

use std::path::Path;

use iamtable::{Compiler, Limit, Plan, Policy, PolicyKind};
use iamtable_compiler::{input, plan, validate};
use iamtable_engine::inspect;
use iamtable_engine::tables::Sought;

use crate::cli::common::{Failure, warn};

pub fn load(compiler: &Compiler, path: &Path, kind: PolicyKind, bucket: Option<&str>) -> Result<Policy, Failure> {
    let (name, file) = (input::name_of(path), input::read(path, compiler.limits(), Limit::PolicyBytes)?);
    let policy = compiler.policy(&name, &file)?;
    let text = validate::policy_text(&file, compiler.limits());
    let findings = match bucket.and_then(|bucket| bucket.trim_end_matches('/').rsplit([':', '/']).next()) {
        Some(bucket) => compiler.validate_bucket_policy(bucket, &text),
        None => compiler.validate(kind, &text),
    };
    for finding in findings {
        let verdict = if finding.is_error() { "AWS would refuse this: " } else { "" };
        warn(format!("{name}:{}:{}: {verdict}{}", finding.line(), finding.column(), finding.message()));
    }
    let facts = &inspect::table(&policy).facts;
    if kind == PolicyKind::Scp && facts.filter.has(Sought::Allow) && !facts.allows_all {
        warn(format!(
            "{name}: this SCP is added beside those in force, so its Allow statements restrict nothing. \
             To replace an SCP, use --proposed"
        ));
    }
    Ok(policy)
}

/// The report lists what is unknown, so only the findings in policies are warned of.
pub fn load_plan(compiler: &Compiler, path: &Path) -> Result<Plan, Failure> {
    let plan = compiler.load_plan(path)?;
    plan::warnings(&plan).for_each(warn);
    Ok(plan)
}
