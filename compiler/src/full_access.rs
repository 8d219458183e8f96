//! The policy that allows everything.

use std::sync::LazyLock;

use iamtable_engine::Policy;

use crate::compiler::Compiler;

/// For a side or a caller that nothing limits. It always compiles.
pub fn policy() -> Option<Policy> {
    const TEXT: &str = r#"{"Statement": {"Sid": "FullAccess", "Effect": "Allow", "Action": "*", "Resource": "*"}}"#;
    static POLICY: LazyLock<Option<Policy>> = LazyLock::new(|| Compiler::new().policy("(no limit)", TEXT).ok());
    POLICY.clone()
}
