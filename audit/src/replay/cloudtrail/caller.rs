//! From `userIdentity` to the caller.

use iamtable_engine::arn::is_account_id;

use crate::format::Field;
use crate::format::cloudtrail::Record;
use crate::replay::caller::{Caller, CallerKind};

pub fn identify<'a>(record: &Record<'a>) -> Option<Caller<'a>> {
    let identity = &record.identity;
    let named =
        |kind, name: &'a str| (name.contains('.') || name.starts_with("arn:")).then(|| Caller::new(kind, name, ""));
    match identity.kind {
        "AWSService" => return named(CallerKind::Service, identity.invoked_by),
        "WebIdentityUser" => return named(CallerKind::Provider, identity.provider),
        // Its `identityProvider` is a hash, which no trust policy names.
        "SAMLUser" => return named(CallerKind::Provider, record.parameters.text("principalArn")?),
        "Directory" => return None,
        _ if matches!(identity.account, "anonymous" | "ANONYMOUS_PRINCIPAL") => return Some(Caller::ANONYMOUS),
        _ => {}
    }

    let Some(caller) = Caller::of_arn(identity.arn) else {
        // With `invokedBy` and no type, the account may be only the one that a service acted for.
        let is_direct = identity.invoked_by.is_empty() && record.shows(Field::InvokedBy);
        let is_callers = is_account_id(identity.account) && (is_direct || !identity.kind.is_empty());
        return is_callers.then(|| Caller::new(CallerKind::Unidentified, identity.account, identity.account));
    };
    let may_be_session = identity.session.is_some() || !record.shows(Field::Created);
    if caller.kind == CallerKind::Root && may_be_session && !record.shows(Field::AssumedRoot) {
        return Some(Caller { has_session_policies: true, ..caller });
    }
    let Some(session) = &identity.session else { return Some(caller) };
    Some(match caller.kind {
        // AssumeRoot always comes with a task policy.
        CallerKind::Root => Caller { has_session_policies: session.assumed_root == "true", ..caller },
        CallerKind::RoleSession | CallerKind::FederatedUser if !session.issuer.is_empty() => {
            Caller { issuer: Some(session.issuer), ..caller }
        }
        _ => caller,
    })
}
