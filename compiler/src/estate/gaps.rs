//! What a dump names and does not hold. It is unknown, unless another estate defines it.

use iamtable_engine::views::Loading;
use iamtable_engine::{Estate, Policy, PolicyRef, PolicyType};

use crate::error::Error;
use crate::reader::Reader;

/// `place` is where the dump names it.
pub(super) fn managed_policy(reader: &mut Reader, estate: &mut Estate, arn: &str, place: &str) -> Result<(), Error> {
    let warning = format!(
        "{place}: the estate lacks the policy {arn}, so the requests of whoever has it are left open. \
         Add an estate that defines it"
    );
    let policy = reader.unknown(arn, PolicyType::Identity)?;
    Loading(estate).stand_in(warning, |estate| estate.put_policy(arn, policy));
    Ok(())
}

pub(super) fn group(reader: &mut Reader, estate: &mut Estate, arn: &str, place: &str) -> Result<(), Error> {
    let warning = format!(
        "{place}: the estate lacks the group {arn}, so the requests of its members are left open. \
         Add an estate that defines it"
    );
    let policy = PolicyRef::from(reader.unknown(arn, PolicyType::Identity)?);
    Loading(estate).stand_in(warning, |estate| estate.put_group(arn, [policy]));
    Ok(())
}

/// A policy that no other estate can supply by name. `cause` begins with its place.
pub(super) fn unread(
    reader: &mut Reader,
    estate: &mut Estate,
    (name, policy_type): (&str, PolicyType),
    cause: &str,
) -> Result<Policy, Error> {
    Loading(estate).warn(format!("{cause}, so the requests that it bears on are left open"));
    reader.unknown(name, policy_type)
}
