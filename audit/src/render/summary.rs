//! What a report opens with: the verdict, whom it hits, what was not tested, and what to do next.

use std::cmp::Reverse;

use super::advice::is_users;
use super::statements::actions_by_principal;
use super::words::{Number, Period, Plural, some_of};
use crate::findings::{GapKind, Report, Section};

const NAMES_SHOWN: usize = 3;
/// An audit takes 63 assumptions at most.
const FLAGS_SHOWN: usize = 20;
const DATA_EVENTS: &str =
    " A trail leaves out data events, such as reading an object, unless it is told to record them.";

/// Its text is not yet escaped.
pub struct Line {
    pub label: &'static str,
    pub text: String,
    /// To be pasted into a shell.
    pub code: Option<String>,
}

fn line(label: &'static str, text: String) -> Line {
    Line { label, text, code: None }
}

impl Report {
    pub(super) fn verdict(&self) -> String {
        let subject = if self.has_proposal { "The proposal was not tested" } else { "Nothing was audited" };
        match self.calls() {
            0 if self.filtered > 0 => format!("{subject}: the filter keeps no call."),
            0 if self.unreadable > 0 || self.unreadable_files > 0 => format!("{subject}: no call could be read."),
            0 if self.records > 0 => format!("{subject}: no record is of a call that IAM authorized."),
            0 => format!("{subject}: the logs hold no records."),
            _ if self.has_proposal => self.verdict_on_proposal(),
            calls => {
                let mut verdict = format!("AWS denied {} of {}", Number(self.denied), Plural(calls, "call"));
                verdict += &by_principals(&self.findings.denied);
                match self.disagree {
                    0 if !self.has_estate => verdict + ".",
                    0 if self.indeterminate > 0 => {
                        format!(
                            "{verdict}. The estate contradicts none, and cannot decide {}.",
                            Number(self.indeterminate)
                        )
                    }
                    0 => verdict + ". The estate contradicts none.",
                    some => format!("{verdict}. The estate decides {} otherwise than AWS did.", Plural(some, "call")),
                }
            }
        }
    }

    fn verdict_on_proposal(&self) -> String {
        let (changes, statements) = (&self.proposed, &self.results.statements);
        let (calls, open) = (Plural(self.calls(), "call"), Plural(changes.newly_indeterminate, "call"));
        let is_untried = !statements.is_empty() && statements.iter().all(|row| row.effects.tested == 0);
        let doubts = self.doubts();
        let mut verdict = match (changes.newly_denied, changes.newly_indeterminate) {
            (0, 0) if changes.newly_allowed == 0 && is_untried => {
                return format!("The proposal was not tested on any of {calls}: {}.", doubts.join(", and "));
            }
            (0, 0) if !doubts.is_empty() => {
                format!("The proposal is not fully tested, though it denies none of {calls}")
            }
            (0, 0) => format!("The proposal would deny none of {calls}"),
            (0, _) => {
                format!("The proposal may deny or change {open}{}", by_principals(&self.findings.newly_indeterminate))
            }
            (denied, _) => {
                format!(
                    "The proposal would deny {}{}",
                    Plural(denied, "more call"),
                    by_principals(&self.findings.newly_denied)
                )
            }
        };
        if changes.newly_allowed > 0 {
            verdict += &format!(", and would allow {} more", Number(changes.newly_allowed));
        }
        match (changes.newly_denied, changes.newly_indeterminate) {
            (_, 0) => {}
            (0, _) => verdict += ": the logs do not show enough to tell",
            _ => verdict += &format!(". Its effect on {open} cannot be told"),
        }
        match (changes.newly_denied, changes.newly_indeterminate) {
            _ if doubts.is_empty() => {}
            (0, 0) => verdict += &format!(": {}", doubts.join(", and ")),
            _ => verdict += &format!(". It is not fully tested: {}", doubts.join(", and ")),
        }
        if self.disagree > 0 {
            verdict += &format!(". The estate does not explain {}, which may hide more", Plural(self.disagree, "call"));
        }
        let is_assumed = self.assumptions.ranked().iter().any(|it| is_users(&it.name));
        verdict + if is_assumed { ". This rests on your assumptions." } else { "." }
    }

    fn gaps_of(&self, kind: GapKind) -> Vec<&str> {
        let gaps = self.gaps.iter().filter(|gap| &*gap.kind == kind.as_str());
        gaps.map(|gap| gap.name.as_deref().unwrap_or_default()).collect()
    }

