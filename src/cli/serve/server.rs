//! What every call shares.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use hyper::StatusCode;
use iamtable::Compiler;
use serde_json::json;

use super::estate::Estates;
use super::hook;
use super::log::DecisionLog;
use super::metrics::Metrics;
use super::token::Token;

pub struct Limits {
    pub body: usize,
    pub batch: usize,
    pub connections: u32,
    pub timeout: Duration,
}

pub struct Server {
    pub compiler: Compiler,
    pub estates: Estates,
    pub token: Option<Token>,
    pub log: Option<DecisionLog>,
    pub hooks: hook::Settings,
    pub limits: Limits,
    pub metrics: Metrics,
    pub is_stopping: Arc<AtomicBool>,
}

pub struct Reply {
    pub status: StatusCode,
    pub content_type: &'static str,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn json(status: StatusCode, body: impl Into<Vec<u8>>) -> Self {
        Self { status, content_type: "application/json", body: body.into() }
    }

    pub fn error(status: StatusCode, message: &str) -> Self {
        Self::json(status, json!({ "error": message }).to_string())
    }
}
