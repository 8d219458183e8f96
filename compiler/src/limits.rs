//! Bounds on input, so that a wrong or hostile file is refused before it exhausts the machine.

use iamtable_engine::estate::DEEPEST_TREE;
use iamtable_engine::named;

named! {
    /// One bound on input. Every default is far above what AWS itself takes or writes.
    #[non_exhaustive]
    Limit {
        /// The bytes of one policy. The default is 16 MiB.
        PolicyBytes = "policy-bytes",
        /// The bytes of an estate or a file of cases, once decompressed. The default is 512 MiB, and the most 4 GiB.
        FileBytes = "file-bytes",
        /// The bytes of one log record. The default is 16 MiB.
        RecordBytes = "record-bytes",
        /// The bytes of one request, or of one line of an access log. The default is 4 MiB.
        LineBytes = "line-bytes",
        /// The bytes that one compressed file may grow to. The default is 64 GiB.
        DecompressedBytes = "decompressed-bytes",
        /// How many times its own size a compressed file may grow to, beyond 32 MiB. The default is 500.
        Expansion = "expansion",
        /// The levels of lists and objects in JSON. The default is 100, and the most 126.
        Nesting = "nesting",
        /// The levels of an organisation below its root. The default is 32, and the most 56.
        OrganizationDepth = "organization-depth",
        /// The actions, resources, principals and condition values of one statement. The default is 100,000.
        StatementPatterns = "statement-patterns",
        /// The actions of one policy that have a wildcard in their service, other than `*`. The default is 1,000.
        ServiceWildcards = "service-wildcards",
        /// The context values and session tags of one request. The default is 10,000.
        ContextValues = "context-values",
    }
}

impl Limit {
    fn default_value(self) -> u64 {
        match self {
            Self::PolicyBytes | Self::RecordBytes => 16 << 20,
            Self::FileBytes => 512 << 20,
            Self::LineBytes => 4 << 20,
            Self::DecompressedBytes => 64 << 30,
            Self::Expansion => 500,
            Self::Nesting => 100,
            Self::OrganizationDepth => 32,
            Self::StatementPatterns => 100_000,
            Self::ServiceWildcards => 1000,
            Self::ContextValues => 10_000,
        }
    }

    /// Positions in a text have 32 bits, and trees are walked on the stack.
    fn most(self) -> u64 {
        match self {
            Self::FileBytes | Self::PolicyBytes => u32::MAX.into(),
            Self::Nesting => 126,
            Self::OrganizationDepth => DEEPEST_TREE as u64,
            _ => u64::MAX,
        }
    }
}

/// A value for each [`Limit`].
///
/// ```
/// use iamtable::{Compiler, Limit, Limits};
///
/// let compiler = Compiler::with_limits(Limits::new().with(Limit::PolicyBytes, 20 << 10));
/// assert!(compiler.policy("large", &" ".repeat(1 << 20)).unwrap_err().message().contains("policy-bytes"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|position| Limit::ALL[position].default_value()))
    }
}

impl Limits {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Changes one limit. A value above the most that it takes counts as that most.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value.min(limit.most());
        self
    }

    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }
}

/// The end of every message about a limit, as in "the policy is {}".
pub fn over(limits: &Limits, limit: Limit) -> String {
    format!("over the limit {limit}={}", limits.get(limit))
}

/// Refuses a `count` above the limit, with a message about `what`.
pub fn check(limits: &Limits, limit: Limit, count: usize, what: &str) -> Result<(), String> {
    if count as u64 <= limits.get(limit) { Ok(()) } else { Err(format!("{what} is {}", over(limits, limit))) }
}

/// The name of every limit, for messages.
pub fn names() -> String {
    Limit::ALL.iter().map(|limit| limit.as_str()).collect::<Vec<_>>().join(", ")
}

/// The limit that a user names, if it can take the value.
pub fn setting(name: &str, value: u64) -> Result<Limit, String> {
    match Limit::from_name(name).ok_or_else(|| format!("the limits are {}", names()))? {
        limit if limit.most() < value => Err(format!("{limit} can be {} at most", limit.most())),
        limit => Ok(limit),
    }
}
