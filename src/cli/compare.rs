//! `iamtable compare`: what does a change open up?

use std::fmt::Display;
use std::path::{Path, PathBuf};

use iamtable::analysis::{Compare, Comparison, PlanComparison};
use iamtable::{Compiler, Engine, Policy, PolicyKind};
use iamtable_compiler::{input, plan};

use super::common::{Failure, Status, load_estates, print, print_json};
use super::validate::kinds;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  iamtable compare old.json new.json
  iamtable compare --type scp old.json new.json
  terraform show -json tfplan | iamtable compare --plan - --format markdown
  iamtable compare --public bucket.json

The status is 1 for new access, a lifted Deny, or an answer that is unknown.")]
pub struct Args {
    /// The policy as it is
    #[arg(required_unless_present_any = ["plan", "public"], requires = "new", conflicts_with_all = ["plan", "public"])]
    old: Option<PathBuf>,
    /// The policy as it would be
    new: Option<PathBuf>,
    /// What the policies are for. The default is identity, resource or trust, as their elements suggest
    #[arg(long = "type", value_name = "TYPE", value_parser = kinds(), conflicts_with = "plan")]
    kind: Option<PolicyKind>,
    /// Give a verdict for each resource of a Terraform or OpenTofu plan, as `terraform show -json PLAN` prints it
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Ask whether anyone can get in whom a resource or trust policy does not name. It takes a plan too
    #[arg(long, value_name = "FILE", num_args = 0..=1)]
    public: Option<Option<PathBuf>>,
    /// An estate with the policies that the plan attaches and does not define, such as AWS's managed ones
    #[arg(long, value_name = "FILE", requires = "plan", conflicts_with = "public")]
    estate: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Markdown,
}

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    let compare = |policies: &[&Policy]| args.kind.map_or_else(|| Compare::of(policies), Compare::new);
    match (args.old.as_ref().zip(args.new.as_ref()), &args.plan, &args.public) {
        (Some((old, new)), ..) => {
            let (old, new) = (compiler.load_policy(old)?, compiler.load_policy(new)?);
            args.format.pair(&compare(&[&old, &new]).run(&old, &new)?)
        }
        (_, Some(path), None) => {
            let estate = Engine::new(load_estates(&compiler, &args.estate)?)?;
            args.format.plan(&PlanComparison::of(&compiler.load_plan(path)?, &estate))
        }
        (_, Some(path), Some(None)) => args.format.plan(&PlanComparison::public(&compiler.load_plan(path)?)),
        (_, None, Some(Some(path))) => public(path, &compiler, compare, args.format),
        _ => Err(Failure::new("give either --public POLICY or --public --plan PLAN")),
    }
}

fn public(
    path: &Path,
    compiler: &Compiler,
    compare: impl Fn(&[&Policy]) -> Compare,
    format: Format,
) -> Result<Status, Failure> {
    let (name, text) = (input::name_of(path), plan::read_text(path, compiler.limits())?);
    match compiler.policy(&name, &text) {
        Ok(policy) => format.pair(&compare(&[&policy]).public(&policy)?),
        Err(_) if text.contains("\"format_version\"") => {
            format.plan(&PlanComparison::public(&compiler.plan(&name, &text)?))
        }
        Err(error) => Err(error.into()),
    }
}

impl Format {
    fn pair(self, found: &Comparison) -> Result<Status, Failure> {
        self.print(found, found.to_markdown(), serde_json::to_string_pretty(found), found.passes())
    }

    fn plan(self, found: &PlanComparison) -> Result<Status, Failure> {
        self.print(found, found.to_markdown(), serde_json::to_string_pretty(found), found.passes())
    }

    fn print(
        self,
        text: impl Display,
        markdown: String,
        json: serde_json::Result<String>,
        passes: bool,
    ) -> Result<Status, Failure> {
        match self {
            Self::Text => print(text),
            Self::Json => print_json(json),
            Self::Markdown => print(markdown),
        }?;
        Ok(if passes { Status::Success } else { Status::Finding })
    }
}
