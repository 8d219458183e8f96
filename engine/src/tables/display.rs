//! Compiled tables as text: the elements of a statement for explanations, and whole tables for debugging.

use std::fmt;

use super::actions::BLOCK;
use super::glob;
use super::pattern::{Pattern, Patterns};
use super::policy::{Named, NamedKind, Policy, PolicyTable, PrincipalTest};
use crate::arn::{Arn, last_segment};

/// How many entries of a list are shown.
const SHOWN: usize = 6;

fn summarize(entries: impl ExactSizeIterator<Item = String>) -> String {
    let hidden = entries.len().saturating_sub(SHOWN);
    let shown = entries.take(SHOWN).collect::<Vec<_>>().join(", ");
    if hidden == 0 { shown } else { format!("{shown} and {hidden} more") }
}

impl Patterns {
    /// A single pattern as a policy would write it.
    pub fn describe(&self, pattern: Pattern) -> String {
        let variables = match pattern {
            Pattern::Template(position) => &self.template(position).variables[..],
            _ => &[],
        };
        let mut variables = variables.iter().map(|variable| match &variable.default {
            Some(default) => format!("${{{}, '{default}'}}", variable.key.name),
            None => format!("${{{}}}", variable.key.name),
        });
        let mut text = Vec::new();
        for &byte in self.glob(pattern) {
            match byte {
                glob::STAR | glob::ANY_PART => text.push(b'*'),
                glob::ONE => text.push(b'?'),
                glob::COLON => text.push(b':'),
                glob::VARIABLE => text.extend(variables.next().unwrap_or_default().bytes()),
                b'*' | b'?' => text.extend([b'$', b'{', byte, b'}']),
                _ => text.push(byte),
            }
        }
        String::from_utf8_lossy(&text).into_owned()
    }
}

impl PolicyTable {
    pub fn describe_named(&self, named: Named) -> String {
        let name = self.text(named.name);
        match Arn::parse(&name).filter(|_| named.kind == NamedKind::Role) {
            Some(key) => {
                let (path, role) = (self.text(named.path()), last_segment(key.resource));
                format!("arn:{}:iam::{}:role{path}{role}", key.partition, key.account)
            }
            None => name.into_owned(),
        }
    }

    pub fn describe_principal(&self, statement: usize) -> Option<String> {
        let statement = &self.statements[statement];
        let names = || summarize(statement.named.of(&self.named).iter().map(|named| self.describe_named(*named)));
        match statement.principal {
            PrincipalTest::Holder => None,
            PrincipalTest::Everyone => Some("Principal *".into()),
            PrincipalTest::NotEveryone => Some("NotPrincipal *".into()),
            PrincipalTest::Listed => Some(format!("Principal {}", names())),
            PrincipalTest::NotListed => Some(format!("NotPrincipal {}", names())),
        }
    }

    pub fn describe_action(&self, statement: usize) -> String {
        let element = self.action_element(statement);
        format!("{}Action {}", if element.negated { "Not" } else { "" }, element.summary)
    }

    pub fn describe_resource(&self, statement: usize) -> Option<String> {
        let statement = Some(&self.statements[statement]).filter(|statement| statement.has_resource)?;
        let members = self.patterns.members(&statement.resource).iter();
        let patterns = summarize(members.map(|pattern| self.patterns.describe(*pattern)));
        Some(format!("{}Resource {patterns}", if statement.not_resource { "Not" } else { "" }))
    }

    /// One line for each element of a statement, and for each test of its condition.
    pub fn describe(&self, statement: usize) -> Vec<String> {
        let elements = [
            self.describe_principal(statement),
            Some(self.describe_action(statement)),
            self.describe_resource(statement),
        ];
        let tests = self.statements[statement].condition.iter().flat_map(|condition| condition.source.lines());
        elements.into_iter().flatten().chain(tests.map(|test| format!("Condition {test}"))).collect()
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = &*self.table;
        writeln!(f, "policy {:?}", self.name())?;
        for block in 0..table.statements.len().div_ceil(BLOCK) {
            writeln!(f, "  action table {block}: {} runs of ids", table.block(block).run_count())?;
        }
        for index in table.large.iter().flat_map(|large| &large.indexes) {
            writeln!(f, "  index by {:?}: {} statements", index.subject, index.statements.len())?;
        }
        for (position, statement) in table.statements.iter().enumerate() {
            writeln!(f, "  {position}: {:?} {}", statement.effect, table.sid(position))?;
            for line in table.describe(position) {
                writeln!(f, "      {line}")?;
            }
            let ranges = table.action_element(position).ranges.iter();
            writeln!(f, "      | ids {}", summarize(ranges.map(|range| format!("{range:?}"))))?;
            writeln!(f, "      | match {:?}", statement.resource)?;
            for (key, instruction) in statement.condition.iter().flat_map(|condition| &condition.code) {
                writeln!(f, "      | load {:?} {}; {instruction:?}", key.slot, key.name)?;
            }
        }
        Ok(())
    }
}
