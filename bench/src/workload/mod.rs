//! A seeded synthetic organisation and its traffic.
//!
//! A seed and a number of accounts fix the workload. Each account has 80 roles, 20 users in groups, 27 buckets, 8
//! queues and a key. The organisation has SCPs at four levels and RCPs. Principals have an inline policy and shared
//! ones, some with hundreds of actions; some have a boundary. Conditions test addresses, dates, numbers, tags and sets,
//! and some patterns have variables.
//!
//! Three quarters of the requests are calls that the caller's policies were written for. The rest are strays, or come
//! from root, services and anonymous callers. Some callers are far busier than others, and no object key comes twice.

mod account;
mod catalog;
mod guardrails;
mod library;
mod principal;
pub(crate) mod random;
mod resources;
mod traffic;

use std::path::Path;

use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::input::Source;
use crate::output::write_file;
use account::Account;
use library::Library;
use random::Random;

pub const ESTATE_FILE: &str = "estate.json";
pub const REQUESTS_FILE: &str = "requests.jsonl";

pub(crate) const ROLE_PATHS: [&str; 2] = ["", "platform/"];

/// The size and seed of a workload. The same shape always gives the same text.
#[derive(Debug, Clone, Copy, clap::Args)]
pub struct Shape {
    /// Member accounts, each with 100 principals
    #[arg(long, default_value_t = Self::DEFAULT.accounts, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub accounts: u32,
    /// Requests to generate
    #[arg(long, default_value_t = Self::DEFAULT.count, value_parser = clap::value_parser!(u32).range(1..))]
    pub count: u32,
    /// Seed for the estate and the requests
    #[arg(long, default_value_t = Self::DEFAULT.seed)]
    pub seed: u64,
}

impl Shape {
    pub const DEFAULT: Self = Self { accounts: 20, count: 200_000, seed: 1 };
}

/// An estate and traffic against it.
pub struct Workload {
    pub estate: Source,
    /// One request a line.
    pub requests: Source,
}

/// The sections of an estate that accounts add to.
#[derive(Default)]
struct Sections {
    groups: Map<String, Value>,
    principals: Map<String, Value>,
    resources: Map<String, Value>,
}

impl Workload {
    pub fn generate(shape: Shape) -> Self {
        let mut random = Random::new(shape.seed);
        let library = Library::generate(&mut random);
        let accounts: Vec<_> = (0..shape.accounts.max(1)).map(Account::new).collect();
        let mut sections = Sections::default();
        let mut callers = Vec::new();
        for account in &accounts {
            let mut locals = principal::generate(account, &library, &mut sections, &mut random);
            resources::generate(account, &accounts, &mut locals, &mut callers, &mut sections, &mut random);
            callers.append(&mut locals);
        }

        let mut policies = guardrails::policies();
        policies.extend(library.into_documents());
        let mut estate = json!({ "version": 1, "organizations": [guardrails::organization(&accounts)] });
        estate["policies"] = policies.into();
        estate["groups"] = sections.groups.into();
        estate["principals"] = sections.principals.into();
        estate["resources"] = sections.resources.into();

        let requests = traffic::generate(&accounts, callers, random).take(shape.count as usize).map(line).collect();
        Self { estate: Source::new(ESTATE_FILE, line(estate)), requests: Source::new(REQUESTS_FILE, requests) }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Ok(Self {
            estate: Source::read(&folder.join(ESTATE_FILE))?,
            requests: Source::read(&folder.join(REQUESTS_FILE))?,
        })
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        write_file(&folder.join(ESTATE_FILE), &self.estate.text)?;
        write_file(&folder.join(REQUESTS_FILE), &self.requests.text)
    }
}

fn line(mut value: Value) -> String {
    // Cedar turns on serde_json's `preserve_order`. Sorting keeps the text the same with and without it.
    value.sort_all_objects();
    value.to_string() + "\n"
}

pub(crate) fn document(statements: impl Into<Value>) -> Value {
    json!({ "Version": "2012-10-17", "Statement": statements.into() })
}
