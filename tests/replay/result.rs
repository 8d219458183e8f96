//! What an audit makes of one record, as text.
//!
//! The first line has what the checks share, as it differs from the file's first case: `key=value`, `?unknown`, `!absent`,
//! `[an assumption]`, and `-` before what no longer holds. Each check then has a line. It is `sure`, of the call's `own` action but not known
//! to have passed, one that it `may` have needed, or one that only an unlogged `header` needs.

use std::collections::BTreeSet;
use std::io::Cursor;
use std::num::NonZeroUsize;

use iamtable::audit::{Audit, Event, JsonLines, Logs, Proposal, Sink};
use iamtable::{Compiler, Engine, Request};
use iamtable_audit::internal::{Certainty, needs};
use iamtable_engine::views::RequestFields;
use serde_json::{Value, json};

type Facts = BTreeSet<String>;

#[derive(Default)]
pub struct Replayed {
    shared: Facts,
    checks: Vec<(String, Facts)>,
}

/// Most keys of single services are left out, as they follow AWS's lists.
fn is_shown(key: &str) -> bool {
    const SAMPLES: [&str; 5] = ["ec2:RoleDelivery", "s3:x-amz-acl", "s3:prefix", "s3:signatureAge", "s3:TlsVersion"];
    let service = key.split_once(':').map(|(service, _)| service);
    matches!(service, None | Some("aws" | "iamtable")) || SAMPLES.contains(&key)
}

fn facts(request: &Request<'_>) -> Facts {
    let fields = RequestFields::of(request);
    let values = request.context().iter().map(|(key, value)| format!("{key}={value}"));
    let unknown = fields.unknown.iter().filter(|key| is_shown(key)).map(|key| format!("?{key}"));
    let is_listed = |key: &str| request.action().starts_with("s3:") && !key.starts_with("s3:DataAccessPoint*");
    let absent = fields.absent.iter().filter(|key| is_shown(key) || !is_listed(key)).map(|key| format!("!{key}"));
    let named = [("by", Some(request.principal())), ("owner", fields.resource_account), ("for", fields.federated_by)];
    let named = named.into_iter().filter_map(|(name, value)| Some(format!("{name}={}", value?)));
    let flags = [("passedEndpoint", fields.passed_endpoint)].into_iter().filter(|it| it.1).map(|it| it.0.into());
    values.chain(unknown).chain(absent).chain(named).chain(flags).collect()
}

impl Sink for Replayed {
    type Chunk = (Self, Vec<u8>);

    fn add((replayed, json): &mut Self::Chunk, event: &Event<'_>) {
        JsonLines::<Vec<u8>>::add(json, event);
        needs(event, |needs| {
            replayed.shared.extend(needs.is_unknown.then(|| "?action".into()));
            for (request, certainty) in needs.requests {
                let certainty = match certainty {
                    Certainty::Allowed => "sure",
                    Certainty::Own => "own",
                    Certainty::Possible => "may",
                    Certainty::ByHeader => "header",
                };
                let like = RequestFields::of(&request).resource_like.map(|pattern| format!("like {pattern}"));
                let resource = request.resource().map(String::from).or(like).unwrap_or("unknown".into());
                replayed.checks.push((format!("{certainty} {} {resource}", request.action()), facts(&request)));
            }
        });
    }

    fn take(&mut self, (replayed, json): Self::Chunk) -> std::io::Result<()> {
        let Ok(event) = serde_json::from_slice::<Value>(&json) else { return Ok(()) };
        *self = replayed;
        let told = ["logged", "loggedPolicy", "reason", "error", "change"].map(|name| (name, event[name].as_str()));
        self.shared.extend(told.iter().filter_map(|(name, value)| Some(format!("{name}={}", (*value)?))));
        Ok(())
    }
}

impl Replayed {
    pub fn of(log: String, options: &Value) -> Self {
        let (compiler, mut replayed) = (Compiler::new(), Self::default());
        let mut estate = options.get("--estate").cloned().unwrap_or(json!({}));
        estate["version"] = 1.into();
        let engine = Engine::new(compiler.estate("estate", &estate.to_string()).unwrap()).unwrap();
        let mut deny = json!({ "Effect": "Deny", "Action": "none:None", "Resource": "*" });
        deny.as_object_mut().unwrap().extend(options["--deny"].as_object().cloned().unwrap_or_default());
        let draft = compiler.policy("draft", &json!({ "Statement": deny }).to_string()).unwrap();
        let mut proposal = Proposal::new().with_scp(None, draft);
        if let Some(bucket) = options["--bucket"].as_str() {
            let closed = r#"{"Statement": {"Effect": "Deny", "Principal": "*", "Action": "*", "Resource": "*"}}"#;
            proposal = proposal.with_bucket_policy(bucket, compiler.policy("closed", closed).unwrap());
        }
        let mut audit = Audit::new(&engine).with_proposal(proposal).unwrap();
        for pair in options["--assume"].as_array().into_iter().flatten() {
            audit = audit.with_assumption(pair[0].as_str().unwrap(), pair[1].as_str()).unwrap();
        }
        if let Some(members) = options["--members"].as_array() {
            audit =
                audit.with_organization("o-1", &members.iter().filter_map(Value::as_str).collect::<Vec<_>>()).unwrap();
        }
        let logs = Logs::new().with_reader("log", Cursor::new(log));
        let report = json!(audit.with_threads(NonZeroUsize::MIN).run_with(logs, &mut replayed).unwrap());
        let assumed = report["assumptions"].as_array().unwrap().iter().filter_map(|it| it["name"].as_str());
        let assumed = assumed.filter(|name| name.contains("(--") || *name == "plainSessions");
        replayed.shared.extend(
            assumed.map(|name| format!("[{}]", name.split([',', '(']).next().unwrap().split(" where").next().unwrap())),
        );
        let mut all = replayed.checks.iter().map(|(_, facts)| facts.clone());
        replayed.shared.extend(all.next().map(|first| all.fold(first, |one, other| &one & &other)).unwrap_or_default());
        replayed
    }

    pub fn beside(&self, usual: Option<&Self>) -> String {
        let usual = usual.map(|usual| usual.shared.clone()).filter(|_| !self.checks.is_empty()).unwrap_or_default();
        let words = |now: &Facts, lost: Facts| {
            now.iter().map(|it| format!(" {it}")).chain(lost.iter().map(|it| format!(" -{it}"))).collect::<String>()
        };
        let name = |fact: &str| fact.split('=').next().map(String::from);
        let is_kept = |fact: &String, own: &Facts| self.shared.iter().chain(own).any(|it| name(it) == name(fact));
        let in_any: Facts = self.checks.iter().flat_map(|(_, facts)| facts.clone()).collect();
        let lost = |own: &Facts, among: &Facts| {
            among.iter().filter(|it| !is_kept(it, own)).filter_map(|it| name(it)).collect()
        };
        let mut lines = vec![words(&(&self.shared - &usual), lost(&in_any, &usual))];
        for (check, facts) in &self.checks {
            lines.push(format!(
                " {check}{}",
                words(&(&(facts - &self.shared) - &usual), lost(facts, &(&usual & &in_any)))
            ));
        }
        lines
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| format!(" {}\n", line.replace("arn:aws:", "")))
            .collect()
    }
}
