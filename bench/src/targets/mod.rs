//! The project's speed and memory targets. Each is a ratio within one run, so it means the same on any machine.

mod against;
mod audit;
mod chart;
mod compiling;
mod deciding;
mod front_ends;
mod large_policies;
mod live;
mod preparing;
pub(crate) mod process;
mod report;
mod row;

use std::path::PathBuf;

use crate::compare::{Comparison, Effort};
use crate::error::{Error, Result};
use crate::input::{compile, estate_json};
use crate::workload::{ESTATE_FILE, Shape, Workload};
use against::SideBySide;
use row::Row;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Measure only these groups of rows
    #[arg(long, value_delimiter = ',', value_name = "GROUP")]
    only: Vec<Group>,
    /// Also time an earlier commit of this repository side by side, at 20 and 1,000 accounts
    #[arg(long, value_name = "COMMIT")]
    against: Option<String>,
    /// A folder with estate.json and requests.jsonl, in place of the synthetic 20 accounts
    #[arg(long, value_name = "DIR")]
    accounts_20: Option<PathBuf>,
    /// The same for 200 accounts
    #[arg(long, value_name = "DIR")]
    accounts_200: Option<PathBuf>,
    /// The same for 1,000 accounts
    #[arg(long, value_name = "DIR")]
    accounts_1000: Option<PathBuf>,
    /// Requests in each synthetic workload
    #[arg(long, default_value_t = Shape::DEFAULT.count, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// Seed for everything synthetic
    #[arg(long, default_value_t = Shape::DEFAULT.seed)]
    seed: u64,
    #[command(flatten)]
    effort: Effort,
    /// A Python that has iamtable and pyarrow, to measure decide_table with
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    #[command(flatten)]
    audit: audit::Options,
}

/// In the order of the table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Group {
    /// 20 accounts: against the floor and the peers, and on two threads
    Decide,
    /// 200 and 1,000 accounts against the floor
    Scale,
    /// The commit of --against, against this checkout
    Against,
    /// 20 accounts: filtering a listing with prepare
    Prepare,
    /// Policies with 10 entries against 10,000
    LargePolicies,
    /// Compiling against parsing
    Compile,
    /// The engine's memory against the estate's text
    Memory,
    /// 200 accounts: replacing a policy against compiling, and deciding during updates
    Live,
    /// 20 accounts: iamtable eval and Python's decide_table against the Rust batch
    FrontEnds,
    /// Whole audits against zcat and mawk
    Audit,
}

#[derive(Default)]
pub struct Targets {
    rows: Vec<(Group, Row)>,
    /// Where each input came from.
    inputs: Vec<String>,
    /// The figures behind the rows of [`Group::Decide`].
    comparison: Option<Comparison>,
    side_by_side: Option<SideBySide>,
}

impl Targets {
    /// Tells `progress` what it is about to measure.
    pub fn measure(options: &Options, progress: impl Fn(&str)) -> Result<Self> {
        let sizes = [
            (20, "20 accounts", Group::Decide, &options.accounts_20),
            (200, "200 accounts", Group::Scale, &options.accounts_200),
            (1000, "1,000 accounts", Group::Scale, &options.accounts_1000),
        ];
        let mut targets = Self::default();
        match &options.against {
            Some(commit) if options.includes(Group::Against) => {
                progress(&format!("against {commit}, after building both"));
                targets.side_by_side = Some(SideBySide::build(commit)?);
            }
            None if options.only.contains(&Group::Against) => {
                return Err(Error::Failed("--only against needs --against COMMIT".to_owned()));
            }
            _ => {}
        }
        for (accounts, size, group, folder) in sizes {
            if [group, Group::Compile, Group::Memory].into_iter().any(|group| options.includes(group))
                || options.measures_updates(accounts)
                || options.measures_preparing(accounts)
                || targets.side_by_side_at(accounts).is_some()
            {
                progress(size);
                targets.measure_size(
                    Shape { accounts, count: options.count, seed: options.seed },
                    size,
                    group,
                    folder,
                    options,
                )?;
            }
        }
        if options.includes(Group::LargePolicies) {
            progress("large policies");
            targets
                .add(Group::LargePolicies, large_policies::rows(options.count, options.seed, options.effort.rounds)?);
        }
        if options.includes(Group::FrontEnds) {
            progress("front ends");
            targets.add(Group::FrontEnds, front_ends::rows(options)?);
        }
        if options.includes(Group::Audit) {
            progress("audits");
            targets.add(Group::Audit, audit::rows(&options.audit, options.seed, options.effort.rounds));
        }
        targets.rows.sort_by_key(|(group, _)| *group);
        Ok(targets)
    }

    /// Whether a row that ran missed its target.
    pub fn any_missed(&self) -> bool {
        self.rows().any(|row| row.holds() == Some(false))
    }

    fn measure_size(
        &mut self,
        shape: Shape,
        size: &str,
        group: Group,
        folder: &Option<PathBuf>,
        options: &Options,
    ) -> Result<()> {
        let origin = folder
            .as_ref()
            .map_or_else(|| format!("synthetic, seed {}", shape.seed), |folder| folder.display().to_string());
        self.inputs.push(format!("{size}: {origin}"));
        let workload =
            folder.as_ref().map_or_else(|| Ok(Workload::generate(shape)), |folder| Workload::read(folder))?;
        let engine = compile(&workload.estate)?;
        let rounds = options.effort.rounds;

        if options.includes(group) {
            let estate = match folder {
                Some(folder) => estate_json(&folder.join(ESTATE_FILE))?,
                None => Some(workload.estate.json()?),
            };
            if group == Group::Decide {
                let comparison = Comparison::run(&engine, estate.as_ref(), &workload.requests, options.effort)?;
                self.add(group, deciding::rows(size, &comparison));
                self.comparison = Some(comparison);
            } else {
                self.add(group, [deciding::at_scale(size, &engine, estate.as_ref(), &workload.requests, rounds)?]);
            }
        }
        if let Some(side_by_side) = self.side_by_side_at(shape.accounts) {
            let rows = side_by_side.rows(size, &workload, rounds)?;
            self.add(Group::Against, rows);
        }
        if options.measures_preparing(shape.accounts) {
            self.add(Group::Prepare, preparing::rows(&engine, &workload.requests, rounds)?);
        }
        if options.includes(Group::Compile) {
            self.add(Group::Compile, [compiling::time(size, &workload.estate, rounds)?]);
        }
        if options.includes(Group::Memory) {
            self.add(Group::Memory, [compiling::memory(size, &workload.estate)?]);
        }
        if options.measures_updates(shape.accounts) {
            self.add(Group::Live, live::rows(size, engine, &workload, rounds)?);
        }
        Ok(())
    }

    fn side_by_side_at(&self, accounts: u32) -> Option<&SideBySide> {
        self.side_by_side.as_ref().filter(|_| accounts != 200)
    }

    fn add(&mut self, group: Group, rows: impl IntoIterator<Item = Row>) {
        self.rows.extend(rows.into_iter().map(|row| (group, row)));
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().map(|(_, row)| row)
    }
}

impl Options {
    fn measures_updates(&self, accounts: u32) -> bool {
        accounts == 200 && self.includes(Group::Live)
    }

    fn measures_preparing(&self, accounts: u32) -> bool {
        accounts == 20 && self.includes(Group::Prepare)
    }

    fn includes(&self, group: Group) -> bool {
        self.only.is_empty() || self.only.contains(&group)
    }
}
