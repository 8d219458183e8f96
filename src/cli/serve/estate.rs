//! The estate in force, and how its last reload went.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use arc_swap::{ArcSwap, Guard};
use iamtable::{Compiler, Engine, Estate};
use iamtable_compiler::portable;
use iamtable_engine::arn::{Arn, last_segment};
use iamtable_engine::views::Survey;
use jiff::Timestamp;
use serde_json::json;

use crate::cli::common::{Failure, warn};

pub struct Loaded {
    pub engine: Engine,
    /// The ARN of each user that has a path, under its account and its name.
    users: HashMap<(String, String), String>,
    /// The account of all users and roles, if they have the same.
    pub only_account: Option<String>,
    /// Those that it was read from, the policies' own too.
    pub files: Vec<PathBuf>,
    /// When the reading began.
    pub time: Timestamp,
}

#[derive(Clone)]
pub struct State {
    /// Counts the estates that have been in force.
    pub generation: u64,
    pub failures: u64,
    /// Why the files' present content is not in force.
    pub error: Option<String>,
}

pub struct Estates {
    compiler: Compiler,
    pub paths: Vec<PathBuf>,
    current: ArcSwap<Loaded>,
    state: Mutex<State>,
}

impl Loaded {
    fn read(compiler: &Compiler, paths: &[PathBuf]) -> Result<Self, Failure> {
        let (time, mut estate, mut files) = (Timestamp::now(), Estate::new(), Vec::new());
        for path in paths {
            let (part, texts) = portable::load(path, compiler.limits())?;
            estate.merge(part);
            files.extend(texts.into_keys().filter(|_| !path.is_dir()));
        }
        let warnings: Vec<_> = estate.warnings().map(String::from).collect();
        let engine = Engine::new(estate)?;
        warnings.iter().for_each(warn);
        let principals = || Survey(&engine).principals().filter_map(|text| Some((text, Arn::parse(text)?)));
        let users =
            principals().filter(|(_, arn)| arn.resource.starts_with("user/") && arn.resource.matches('/').count() > 1);
        let users = users.map(|(text, arn)| ((arn.account.into(), last_segment(text).into()), text.into())).collect();
        let accounts: BTreeSet<_> = principals().map(|(_, arn)| arn.account).collect();
        let only_account = accounts.first().filter(|_| accounts.len() == 1).map(|account| account.to_string());
        Ok(Self { engine, users, only_account, files, time })
    }

    pub fn user_arn(&self, account: &str, name: &str) -> String {
        let listed = self.users.get(&(account.into(), name.into())).cloned();
        listed.unwrap_or_else(|| format!("arn:aws:iam::{account}:user/{name}"))
    }
}

impl Estates {
    pub fn load(compiler: Compiler, paths: Vec<PathBuf>) -> Result<Self, Failure> {
        if let Some(path) =
            paths.iter().find(|path| path.as_os_str() == "-" || path.exists() && !path.is_file() && !path.is_dir())
        {
            return Err(Failure::new(format!(
                "{}: a server's estate must be a file or a folder, to be read again",
                path.display()
            )));
        }
        let current = ArcSwap::from_pointee(Loaded::read(&compiler, &paths)?);
        Ok(Self { compiler, paths, current, state: Mutex::new(State { generation: 1, failures: 0, error: None }) })
    }

    pub fn current(&self) -> Guard<Arc<Loaded>> {
        self.current.load()
    }

    pub fn state(&self) -> State {
        self.state.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Gives a line for the log, unless it fails as it did before.
    pub fn reload(&self) -> Option<String> {
        let error = Loaded::read(&self.compiler, &self.paths)
            .map(|it| self.current.store(it.into()))
            .err()
            .map(|it| it.to_string());
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        match std::mem::replace(&mut state.error, error.clone()) {
            before if error.is_some() && before == error => None,
            _ if let Some(error) = error => {
                state.failures += 1;
                Some(format!("error: {error}\nThe last good estate stays in force."))
            }
            _ => {
                state.generation += 1;
                Some(format!("reloaded the estate: generation {}", state.generation))
            }
        }
    }

    pub fn health(&self) -> String {
        let State { generation, error, .. } = self.state();
        let status = if error.is_some() { "stale" } else { "ok" };
        let mut health =
            json!({ "status": status, "generation": generation, "loaded": self.current().time.to_string() });
        error.into_iter().for_each(|error| health["error"] = error.into());
        health.to_string()
    }
}
