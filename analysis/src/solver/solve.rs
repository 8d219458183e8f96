//! The loop between the SAT solver and the search for values.

use std::rc::Rc;

use batsat::{BasicCallbacks, BasicSolver, Lit, SolverInterface, SolverOpts, lbool};
use hashbrown::{HashMap, HashSet};

use super::atom::{Atom, Field, Flag, KeyId, Kind};
use super::budget::{Budget, FORMULA_PARTS, Spent};
use super::encode::Encoder;
use super::formula::{Formula, Formulas, Node};
use super::text::{Search, any_value};
use super::theory::{self, Judgement, Values};

/// After so many choices that could be neither met nor refuted, more are unlikely to help.
const MOST_UNSURE: usize = 24;

/// The part of a request that makes a formula hold. All else is free.
#[derive(Debug)]
pub struct Example {
    values: Values,
    /// Those that must be set.
    flags: Vec<Flag>,
    pub context: Vec<(String, String)>,
    /// The tests that it relies on.
    pub choice: Formula,
}

impl Example {
    pub fn get(&self, field: Field) -> Option<&str> {
        self.values.get(&field).map(String::as_str)
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.flags.contains(&flag)
    }

    pub fn caller_kind(&self) -> Option<Kind> {
        self.flags.iter().find_map(|flag| if let Flag::CallerIs(kind) = flag { Some(*kind) } else { None })
    }
}

#[derive(Clone, Debug)]
pub enum Answer {
    Never,
    Example(Rc<Example>),
    /// With the reason.
    Unsure(Rc<str>),
}

pub struct Solver {
    pub encoder: Encoder,
    search: Search,
    answers: HashMap<Formula, Answer>,
    /// The conflicts found so far, each under its highest atom.
    lemmas: HashMap<Formula, Vec<Vec<Formula>>>,
}

impl Solver {
    pub fn new(encoder: Encoder, budget: Budget) -> Self {
        Self { encoder, search: Search::new(budget), answers: HashMap::new(), lemmas: HashMap::new() }
    }

    pub fn check_budget(&self) -> Result<(), Spent> {
        self.search.budget.check()?;
        if self.encoder.formulas.parts() > FORMULA_PARTS { Err(Spent::Memory) } else { Ok(()) }
    }

    pub fn solve(&mut self, formula: Formula) -> Result<Answer, Spent> {
        if formula == Formula::FALSE {
            return Ok(Answer::Never);
        }
        self.check_budget()?;
        if let Some(answer) = self.answers.get(&formula) {
            return Ok(answer.clone());
        }
        let answer = self.solve_anew(formula)?;
        self.answers.insert(formula, answer.clone());
        Ok(answer)
    }

    fn solve_anew(&mut self, formula: Formula) -> Result<Answer, Spent> {
        let (whole, quantified) = self.with_axioms(formula)?;
        let mut sat = Sat::new(self.search.budget);
        sat.encode(&self.encoder.formulas, whole);
        sat.forbid(&[!whole]);
        let lemmas: Vec<_> = sat.order.iter().filter_map(|atom| self.lemmas.get(atom)).flatten().collect();
        for lemma in lemmas {
            if lemma.iter().all(|literal| sat.variables.contains_key(&literal.plain())) {
                sat.forbid(lemma);
            }
        }
        let mut doubts = Vec::new();
        while doubts.len() < MOST_UNSURE && sat.solve()? {
            let mut literals = Vec::new();
            sat.justify(&self.encoder.formulas, whole, &mut HashSet::new(), &mut literals);
            match theory::judge(&self.encoder, &mut self.search, &literals)? {
                Judgement::Values(values) => {
                    return Ok(Answer::Example(self.example(values, literals, &quantified).into()));
                }
                Judgement::Conflict(mut core) => {
                    core.retain(|literal| *literal != Formula::TRUE);
                    core.sort_unstable();
                    core.dedup();
                    sat.forbid(&core);
                    self.lemmas.entry(core.last().map_or(Formula::TRUE, |it| it.plain())).or_default().push(core);
                }
                Judgement::Unsure(core, reason) => {
                    sat.forbid(&core);
                    doubts.push(reason);
                }
            }
            self.check_budget()?;
        }
        Ok(doubts.first().map_or(Answer::Never, |reason| Answer::Unsure(reason[..].into())))
    }

