//! The totals that a record can count towards.

use iamtable_engine::named;

named! {
    /// One of a report's totals.
    #[non_exhaustive]
    Count {
        /// Every record that the filter keeps. It is the sum of the next six.
        Records = "records",
        /// Records that could not be parsed.
        Unreadable = "unreadable",
        /// Records of something other than an API call that IAM authorized.
        Skipped = "skipped",
        /// Calls whose record does not show whether authorization passed.
        NoVerdict = "noVerdict",
        /// Calls that the estate decides as AWS did.
        Agree = "agree",
        /// Calls that the estate decides otherwise.
        Disagree = "disagree",
        /// Calls whose decision depends on something that neither the log nor the estate shows.
        Indeterminate = "indeterminate",
        /// Calls that the log shows as denied.
        Denied = "denied",
        /// Records that the filter left out. They are in no other total.
        Filtered = "filtered",
        /// Files and readers.
        Files = "files",
        /// Files that could not be read to their end.
        UnreadableFiles = "unreadableFiles",
        /// Calls that the proposal denies, and that neither the log nor the estate does.
        NewlyDenied = "newlyDenied",
        /// Calls that the proposal allows, and that neither the log nor the estate does.
        NewlyAllowed = "newlyAllowed",
        /// Calls that the proposal may change, depending on something that neither the log nor the estate shows.
        NewlyIndeterminate = "newlyIndeterminate",
        /// Allow statements and ACL grants that no call relied on, if the audit looked for them.
        UnusedGrants = "unusedGrants",
        /// Reasons why a proposal may break more than the report shows: a statement that met no call, a target that is
        /// in no record, a placeholder left in a draft, logs that could not be read.
        Untested = "untested",
    }
}
