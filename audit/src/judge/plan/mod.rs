//! Turns plans into two sets of changes: one that adds to the estate what the plans know of the present, and one that
//! applies them.

mod editor;
mod guardrails;
mod identities;
mod present;
mod resources;
mod roster;
mod work;

use iamtable_compiler::plan::model::Action;
use iamtable_compiler::plan::model_of;
use iamtable_compiler::{Plan, plan};
use iamtable_engine::views::Survey;
use iamtable_engine::{Engine, Estate};

pub use work::Notes;
use work::{Step, Work};

#[derive(Default)]
pub struct Overlay {
    pub before: Estate,
    pub after: Estate,
    pub notes: Notes,
}

impl Overlay {
    /// `members` are the organisation's accounts, if the user listed them.
    pub fn new(given: &Engine, plans: &[Plan], members: &[Box<str>]) -> Self {
        let Some(first) = plans.first() else { return Self::default() };
        let (mut work, mut steps) = (Work::new(given, plan::compiler_of(first)), Vec::new());
        let mut reads_tags = false;
        Survey(given).each_key(|key| reads_tags |= is_resource_tag(key));
        let texts = plans.iter().flat_map(|plan| &model_of(plan).changes).flat_map(|change| &change.after);
        reads_tags |= texts.filter_map(|fact| fact.written()?.1.text()).any(is_resource_tag);
        for plan in plans {
            let full =
                |address: &str| if plans.len() > 1 { format!("{}: {address}", plan.name()) } else { address.into() };
            let model = model_of(plan);
            steps.extend(model.changes.iter().map(|change| Step { address: full(&change.address), change }));
            model.not_understood.iter().for_each(|(address, reason)| work.note(&full(address), reason));
            for address in model.retagged.iter().filter(|_| reads_tags) {
                work.note(&full(address), "its tags change, which a policy may test");
            }
        }
        // Of two addresses that state one policy, the one that changes it lends it its name.
        steps.sort_by_key(|step| step.change.action == Action::Keep);
        for step in &steps {
            step.change.unknowns().iter().for_each(|reason| work.note(&step.address, reason));
        }
        identities::apply(&mut work, &steps);
        let new_buckets = plans.iter().flat_map(|plan| &model_of(plan).new_buckets).map(String::as_str).collect();
        resources::apply(&mut work, &steps, &new_buckets);
        let trees: Vec<_> = plans.iter().map(|plan| &model_of(plan).tree).collect();
        guardrails::apply(&mut work, &steps, &trees, members);
        Self { before: work.before, after: work.after, notes: work.notes }
    }
}

fn is_resource_tag(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    text.contains("resourcetag/") || text.contains("buckettag/")
}
