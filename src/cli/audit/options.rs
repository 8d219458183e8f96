//! The options of `iamtable audit`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use iamtable::audit::Count;
use iamtable::audit::internal::{Changes, Draft, Setup};
use iamtable::{Compiler, Limit, PolicyKind};
use iamtable_compiler::input;

use crate::cli::common::pair;
use crate::cli::common::{Failure, Format};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  Who would a draft SCP break?
    iamtable audit --propose-scp draft.json --html report.html logs/
  What would this Terraform plan break?
    iamtable audit --propose-plan plan.json logs/
  Why was this role denied?
    iamtable audit --estate account.json --principal nightly-export --since 2026-03-01 logs/
  Which grants does nothing use?
    iamtable audit --estate account.json --unused logs/
  Stop a bucket policy in CI if it would deny yesterday's traffic:
    iamtable audit --propose-bucket-policy reports=policy.json --fail-on newly-denied,untested access-logs/")]
pub struct Args {
    /// CloudTrail logs, their exports, and S3 server access logs: files, archives, folders, s3://BUCKET/PREFIX, or -
    /// for standard input
    #[arg(value_name = "LOG", required = true)]
    pub logs: Vec<PathBuf>,
    /// An estate in any supported format. Of several, a later one wins. What it lacks is unknown
    #[arg(long, value_name = "FILE")]
    pub estate: Vec<PathBuf>,
    /// Also list the estate's Allow statements and ACL grants that no call relied on
    #[arg(long, requires = "estate")]
    unused: bool,
    /// Exit with status 1 if there is any of these
    #[arg(long, value_enum, value_name = "KINDS", value_delimiter = ',')]
    pub fail_on: Vec<FailOn>,
    /// Let --fail-on newly-… pass although a plan has changes that are not fully known
    #[arg(long, requires = "fail_on")]
    pub allow_unknown: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Read reports saved with --format json in place of logs, and merge them
    #[arg(long, conflicts_with_all = ["estate", "unused", "events", "max_groups", "ProposalArgs", "SuppliedArgs", "FilterArgs"])]
    pub merge: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    pub format: Format,
    /// Write the report as one page, with a timeline and tables. With an estate it includes --unused
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub html: Option<PathBuf>,
    /// Write the result for each record. With -, the report goes to standard error
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub events: Option<PathBuf>,
    /// The form of the events [default: csv for a name that ends in .csv, else json]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "events", help_heading = "Output")]
    events_format: Option<EventsFormat>,
    /// How many groups each kind of finding may have before it is grouped more coarsely [default: 5000]
    #[arg(long, value_name = "N", help_heading = "Output")]
    pub max_groups: Option<usize>,
    #[command(flatten)]
    pub proposal: ProposalArgs,
    #[command(flatten)]
    pub supplied: SuppliedArgs,
    #[command(flatten)]
    pub filter: FilterArgs,
}

impl Args {
    pub fn setup(&self, compiler: &Compiler) -> Result<Setup, Failure> {
        let Self { filter, supplied, .. } = self;
        let organization = supplied.organization.as_ref().map(|given| match given.split_once('=') {
            Some((id, members)) => (id.into(), members.split(',').map(|member| member.trim().into()).collect()),
            None => (given.clone(), Vec::new()),
        });
        let values = supplied.assume.iter().map(|(key, value)| (key.clone(), Some(value.clone())));
        Ok(Setup {
            since: filter.since.clone(),
            until: filter.until.clone(),
            principals: filter.principal.clone(),
            actions: filter.action.clone(),
            organization,
            assumptions: values.chain(supplied.assume_absent.iter().map(|key| (key.clone(), None))).collect(),
            changes: self.proposal.load(compiler)?,
            unused: self.wants_unused(),
            threads: self.threads,
            max_groups: self.max_groups,
        })
    }

    pub fn events_format(&self) -> EventsFormat {
        let extension = self.events.as_deref().and_then(Path::extension);
        let is_csv = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        self.events_format.unwrap_or(if is_csv { EventsFormat::Csv } else { EventsFormat::Json })
    }