    /// Each kind of gap, in a clause.
    fn doubts(&self) -> Vec<String> {
        let describe = |&kind: &GapKind| {
            let names = Some(self.gaps_of(kind)).filter(|names| !names.is_empty())?;
            let (count, listed) = (names.len() as u64, some_of(names.iter(), NAMES_SHOWN));
            let is = if count == 1 { "is" } else { "are" };
            Some(match kind {
                GapKind::NoCalls => return None,
                GapKind::UnknownChange => format!("{} in the plan {is} not fully known", Plural(count, "change")),
                GapKind::Placeholder if count == 1 => format!("it holds the placeholder {listed}"),
                GapKind::Placeholder => format!("it holds the placeholders {listed}"),
                GapKind::Target | GapKind::Bucket => format!("{listed} {is} in no record"),
                GapKind::UnattachedPolicy => format!("{listed} {is} attached to nothing"),
                GapKind::IdleDraft => format!("{listed} {is} without effect"),
                GapKind::Statement => format!("{} met no call", Plural(count, "statement")),
                GapKind::Unreadable => "some of the logs could not be read".into(),
                GapKind::PartialExport => "the logs may be only part of a query's result".into(),
                GapKind::OlderReport => "some reports were saved without results by statement".into(),
            })
        };
        GapKind::ALL.iter().filter_map(describe).collect()
    }

    pub(super) fn summary(&self) -> Vec<Line> {
        let (findings, mut lines) = (&self.findings, Vec::new());
        let hit = match self.has_proposal {
            true => whom("Breaks", &findings.newly_denied).or_else(|| whom("At risk", &findings.newly_indeterminate)),
            false => whom("Denied", &findings.denied),
        };
        lines.extend(hit);
        lines.extend(self.unknown_changes().map(|(address, reason)| line("Unknown", format!("{address}: {reason}."))));
        lines.extend(self.untested_line());
        lines.extend(self.next_steps());
        lines.extend(self.export_lines());
        let assumptions = self.assumptions.ranked();
        let assumed = assumptions.iter().filter(|it| is_users(&it.name));
        lines.extend(assumed.map(|it| line("Assumed", format!("{}, for {}", it.name, Plural(it.count, "call")))));
        lines
    }

    fn export_lines(&self) -> impl Iterator<Item = Line> {
        let (pages, dropped) = (self.exports.pages, self.exports.dropped_fields.ranked());
        let names: Vec<_> = dropped.iter().map(|field| &*field.name).collect();
        let of_fields = format!("It lacks {}. What rests on these is unknown, so export them too.", names.join(", "));
        let of_pages = format!("It has {} of a longer result. Check that none is missing.", Plural(pages, "page"));
        [(!names.is_empty(), of_fields), (pages > 0, of_pages)]
            .into_iter()
            .filter(|it| it.0)
            .map(|it| line("Export", it.1))
    }

    fn untested_line(&self) -> Option<Line> {
        let names = Some(self.gaps_of(GapKind::Statement)).filter(|names| !names.is_empty())?;
        let mut rows = self.results.statements.iter();
        let why = if rows.any(|row| row.effects.tested == 0 && row.name.covers_data_events) { DATA_EVENTS } else { "" };
        Some(line("Untested", format!("No call met {}.{why}", some_of(names.iter(), NAMES_SHOWN))))
    }

    fn next_steps(&self) -> Vec<Line> {
        let has = |kind| !self.gaps_of(kind).is_empty();
        let repair = match () {
            _ if self.calls() == 0 && self.filtered > 0 => Some("Widen the filter."),
            _ if self.calls() == 0 => Some("Give the path of CloudTrail logs or S3 server access logs."),
            _ if has(GapKind::Placeholder) => Some("Replace each placeholder with a real value."),
            _ if has(GapKind::Target) => Some("Check the target's id, or add the logs of its accounts."),
            _ if has(GapKind::Bucket) => Some("Check the bucket's name, or add its server access logs or data events."),
            _ if has(GapKind::UnattachedPolicy) => {
                Some("Attach the policy, or give it the name of the one it replaces.")
            }
            _ if has(GapKind::IdleDraft) => {
                Some("A draft restricts only by a Deny. To replace an SCP, use --proposed.")
            }
            _ if has(GapKind::UnknownChange) => {
                Some("Judge the unknown changes yourself, add an --estate, or apply what they wait for and plan again.")
            }
            _ => None,
        };
        let mut steps: Vec<_> = repair.map(|text| line("Next", text.into())).into_iter().collect();
        if self.proposed.newly_denied > 0 {
            let mut causes = self.results.statements.iter().filter(|row| row.effects.denied > 0).peekable();
            let remedy = match causes.peek().is_some() && causes.all(|row| row.name.removed) {
                true => "Keep the Allow for these principals",
                false => "Exempt these principals in the draft",
            };
            steps.push(line("Next", format!("{remedy}, or change their calls first.")));
        }
        let before = steps.len();
        steps.extend(self.flags_step().into_iter().chain(self.file_step()));
        if steps.len() == before && self.proposed.newly_indeterminate > 0 {
            steps.push(line("Next", "No flag settles the open calls: list them with --events, and judge them.".into()));
        }
        if steps.is_empty() && has(GapKind::Statement) {
            steps.push(line("Next", "Check the actions' spelling, and add logs that hold them.".into()));
        }
        steps
    }

