//! The routes of `iamtable serve`, without a socket before them.

use std::sync::LazyLock;
use std::time::Duration;

use iamtable::Compiler;

use crate::cli::serve::estate::Estates;
use crate::cli::serve::hook::{self, Dialect};
use crate::cli::serve::server::{Limits, Server};
use crate::cli::serve::{decide, simulator};

static SERVER: LazyLock<Server> = LazyLock::new(|| {
    let estates =
        [format!("{}/estate.json", crate::EXAMPLES), concat!(env!("CARGO_MANIFEST_DIR"), "/locked.json").into()];
    Server {
        compiler: Compiler::new(),
        estates: Estates::load(Compiler::new(), estates.map(Into::into).into()).unwrap(),
        token: None,
        log: None,
        hooks: hook::Settings { account: Some("111122223333".into()), context: Vec::new(), trusts_forwarded: false },
        limits: Limits { body: 1 << 20, batch: 100, connections: 1, timeout: Duration::ZERO },
        metrics: Default::default(),
        is_stopping: Default::default(),
    }
});

pub fn minio(body: &[u8]) -> Vec<u8> {
    hook::answer(&SERVER, Dialect::Minio, body).body
}

pub fn rustfs(body: &[u8]) -> Vec<u8> {
    hook::answer(&SERVER, Dialect::Rustfs, body).body
}

pub fn decide(body: &[u8]) -> Vec<u8> {
    decide::answer(&SERVER, body).body
}

pub fn simulate(body: &[u8]) -> Vec<u8> {
    simulator::answer(&SERVER, body).body
}
