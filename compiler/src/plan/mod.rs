//! Terraform's and OpenTofu's plans, as `show -json` prints them.

mod address;
mod check;
mod documents;
mod facts;
mod instances;
pub mod model;
mod names;
pub mod partial;
mod providers;
mod read;
mod references;
mod text;
mod types;
mod value;

use std::path::Path;
use std::sync::Arc;

use bumpalo::Bump;

pub use check::{PlanFinding, finding_json};
pub use text::read as read_text;

use crate::compiler::Compiler;
use crate::error::{Error, Source};
use crate::limits::Limits;
use crate::{input, json};

/// What a Terraform or OpenTofu plan changes about access. [`Compiler::load_plan`] reads one.
///
/// ```
/// let plan = iamtable::Compiler::new().load_plan(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/plan.json"))?;
/// let unknown: Vec<_> = plan.validate().into_iter().filter(|finding| finding.is_unknown()).collect();
/// assert_eq!(unknown[0].address(), "aws_sqs_queue_policy.orders");
/// # Ok::<(), iamtable::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    name: Arc<str>,
    model: Arc<model::Model>,
    limits: Limits,
}

impl Plan {
    /// The name of its file or text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The findings in each policy that the plan writes, what it knows only after apply, and the changes that bear on
    /// access and are not evaluated.
    pub fn validate(&self) -> Vec<PlanFinding> {
        check::findings(&self.model, &self.limits)
    }
}

pub fn model_of(plan: &Plan) -> &model::Model {
    &plan.model
}

/// For the plan's documents.
pub fn compiler_of(plan: &Plan) -> Compiler {
    Compiler::with_limits(plan.limits)
}

/// The findings in its policies, as lines for an audit to warn with.
pub fn warnings(plan: &Plan) -> impl Iterator<Item = String> {
    let findings = plan.validate().into_iter().filter(|it| it.document().is_some());
    findings.map(|it| format!("{}: {}: {}", plan.name, it.address(), crate::validate::as_warning(it.finding())))
}

impl Compiler {
    /// Reads the output of `terraform show -json PLAN`, or of `tofu`. Errors cite it by `name`.
    pub fn plan(&self, name: &str, text: &str) -> Result<Plan, Error> {
        let (arena, text) = (Bump::new(), text::isolate(text).map_err(|cause| Error::in_file(name, cause))?);
        let source = Source::new(name, &text);
        let root = &*arena.alloc(source.locate(json::parse(&arena, &text, self.limits()))?);
        source.locate(text::check(root))?;
        Ok(Plan { name: name.into(), model: source.locate(read::model(root))?.into(), limits: *self.limits() })
    }

    /// The same from a file.
    pub fn load_plan(&self, path: impl AsRef<Path>) -> Result<Plan, Error> {
        self.plan(&input::name_of(path.as_ref()), &read_text(path.as_ref(), self.limits())?)
    }
}