    pub fn wants_unused(&self) -> bool {
        !self.estate.is_empty() && (self.unused || self.html.is_some() || self.fail_on.contains(&FailOn::Unused))
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.events.iter().chain(&self.html).map(PathBuf::as_path)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum EventsFormat {
    Json,
    Csv,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum FailOn {
    Disagree,
    NewlyDenied,
    NewlyAllowed,
    NewlyIndeterminate,
    Indeterminate,
    Denied,
    Unused,
    Unreadable,
    Untested,
}

impl FailOn {
    pub fn counts(self) -> &'static [Count] {
        match self {
            Self::Disagree => &[Count::Disagree],
            Self::NewlyDenied => &[Count::NewlyDenied],
            Self::NewlyAllowed => &[Count::NewlyAllowed],
            Self::NewlyIndeterminate => &[Count::NewlyIndeterminate],
            Self::Indeterminate => &[Count::Indeterminate],
            Self::Denied => &[Count::Denied],
            Self::Unused => &[Count::UnusedGrants],
            Self::Unreadable => &[Count::Unreadable, Count::UnreadableFiles],
            Self::Untested => &[Count::Untested],
        }
    }

    pub fn needs_proposal(self) -> bool {
        matches!(self, Self::NewlyDenied | Self::NewlyAllowed | Self::NewlyIndeterminate | Self::Untested)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Proposal")]
pub struct ProposalArgs {
    /// Also decide each call with this estate laid over the current one
    #[arg(long, value_name = "FILE")]
    proposed: Vec<PathBuf>,
    /// Propose an SCP at the root, or at a unit or an account
    #[arg(long, value_name = "[TARGET=]FILE")]
    propose_scp: Vec<String>,
    /// Propose an RCP at the root, or at a unit or an account
    #[arg(long, value_name = "[TARGET=]FILE")]
    propose_rcp: Vec<String>,
    /// Propose a policy in place of a bucket's own. The bucket is a name or an ARN
    #[arg(long, value_name = "BUCKET=FILE", value_parser = bucket_and_file)]
    propose_bucket_policy: Vec<(String, PathBuf)>,
    /// Propose a Terraform or OpenTofu plan, as `terraform show -json PLAN` prints it
    #[arg(long, value_name = "FILE")]
    propose_plan: Vec<PathBuf>,
}

impl ProposalArgs {
    fn load(&self, compiler: &Compiler) -> Result<Changes, iamtable::Error> {
        let draft = |kind, target: Option<&str>, path: &Path| {
            let text = input::read(path, compiler.limits(), Limit::PolicyBytes)?;
            Ok(Draft {
                kind,
                target: target.map(String::from),
                policy: compiler.policy(&input::name_of(path), &text)?,
                text,
            })
        };
        let guardrail = |kind, argument: &str| {
            let (target, file) = target_and_file(argument);
            draft(kind, target, Path::new(file))
        };
        let scps = self.propose_scp.iter().map(|argument| guardrail(PolicyKind::Scp, argument));
        let rcps = self.propose_rcp.iter().map(|argument| guardrail(PolicyKind::Rcp, argument));
        let buckets =
            self.propose_bucket_policy.iter().map(|(bucket, file)| draft(PolicyKind::Bucket, Some(bucket), file));
        Ok(Changes {
            estates: self.proposed.iter().map(|path| compiler.load(path)).collect::<Result<_, _>>()?,
            plans: self.propose_plan.iter().map(|path| compiler.load_plan(path)).collect::<Result<_, _>>()?,
            drafts: scps.chain(rcps).chain(buckets).collect::<Result<_, iamtable::Error>>()?,
        })
    }
}

fn target_and_file(argument: &str) -> (Option<&str>, &str) {
    match argument.split_once('=') {
        Some((target, file)) if !Path::new(argument).exists() => (Some(target), file),
        _ => (None, argument),
    }
}

fn bucket_and_file(argument: &str) -> Result<(String, PathBuf), &'static str> {
    match argument.split_once('=') {
        None | Some(("", _) | (_, "")) => Err("expected a bucket, \"=\" and a file, as in reports=policy.json"),
        Some((bucket, file)) => Ok((bucket.into(), file.into())),
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "What the logs do not show")]
pub struct SuppliedArgs {
    /// The organisation and its members. Without a list, the account that recorded a call is one
    #[arg(long, value_name = "ID[=ACCOUNT,…]")]
    organization: Option<String>,
    /// Give a context key, or a family such as 'aws:ResourceTag/*', this value wherever it is unknown
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    assume: Vec<(String, String)>,
    /// Take a context key, or a family, to be absent wherever it is unknown
    #[arg(long, value_name = "KEY")]
    assume_absent: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub struct FilterArgs {
    /// Only records at or after this date or time, in UTC unless it has a zone
    #[arg(long, value_name = "TIME")]
    since: Option<String>,
    /// Only records before this date or time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// Only calls by this ARN, role name, user name or account. Takes * and ?, ignores case, and may be repeated
    #[arg(long, value_name = "PATTERN")]
    principal: Vec<String>,
    /// Only calls that need this action or have this event, such as 's3:Put*'. Ignores case, and may be repeated
    #[arg(long, value_name = "PATTERN")]
    action: Vec<String>,
}
