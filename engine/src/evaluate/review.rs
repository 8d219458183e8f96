//! A second look at a decided request, with the same tests as the decision: which statements mattered, and why.

use super::Evaluation;
use super::naming::Naming;
use crate::decision::{Decision, Outcome, PolicyType};
use crate::explanation::StatementReview;
use crate::tables::{Effect, Policy};
use crate::truth::Truth;

/// How many statements an explanation of an implicit deny shows.
const NEAREST: usize = 3;

impl<'a> Evaluation<'a, '_> {
    /// Every policy that bears on the request, in the order of the flow.
    pub(super) fn policies(&self) -> impl Iterator<Item = (PolicyType, &'a Policy)> {
        let typed = |policy_type, policies: &'a [Policy]| policies.iter().map(move |policy| (policy_type, policy));
        let endpoints = self.endpoint_ids().each().filter_map(|id| self.engine.endpoints.get(id));
        let guardrails = &self.caller.home.guardrails;
        (endpoints.flat_map(move |record| typed(PolicyType::Endpoint, &record.policies)))
            .chain(typed(PolicyType::Rcp, self.rcps().1))
            .chain(typed(PolicyType::Scp, &guardrails.denying_scps.policies))
            .chain(guardrails.levels.iter().flat_map(move |level| typed(PolicyType::Scp, &level.policies)))
            .chain(typed(PolicyType::Resource, self.resource_policy()))
            .chain(typed(PolicyType::Resource, self.governing_policy()))
            .chain(typed(PolicyType::Identity, self.identity_policies()))
            .chain(typed(PolicyType::Boundary, self.boundary()))
            .chain(typed(PolicyType::Session, self.request.session_policies))
            .filter(|(policy_type, _)| match policy_type {
                PolicyType::Rcp => self.rcps().0.possibly(),
                PolicyType::Scp => !self.caller.is_service_linked.surely(),
                _ => true,
            })
    }

    pub(crate) fn each_that_may_apply(&self, mut visit: impl FnMut(PolicyType, &'a Policy, usize, Truth)) {
        for (policy_type, policy) in self.policies() {
            self.candidates(&policy.table, &mut |position| {
                let truth = self.applies(&policy.table, &policy.table.statements[position as usize], &Naming::ANY);
                if truth.possibly() {
                    visit(policy_type, policy, position as usize, truth);
                }
            });
        }
    }

    /// Visits each Allow statement and bucket ACL grant that may apply, perhaps more than once.
    pub(crate) fn reliances(&self, visit: &mut dyn FnMut(Reliance<'a>)) {
        self.each_that_may_apply(|policy_type, policy, statement, _| {
            if policy.table.statements[statement].effect == Effect::Allow {
                visit(Reliance::Statement { policy_type, policy, statement });
            }
        });
        if let Some(((acl, needed, fits), record)) = self.bucket_acl().zip(self.target.record) {
            for (position, grant) in acl.grants(self.target.owner).enumerate() {
                if fits.possibly() && self.is_granted(&grant, needed) {
                    visit(Reliance::Grant { bucket: record.name(), position });
                }
            }
        }
    }

    /// The statements that explain the decision, and a remark that none of them can make.
    pub(crate) fn review(&self, decision: &Decision<'a>) -> (Vec<StatementReview>, Option<String>) {
        match (decision.outcome, decision.policy_type, decision.citation) {
            (Outcome::Indeterminate, ..) => self.open_statements(),
            (_, Some(policy_type), Some(cited)) => {
                (vec![self.review_statement(policy_type, cited.policy, cited.statement as usize).1], None)
            }
            (_, _, None) if decision.rule.is_some() => (Vec::new(), self.public_statement(decision)),
            (Outcome::ImplicitDeny, Some(policy_type), _) => self.nearest_statements(policy_type),
            (Outcome::Allowed, Some(PolicyType::Acl), _) => (Vec::new(), self.granting_entry()),
            _ => (Vec::new(), None),
        }
    }

    fn public_statement(&self, decision: &Decision) -> Option<String> {
        let policy =
            self.resource_policy().first().filter(|_| decision.rule == Some(crate::Rule::RestrictPublicBuckets))?;
        let statement = policy.table.facts.public_on_bucket.or(policy.table.facts.public_on_access_point)?;
        Some(format!("Statement {} makes the policy public.", policy.table.sid(statement as usize)))
    }

    fn granting_entry(&self) -> Option<String> {
        let (acl, needed) = match (self.action.traits.kind, self.bucket_acl()) {
            (_, Some((acl, needed, _))) => (acl, needed),
            (crate::action::Kind::OnObject(needed), None) => (self.request.object?.acl, needed?),
            _ => return None,
        };
        acl.grants(self.target.owner).find(|grant| self.is_granted(grant, needed)).map(|it| format!("It grants {it}."))
    }

    fn open_statements(&self) -> (Vec<StatementReview>, Option<String>) {
        let (mut reviews, mut remarks) = (Vec::new(), Vec::new());
        self.each_that_may_apply(|policy_type, policy, statement, truth| {
            // Nobody wrote such a statement, so to show it would mislead.
            if policy.table.statements[statement].stands_for_unknown() {
                let remark = format!("What {policy_type} policy {} says is not known.", policy.name());
                remarks.extend(Some(remark).filter(|remark| !remarks.contains(remark)));
            } else if !truth.surely() && reviews.len() < 2 * NEAREST {
                let (_, review) = self.review_statement(policy_type, policy, statement);
                reviews.extend(Some(review).filter(|review| !reviews.contains(review)));
            }
        });
        (reviews, (!remarks.is_empty()).then(|| remarks.join("\n")))
    }

    fn nearest_statements(&self, lacking: PolicyType) -> (Vec<StatementReview>, Option<String>) {
        let level = self.caller.home.guardrails.levels.iter().find(|level| !self.level_allow(level).possibly());
        let resource_may_grant = lacking == PolicyType::Identity && self.target.in_callers_account.possibly();
        let policies: Vec<_> = match level.filter(|_| lacking == PolicyType::Scp) {
            Some(level) => level.policies.iter().map(|policy| (PolicyType::Scp, policy)).collect(),
            None => {
                let fits =
                    |policy_type| policy_type == lacking || resource_may_grant && policy_type == PolicyType::Resource;
                self.policies().filter(|(policy_type, _)| fits(*policy_type)).collect()
            }
        };
        let mut reviews = Vec::new();
        for &(policy_type, policy) in &policies {
            let allows = policy.table.statements.iter().enumerate().filter(|(_, it)| it.effect == Effect::Allow);
            reviews.extend(allows.map(|(statement, _)| self.review_statement(policy_type, policy, statement)));
        }
        reviews.sort_by_key(|(distance, _)| *distance);
        let delegates = reviews.first().is_some_and(|(distance, _)| *distance == 0) && resource_may_grant;
        let remark = match lacking {
            PolicyType::Scp => level.map(|level| format!("The Allow is lacking at {}.", level.id)),
            PolicyType::Identity if self.caller.record.is_none() => Some("The estate lacks the caller.".into()),
            PolicyType::Identity if delegates => Some("A grant to the account leaves it to identity policies.".into()),
            PolicyType::Acl => Some("A bucket policy cannot grant an object that another account owns.".into()),
            _ if policies.is_empty() => Some(format!("There is no {lacking} policy.")),
            _ => None,
        };
        (reviews.into_iter().take(NEAREST).map(|(_, review)| review).collect(), remark)
    }

    /// Also gives how far the statement is from applying: a wrong action counts most, and a condition least.
    fn review_statement(
        &self,
        policy_type: PolicyType,
        policy: &'a Policy,
        position: usize,
    ) -> (usize, StatementReview) {
        let (table, statement) = (&*policy.table, &policy.table.statements[position]);
        let principal = self.principal_test(table, statement, &Naming::ANY);
        let mut tests = Vec::new();
        tests.extend(table.describe_principal(position).map(|element| (element, principal, 8)));
        tests.push((table.describe_action(position), self.covers_action(table, position).into(), 12));
        tests.extend(
            table.describe_resource(position).map(|element| (element, self.resource_test(table, statement), 6)),
        );
        if !statement.has_resource && !self.resource_test(table, statement).possibly() {
            tests.push(("no Resource, which a key policy needs".into(), Truth::FALSE, 1));
        }
        if let Some(condition) = &statement.condition {
            for ((key, instruction), source) in condition.code.iter().zip(condition.source.lines()) {
                let element = format!("Condition {source} ({})", self.load(key));
                tests.push((element, self.run(condition, key, instruction), 1));
            }
        }
        let distance = tests.iter().filter(|(_, truth, _)| !truth.possibly()).map(|(_, _, weight)| weight).sum();
        let elements = tests
            .into_iter()
            .map(|(text, truth, _)| (text, (truth.surely() || !truth.possibly()).then_some(truth.surely())));
        let review = StatementReview {
            policy_type,
            policy: policy.name().into(),
            statement: table.sid(position).into(),
            is_deny: statement.effect == Effect::Deny,
            elements: elements.collect(),
        };
        (distance, review)
    }
}

/// Something that grants access.
#[derive(Clone, Copy, Debug)]
pub enum Reliance<'a> {
    /// An Allow statement, by position.
    Statement { policy_type: PolicyType, policy: &'a Policy, statement: usize },
    /// A grant, by its position in [`Acl::grants`] of the bucket's ACL.
    Grant { bucket: &'a str, position: usize },
}

/// A statement that applies to a request, or may.
#[derive(Clone, Copy, Debug)]
pub struct Applicable<'a> {
    pub policy_type: PolicyType,
    pub policy: &'a Policy,
    pub statement: usize,
    pub is_deny: bool,
    pub is_sure: bool,
}