    /// All the advice that needs no file, in one go.
    fn flags_step(&self) -> Option<Line> {
        let mut flags = Vec::new();
        for flag in self.advice.iter().flat_map(|advice| &advice.flags).filter(|flag| !flag.starts_with("--estate")) {
            flags.extend((flags.len() < FLAGS_SHOWN && !flags.contains(&&**flag)).then_some(&**flag));
        }
        let of_owners = self.advice.iter().filter(|advice| &*advice.input == "resourceAccount");
        let claims_all = of_owners.flat_map(|advice| &advice.flags).any(|flag| flag.starts_with("--assume "));
        let caveat =
            if claims_all { " (they count every resource of unknown owner as yours, even a public image)" } else { "" };
        let text = format!("To settle {}, add those of these that are true{caveat}:", self.unsettled()?);
        (!flags.is_empty()).then(|| Line { code: Some(flags.join(" ")), ..line("Next", text) })
    }

    /// The file that settles most of what no flag does.
    fn file_step(&self) -> Option<Line> {
        let advice = self.advice.iter().find(|advice| advice.flags.iter().any(|flag| flag.starts_with("--estate")))?;
        let flag = advice.flags.join(" ");
        let text = match self.unsettled() {
            Some(_) => format!(
                "To settle {} for {}, add {flag}, which this makes:",
                advice.input,
                Plural(advice.count, "call")
            ),
            None => format!("Try a draft with --propose-scp, or explain each call with {flag}, which this makes:"),
        };
        Some(Line { code: advice.command.clone(), ..line("Next", text) })
    }

    /// With neither a proposal nor an estate, nothing was asked.
    fn unsettled(&self) -> Option<&'static str> {
        self.has_proposal.then_some("the open calls").or(self.has_estate.then_some("the indeterminate calls"))
    }

    /// What was read, in a sentence or two.
    pub(super) fn coverage(&self) -> String {
        let mut text = format!("{} in {}", Plural(self.records, "record"), Plural(self.files, "file"));
        if self.unreadable_files > 0 {
            text += &format!(" ({} unreadable)", Number(self.unreadable_files));
        }
        if let Some((first, last)) = self.first.zip(self.last) {
            text += &format!(", {}", Period(first, last));
        }
        let of_estate = |count| if self.has_estate { count } else { 0 };
        let agreement = self.has_estate.then(|| format!("{} agree with the estate", Number(self.agree)));
        let disagreement =
            (self.has_estate || self.disagree > 0).then(|| format!("{} disagree", Number(self.disagree)));
        let others = [
            (of_estate(self.indeterminate), "indeterminate"),
            (of_estate(self.no_verdict), "without a verdict"),
            (self.skipped, "skipped"),
            (self.unreadable, "unreadable"),
        ];
        let others =
            others.iter().filter(|(count, _)| *count > 0).map(|(count, it)| format!("{} {it}", Number(*count)));
        let counts: Vec<_> = agreement.into_iter().chain(disagreement).chain(others).collect();
        if !counts.is_empty() {
            text += &format!(": {}", counts.join(", "));
        }
        if self.filtered > 0 {
            text += &format!(". The filter left out {} more", Number(self.filtered));
        }
        text + "."
    }
}

fn by_principals(section: &Section) -> String {
    match actions_by_principal(section).len() {
        0 => String::new(),
        principals => format!(", by {}", Plural(principals as u64, "principal")),
    }
}

/// The busiest principals, each with its commonest action.
fn whom(label: &'static str, section: &Section) -> Option<Line> {
    let mut principals: Vec<_> = actions_by_principal(section).into_iter().collect();
    principals.sort_unstable_by(|one, other| (Reverse(one.1.0), &one.0).cmp(&(Reverse(other.1.0), &other.0)));
    let described = principals.iter().map(|(principal, (_, actions))| {
        let name = principal.rsplit_once(':').filter(|(_, name)| name.contains('/')).map_or(&**principal, |it| it.1);
        if actions.is_empty() { name.into() } else { format!("{name} ({})", some_of(actions.iter(), 1)) }
    });
    (!principals.is_empty()).then(|| line(label, some_of(described, NAMES_SHOWN)))
}
