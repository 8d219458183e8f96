//! `iamtable validate`: would AWS accept this policy?

use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use iamtable::{Compiler, Finding, Limit, PolicyKind};
use iamtable_compiler::output::finding_json;
use iamtable_compiler::{input, plan, validate};
use serde_json::json;

use super::common::{Failure, Format, Status, print, print_json};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  iamtable validate --type identity policies/*.json
  aws s3api get-bucket-policy --bucket reports | iamtable validate --type bucket --bucket reports -
  terraform show -json tfplan | iamtable validate --plan -

Errors give status 1, and so does what a plan knows only after apply.")]
pub struct Args {
    /// What the policies are for
    #[arg(long = "type", value_name = "TYPE", value_parser = kinds(), required_unless_present = "plan")]
    kind: Option<PolicyKind>,
    /// The bucket that a bucket policy is for. The default is the first that it names
    #[arg(long, value_name = "NAME")]
    bucket: Option<String>,
    /// Policies, or the output of AWS commands that return one
    #[arg(required_unless_present = "plan", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check the policies that a Terraform or OpenTofu plan writes, as `terraform show -json PLAN` prints it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["kind", "bucket", "files"])]
    plan: Vec<PathBuf>,
    /// Pass although part of the plan is known only after apply
    #[arg(long, conflicts_with = "kind")]
    allow_unknown: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn kinds() -> impl TypedValueParser<Value = PolicyKind> {
    let names = PossibleValuesParser::new(PolicyKind::ALL.iter().map(|kind| kind.as_str()));
    names.try_map(|name| PolicyKind::from_name(&name).ok_or("no such type"))
}

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    let Some(kind) = args.kind else { return check_plans(&args, &compiler) };
    if args.bucket.is_some() && kind != PolicyKind::Bucket {
        return Err(Failure::new("--bucket goes only with --type bucket"));
    }
    let (mut errors, mut reported, mut unreadable) = (0, Vec::new(), Vec::new());
    for path in &args.files {
        let file = input::read(path, compiler.limits(), Limit::PolicyBytes);
        let Ok(file) = file.map_err(|error| unreadable.push(error.to_string())) else { continue };
        let (name, text) = (input::name_of(path), validate::policy_text(&file, compiler.limits()));
        let findings = match &args.bucket {
            Some(bucket) => compiler.validate_bucket_policy(bucket, &text),
            None => compiler.validate(kind, &text),
        };
        for finding in findings {
            errors += usize::from(finding.is_error());
            if args.format == Format::Text {
                print(render(&name, &text, &finding) + "\n")?;
            }
            let mut entry = finding_json(&finding);
            entry["file"] = json!(name);
            reported.push(entry);
        }
    }
    let (files, warnings) = (args.files.len() - unreadable.len(), reported.len() - errors);
    match args.format {
        Format::Text => {
            print(format!("{}: {}, {}", count(files, "file"), count(errors, "error"), count(warnings, "warning")))?
        }
        Format::Json => {
            let report = json!({ "files": files, "errors": errors, "warnings": warnings, "findings": reported });
            print_json(serde_json::to_string_pretty(&report))?;
        }
    }
    match (&unreadable[..], errors) {
        ([], 0) => Ok(Status::Success),
        ([], _) => Ok(Status::Finding),
        _ => Err(Failure::new(unreadable.join("\n"))),
    }
}

fn check_plans(args: &Args, compiler: &Compiler) -> Result<Status, Failure> {
    let (mut policies, mut reported) = (0, Vec::new());
    for plan in args.plan.iter().map(|path| compiler.load_plan(path)).collect::<Result<Vec<_>, _>>()? {
        let written = plan::model_of(&plan).changes.iter().flat_map(|change| change.added());
        policies += written.filter(|fact| fact.written().is_some_and(|(_, it)| it.text().is_some())).count();
        for found in plan.validate() {
            let (finding, mut entry) = (found.finding(), plan::finding_json(&found));
            let place = if args.plan.len() > 1 {
                format!("{}: {}", plan.name(), found.address())
            } else {
                found.address().into()
            };
            match (args.format, found.document()) {
                (Format::Json, _) => {}
                (_, Some(text)) => print(render(&place, text, finding) + "\n")?,
                _ => print(format!("{}[{}]: {}\n --> {place}\n", found.severity(), finding.code(), finding.message()))?,
            }
            entry["file"] = json!(plan.name());
            reported.push(entry);
        }
    }
    let [errors, warnings, unknown] =
        ["error", "warning", "unknown"].map(|severity| reported.iter().filter(|it| it["severity"] == severity).count());
    let is_open = unknown > 0 && !args.allow_unknown;
    match args.format {
        Format::Text => {
            let checked = if policies == 1 { "1 policy".into() } else { format!("{policies} policies") };
            print(format!("{checked}: {}, {}, {unknown} unknown", count(errors, "error"), count(warnings, "warning")))?;
            if is_open && errors == 0 {
                print("What is unknown was not checked. To pass all the same, add --allow-unknown")?;
            }
        }
        Format::Json => print_json(serde_json::to_string_pretty(&json!({
            "files": args.plan.len(), "policies": policies, "errors": errors, "warnings": warnings, "unknown": unknown,
            "findings": reported,
        })))?,
    }
    Ok(if errors > 0 || is_open { Status::Finding } else { Status::Success })
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn render(name: &str, text: &str, finding: &Finding) -> String {
    let level = if finding.is_error() { Level::ERROR } else { Level::WARNING };
    let snippet = Snippet::source(text).path(name).annotation(AnnotationKind::Primary.span(finding.span()));
    Renderer::plain().render(&[level.primary_title(finding.message()).id(finding.code()).element(snippet)])
}
