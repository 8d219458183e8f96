//! `POST /v1/minio` and `/v1/rustfs`: the question that each server asks of an outside authorizer.

mod caller;
mod conditions;
mod question;

use hyper::StatusCode;
use iamtable::{Decision, Engine, Outcome, PolicyKind, Request};
use iamtable_compiler::output::RequestJson;
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::views::Trace;
use serde_json::json;

use super::log;
use super::metrics::Route;
use super::server::{Reply, Server};
use caller::Caller;
use conditions::Context;
pub use question::Dialect;
use question::Question;

pub struct Settings {
    pub account: Option<String>,
    pub context: Vec<(String, String)>,
    pub trusts_forwarded: bool,
}

pub fn refusal(status: StatusCode, message: &str) -> Reply {
    Reply::json(status, json!({ "result": false, "error": message }).to_string())
}

pub fn answer(server: &Server, dialect: Dialect, body: &[u8]) -> Reply {
    // MinIO sends this when it starts.
    if body.is_empty() {
        return Reply::json(StatusCode::OK, r#"{"result":false}"#);
    }
    let mut logged = String::new();
    let answer = Question::read(dialect, body).and_then(|question| decide(server, &question, &mut logged));
    match (answer, server.log.iter().try_for_each(|log| log.write(&logged))) {
        (_, Err(message)) => refusal(StatusCode::INTERNAL_SERVER_ERROR, &message),
        (Ok(is_allowed), _) => Reply::json(StatusCode::OK, format!(r#"{{"result":{is_allowed}}}"#)),
        (Err(message), _) => {
            server.metrics.count_decision(None);
            refusal(StatusCode::BAD_REQUEST, &message)
        }
    }
}

/// The actions that AWS would check. The server asks only for the first.
fn actions<'q>(question: &'q Question, context: &Context) -> Vec<&'q str> {
    let of_version = question.action.strip_prefix("s3:").filter(|_| context.names_version);
    let of_version = of_version
        .and_then(|verb| Catalogue::get().find(&format!("s3:{}", verb.replacen("Object", "ObjectVersion", 1))));
    let of_tags = (question.action == "s3:PutObject" && context.sets_tags).then_some("s3:PutObjectTagging");
    let further = of_version.map(|entry| entry.name).filter(|name| *name != question.action).into_iter().chain(of_tags);
    [question.action.as_str()].into_iter().chain(further.map(|name| -> &'q str { name })).collect()
}

fn may_be_denied(engine: &Engine, request: &Request<'_>, decision: &Decision<'_>) -> bool {
    let mut may_be_denied = decision.outcome() != Outcome::ImplicitDeny;
    Trace(engine).each_applicable(request, |found| may_be_denied |= found.is_deny);
    may_be_denied
}

fn decide(server: &Server, question: &Question, logged: &mut String) -> Result<bool, String> {
    let estate = server.estates.current();
    let account = server.hooks.account.as_ref().or(estate.only_account.as_ref());
    let account = account.ok_or("the estate does not show which account the server's users are in: give --account")?;
    let (caller, context) =
        (Caller::of(question, account, &estate, &server.compiler)?, Context::of(question, &server.hooks));
    let values: Vec<_> = context.values.iter().map(|(key, value)| (&**key, &**value)).collect();
    let (resource, engine) = (question.resource()?, &estate.engine);
    // In a batch of deletions, this is all that MinIO asks about a version.
    let is_deny_only = question.deny_only && !(question.action.starts_with("s3:") && context.is_batch);
    let own = actions(question, &context)
        .into_iter()
        .map(|action| Request::new(&caller.arn, action).with_resource(&resource));
    // MinIO's forced deletion takes all that lies under the name, with its versions.
    let under = format!("{resource}{}*", if question.object.is_empty() { "/" } else { "" });
    let is_forced = context.is_forced && question.action.contains("Delete") && !question.bucket.is_empty();
    let forced = ["s3:DeleteObject", "s3:DeleteObjectVersion"].into_iter().filter(|_| is_forced);
    for request in own.chain(forced.map(|action| Request::new(&caller.arn, action).with_resource_like(&under))) {
        let request = request.with_resource_account(account);
        let request = request
            .with_context(&values)
            .with_unknown(&context.unknown)
            .with_session_policies(caller.session_policy.as_slice());
        let decision = engine.decide(&request);
        if let Some(error) = decision.error() {
            return Err(error.to_string());
        }
        // A key's own policy limits it even where only a Deny counts, or else it could make itself a wider key.
        let is_within_session = caller.session_policy.iter().all(|policy| {
            let alone = iamtable::analysis::internal::alone(engine, PolicyKind::Session, policy, &request);
            alone.is_ok_and(|(outcome, _)| outcome == Outcome::Allowed)
        });
        let passes = decision.is_allowed() || is_deny_only && !may_be_denied(engine, &request, &decision);
        server.metrics.count_decision(Some(decision.outcome()));
        if server.log.is_some() {
            let mut line = json!(RequestJson(&request));
            caller.session_text.iter().for_each(|text| line["sessionPolicies"] = json!([text]));
            log::add_line(
                logged,
                if question.dialect == Dialect::Minio { Route::Minio } else { Route::Rustfs },
                line,
                &decision,
            );
        }
        if !passes || !is_within_session {
            return Ok(false);
        }
    }
    Ok(true)
}
