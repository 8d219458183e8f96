//! Comparisons as text for a terminal, and as Markdown for a pull request.

use std::fmt::{self, Display, Write};

use iamtable_compiler::PolicyKind;
use iamtable_engine::Outcome;
use iamtable_engine::tables::Effect;

use super::comparison::{Comparison, Verdict};
use super::differences::Question;
use super::plan::{PlanChange, PlanComparison};
use super::witness::Witness;

const SHOWN_ACTIONS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Text,
    Markdown,
}

impl Style {
    /// Text from a policy, which must neither drive a terminal nor break out into a page.
    fn code(self, text: &str) -> String {
        let safe =
            text.chars().map(|it| if it.is_control() { it.escape_default().collect() } else { String::from(it) });
        let safe: String = safe.collect();
        if self == Self::Text {
            return safe;
        }
        let longest = safe.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let (fence, space) = ("`".repeat(longest + 1), if longest > 0 || safe.is_empty() { " " } else { "" });
        format!("{fence}{space}{safe}{space}{fence}")
    }

    /// A sentence that may quote a policy.
    fn prose(self, text: &str) -> String {
        let text = Self::Text.code(text);
        let escaped = |it: char| {
            (self == Self::Markdown && r"\`*_[]<>|@#!&~".contains(it)).then_some('\\').into_iter().chain([it])
        };
        text.chars().flat_map(escaped).collect()
    }

    fn strong(self, text: &str) -> String {
        if self == Self::Markdown { format!("**{text}**") } else { text.into() }
    }

    /// What begins a line at this depth.
    fn indent(self, depth: usize) -> String {
        "  ".repeat(depth) + if self == Self::Markdown { "- " } else { "" }
    }
}

fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

impl Witness {
    fn write(&self, out: &mut impl Write, label: &str, style: Style, depth: usize) -> fmt::Result {
        let (first, next, code) = (style.indent(depth), style.indent(depth + 1), |text: &str| style.code(text));
        let mut actions: Vec<_> = self.actions.iter().take(SHOWN_ACTIONS).map(|it| code(it)).collect();
        if self.actions.len() > SHOWN_ACTIONS {
            actions.push(format!("and more: {} actions in all", self.action_count));
        }
        let actions = if actions.is_empty() { "actions that AWS may add".into() } else { actions.join(", ") };
        writeln!(out, "{first}{} {actions}", style.strong(&format!("{label}:")))?;
        let cause = match (self.effect, self.outcomes[1]) {
            (Effect::Allow, Outcome::Allowed) => "allowed by",
            (Effect::Allow, _) => "was allowed by",
            (Effect::Deny, Outcome::ExplicitDeny) => "denied by",
            (Effect::Deny, _) => "was denied by",
        };
        writeln!(out, "{next}{cause} statement {} of {}", code(self.statement()), code(&self.policy))?;
        let call = &self.call;
        write!(
            out,
            "{next}for example {} on {} by {}",
            code(&call.action),
            code(&call.resource),
            code(&call.principal)
        )?;
        let owner = call.resource_account.iter().map(|account| format!("the resource in account {}", code(account)));
        let issuer = call.federated_by.iter().map(|user| format!("federation by {}", code(user)));
        let facts: Vec<_> = call
            .context
            .iter()
            .map(|(key, value)| code(&format!("{key}={value}")))
            .chain(owner)
            .chain(issuer)
            .collect();
        writeln!(out, "{}{}", if facts.is_empty() { "" } else { ", with " }, facts.join(", "))?;
        if let Some(premise) = self.premise() {
            writeln!(out, "{next}provided that {}", style.prose(&premise))?;
        }
        if let Some(flaw) = &self.flaw {
            writeln!(out, "{next}no real call is like this: {}", style.prose(flaw))?;
        }
        match self.commands[1].as_ref().filter(|_| !self.is_inline) {
            Some(command) => writeln!(out, "{next}{}", code(command)),
            None => Ok(()),
        }
    }
}

