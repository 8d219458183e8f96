//! What qualifies a finding.

use iamtable_engine::named;

named! {
    /// What the audit takes for granted, beside the engine's own assumptions.
    Presumption {
        PlainSessions = "plainSessions",
        OneOrganization = "oneOrganization",
        ActionIsEventName = "actionIsEventName",
        RoleWithoutPath = "roleWithoutPath",
    }
}

named! {
    /// Something other than a changed policy that would explain a denial which the estate allows.
    Remark {
        MissingKey = "missingKey",
        NewRole = "newRole",
        UnloggedHeader = "unloggedHeader",
    }
}