    /// Adds what holds of every request, as far as the formula can tell. Also gives its quantified tests.
    ///
    /// A key with several values has one in each of slots 0 and 1, and one more for each quantified test that some value
    /// passes. No more are ever needed.
    fn with_axioms(&mut self, formula: Formula) -> Result<(Formula, Vec<(KeyId, Formula)>), Spent> {
        let (mut quantified, mut reads_caller) = (Vec::new(), false);
        for atom in self.encoder.formulas.atoms(formula) {
            match atom {
                Atom::Flag(Flag::Exists(key, test)) => quantified.push((*key, *test)),
                Atom::Flag(Flag::CallerIs(_)) => reads_caller = true,
                _ => {}
            }
        }
        quantified.sort_unstable();
        let mut axioms = vec![formula];
        axioms.extend(reads_caller.then(|| self.encoder.some_caller()));
        for tests in quantified.chunk_by(|one, other| one.0 == other.0) {
            let key = tests[0].0;
            let slot = |slot| Field::Value { key, slot };
            for (own, (_, test)) in (2..).zip(tests) {
                self.check_budget()?;
                let formulas = &mut self.encoder.formulas;
                let (several, exists) = (formulas.flag(Flag::Several(key)), formulas.flag(Flag::Exists(key, *test)));
                let [second, in_own] = [1, own].map(|to| formulas.moved(*test, slot(0), slot(to)));
                axioms.push(formulas.or([exists, !*test]));
                let mut clauses =
                    vec![[!exists, several, *test], [!exists, !several, in_own], [exists, !several, !second]];
                for (other, (_, other_test)) in (2..).zip(tests).filter(|(other, _)| *other != own) {
                    let is_there = formulas.flag(Flag::Exists(key, *other_test));
                    let is_there = formulas.and([several, is_there]);
                    clauses.push([exists, !is_there, !formulas.moved(*test, slot(0), slot(other))]);
                }
                axioms.extend(clauses.into_iter().map(|clause| formulas.or(clause)));
            }
        }
        Ok((self.encoder.formulas.and(axioms), quantified))
    }

    fn example(&mut self, values: Values, literals: Vec<Formula>, quantified: &[(KeyId, Formula)]) -> Example {
        let set = literals.iter().filter(|literal| !literal.is_negated()).map(|it| self.encoder.formulas.node(*it));
        let flags: Vec<_> =
            set.filter_map(|it| if let Node::Atom(Atom::Flag(flag)) = it { Some(*flag) } else { None }).collect();
        let mut context = Vec::new();
        for key in flags.iter().filter_map(|flag| if let Flag::Present(key) = flag { Some(*key) } else { None }) {
            let tests = (2..).zip(quantified.iter().filter(|(own, _)| *own == key));
            let passed = tests.filter(|(_, (_, test))| flags.contains(&Flag::Exists(key, *test))).map(|(slot, _)| slot);
            let count = if flags.contains(&Flag::Several(key)) { usize::MAX } else { 1 };
            for slot in [0, 1].into_iter().chain(passed).take(count) {
                let (field, info) = (Field::Value { key, slot }, self.encoder.key(key));
                let value = values.get(&field).cloned().unwrap_or_else(|| any_value(field, info.form));
                context.push((info.name.to_string(), value));
            }
        }
        Example { values, flags, context, choice: self.encoder.formulas.and(literals) }
    }
}

/// A SAT solver with a variable for each node.
struct Sat {
    solver: BasicSolver,
    variables: HashMap<Formula, Lit>,
    /// The atoms.
    order: Vec<Formula>,
}

impl Sat {
    fn new(budget: Budget) -> Self {
        let mut callbacks = BasicCallbacks::new();
        callbacks.set_stop(move || budget.check().is_err());
        Self {
            solver: BasicSolver::new(SolverOpts::default(), callbacks),
            variables: HashMap::new(),
            order: Vec::new(),
        }
    }

    fn literal(&self, formula: Formula) -> Lit {
        self.variables[&formula.plain()] ^ formula.is_negated()
    }

    fn encode(&mut self, formulas: &Formulas, formula: Formula) -> Lit {
        if !self.variables.contains_key(&formula.plain()) {
            let own = Lit::new(self.solver.new_var_default(), true);
            self.variables.insert(formula.plain(), own);
            match formulas.node(formula) {
                Node::Atom(_) => self.order.push(formula.plain()),
                Node::And(parts) => {
                    let mut all = vec![own];
                    for part in parts.iter() {
                        let part = self.encode(formulas, *part);
                        self.solver.add_clause_reuse(&mut vec![!own, part]);
                        all.push(!part);
                    }
                    self.solver.add_clause_reuse(&mut all);
                }
            }
        }
        self.literal(formula)
    }

    /// Rules out that these all hold.
    fn forbid(&mut self, formulas: &[Formula]) {
        let mut clause = formulas.iter().map(|formula| !self.literal(*formula)).collect();
        self.solver.add_clause_reuse(&mut clause);
    }

    fn solve(&mut self) -> Result<bool, Spent> {
        match self.solver.solve_limited(&[]) {
            answer if answer == lbool::UNDEF => Err(Spent::Time),
            answer => Ok(answer == lbool::TRUE),
        }
    }

    /// Collects as few of the model's literals as make the formula hold, so that no value is sought for the others.
    fn justify(&self, formulas: &Formulas, formula: Formula, seen: &mut HashSet<Formula>, literals: &mut Vec<Formula>) {
        if !seen.insert(formula) {
            return;
        }
        match formulas.node(formula) {
            Node::Atom(_) => literals.push(formula),
            Node::And(parts) if !formula.is_negated() => {
                parts.iter().for_each(|part| self.justify(formulas, *part, seen, literals));
            }
            Node::And(parts) => {
                let reasons = parts
                    .iter()
                    .map(|part| !*part)
                    .filter(|it| self.solver.value_lit(self.literal(*it)) == lbool::TRUE);
                let cost =
                    |it: &Formula| (!seen.contains(it), !matches!(formulas.node(*it), Node::Atom(Atom::Flag(_))));
                if let Some(reason) = reasons.min_by_key(cost) {
                    self.justify(formulas, reason, seen, literals);
                }
            }
        }
    }
}