impl Comparison {
    fn label(&self) -> &'static str {
        match (self.question, self.verdict()) {
            (_, Verdict::Unknown) => "Unknown",
            (Question::Public, Verdict::NewAccess) => "Public",
            (Question::Public, _) => "Not public",
            (_, Verdict::NewAccess) => "New access",
            _ if !self.lifted.is_empty() => "Deny lifted",
            _ => "No new access",
        }
    }

    fn headline(&self) -> String {
        match (self.question, self.verdict()) {
            (_, Verdict::Unknown) => format!("{}. Treat it as new access", self.reason().unwrap_or_default()),
            (Question::Public, Verdict::NewAccess) => "anyone can get in".into(),
            (Question::Public, _) => "every request that it allows is tied to someone whom it names".into(),
            (_, Verdict::NewAccess) => "the new policy allows requests that the old does not".into(),
            _ if !self.lifted.is_empty() => {
                "the new policy allows nothing new, but another policy may now allow what the old denied".into()
            }
            _ if self.lost.is_empty() && self.loss_doubt.is_none() => "the two allow the same requests".into(),
            _ => "the old policy allows all that the new does".into(),
        }
    }

    fn write_witnesses(&self, out: &mut impl Write, style: Style, depth: usize) -> fmt::Result {
        let gain = if self.question == Question::Public { "Open" } else { "Gained" };
        for (label, witnesses) in [(gain, &self.gained), ("Lifted", &self.lifted), ("Lost", &self.lost)] {
            for witness in witnesses {
                write!(out, "{}", if style == Style::Text && depth == 0 { "\n" } else { "" })?;
                witness.write(out, label, style, depth)?;
            }
        }
        self.assumption().map_or(Ok(()), |text| writeln!(out, "{}Assumes that {text}.", style.indent(depth)))?;
        match self.incomplete() {
            Some(reason) => writeln!(out, "{}There may be more: {}.", style.indent(depth), style.prose(reason)),
            None => Ok(()),
        }
    }

    fn rendered(&self, style: Style) -> Result<String, fmt::Error> {
        let mut out = format!("{} {}.\n", style.strong(&format!("{}:", self.label())), style.prose(&self.headline()));
        out.push_str(if style == Style::Markdown { "\n" } else { "" });
        self.write_witnesses(&mut out, style, 0)?;
        if !self.lifted.is_empty()
            && matches!(self.kind, Some(PolicyKind::Identity | PolicyKind::Resource))
            && style == Style::Text
        {
            out.push_str("\nIf these are SCPs or RCPs, say so with --type.");
        }
        Ok(out.trim_end().into())
    }

    /// For a comment on a pull request.
    pub fn to_markdown(&self) -> String {
        self.rendered(Style::Markdown).unwrap_or_default()
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered(Style::Text)?)
    }
}

impl PlanComparison {
    fn headline(&self, style: Style) -> String {
        let count = |label| self.changes().iter().filter(|change| change.comparison().label() == label).count();
        let (all, open, clear) = match self.question {
            Question::Change => (
                counted(self.changes().len(), "change that bears", "changes that bear") + " on access",
                "New access",
                "No new access",
            ),
            Question::Public => (
                counted(self.changes().len(), "resource or trust policy", "resource and trust policies"),
                "Public",
                "Not public",
            ),
        };
        let labels = [open, "Unknown", "Deny lifted", clear].map(|label| (label, count(label)));
        let present: Vec<_> = labels.into_iter().filter(|(_, count)| *count > 0).collect();
        let worst = style.strong(&format!("{}:", present.first().map_or(clear, |(label, _)| label)));
        let parts: Vec<_> = present.iter().map(|(label, count)| format!("{} {count}", label.to_lowercase())).collect();
        if self.passes() {
            format!("{worst} the plan has {all}.")
        } else {
            format!("{worst} the plan has {all} ({}).", parts.join(", "))
        }
    }

    fn rendered(&self, style: Style) -> Result<String, fmt::Error> {
        let mut out = self.headline(style) + "\n";
        let mut changes: Vec<&PlanChange> = self.changes().iter().collect();
        changes.sort_by_key(|it| (std::cmp::Reverse(it.comparison().verdict()), it.comparison().passes()));
        for (position, change) in changes.iter().enumerate() {
            let (comparison, follows_detail) =
                (change.comparison(), position == 0 || !changes[position - 1].comparison().passes());
            let gap = if position == 0 || style == Style::Text && follows_detail { "\n" } else { "" };
            let label = if comparison.passes() { comparison.label().into() } else { style.strong(comparison.label()) };
            write!(out, "{gap}{}{}: {label}", style.indent(0), style.code(change.address()))?;
            match (comparison.reason(), comparison.passes()) {
                (Some(reason), _) => writeln!(out, ": {}", style.prose(reason))?,
                (_, true) if !comparison.lost.is_empty() => writeln!(out, ", and narrower")?,
                _ => writeln!(out)?,
            }
            if !comparison.passes() || comparison.assumes_full_access {
                comparison.write_witnesses(&mut out, style, 1)?;
            }
        }
        if !self.retagged.is_empty() {
            let addresses: Vec<_> = self.retagged.iter().map(|address| style.code(address)).collect();
            writeln!(out, "\nNo verdict covers changes to tags, which conditions may read: {}", addresses.join(", "))?;
        }
        Ok(out.trim_end().into())
    }

    /// For a comment on a pull request.
    pub fn to_markdown(&self) -> String {
        self.rendered(Style::Markdown).unwrap_or_default()
    }
}

impl Display for PlanComparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered(Style::Text)?)
    }
}
