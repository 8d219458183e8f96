//! `POST /v1/decide`.

use bumpalo::Bump;
use hyper::StatusCode;
use iamtable::{Engine, Request};
use iamtable_compiler::output::DecisionJson;
use iamtable_compiler::quick::RequestLines;
use iamtable_compiler::{input, json};
use serde_json::json;

use super::log;
use super::metrics::Route;
use super::server::{Reply, Server};

struct Answers<'s> {
    server: &'s Server,
    engine: &'s Engine,
    body: Vec<u8>,
    logged: String,
}

pub fn answer(server: &Server, body: &[u8]) -> Reply {
    let estate = server.estates.current();
    let mut answers = Answers { server, engine: &estate.engine, body: Vec::with_capacity(256), logged: String::new() };
    let result = match str::from_utf8(body).map(|text| text.trim_start_matches(input::BYTE_ORDER_MARK).trim_ascii()) {
        Ok(text) if text.starts_with('[') => answers.add_list(text),
        Ok(text) => answers.add(text).map_err(|message| (StatusCode::BAD_REQUEST, message)),
        Err(_) => Err((StatusCode::BAD_REQUEST, "the body is not UTF-8 text".into())),
    };
    let keep = || server.log.as_ref().map_or(Ok(()), |log| log.write(&answers.logged));
    match result.and_then(|()| keep().map_err(|message| (StatusCode::INTERNAL_SERVER_ERROR, message))) {
        Ok(()) => Reply::json(StatusCode::OK, answers.body),
        Err((status, message)) => Reply::error(status, &message),
    }
}

impl Answers<'_> {
    fn add_list(&mut self, text: &str) -> Result<(), (StatusCode, String)> {
        let (arena, most) = (Bump::new(), self.server.limits.batch);
        let root = json::parse(&arena, text, self.server.compiler.limits());
        let root =
            root.map_err(|fault| (StatusCode::BAD_REQUEST, format!("byte {}: {}", fault.at.start + 1, fault.message)))?;
        if root.one_or_many().len() > most {
            return Err((
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the list has more than {most} requests, which --max-batch sets"),
            ));
        }
        self.body.push(b'[');
        for (position, request) in root.one_or_many().iter().enumerate() {
            self.body.extend((position > 0).then_some(b','));
            if let Err(message) = self.add(request.at.of(text)) {
                self.body.extend(json!({ "error": message }).to_string().as_bytes());
            }
        }
        self.body.push(b']');
        Ok(())
    }

    /// The usual request goes the quick way, as in `eval`.
    fn add(&mut self, text: &str) -> Result<(), String> {
        let (compiler, line) = (&self.server.compiler, [text, "\n"].concat());
        let (mut quick, mut result) = (RequestLines::new(compiler.limits(), 1), Ok(()));
        if quick.push(&line) == Some(line.len()) {
            quick.drain(|requests| result = requests.iter().try_for_each(|request| self.decide(text, request)));
        } else {
            let located = |it: iamtable::Error| {
                format!("{}:{}: {}", it.line().unwrap_or(1), it.column().unwrap_or(1), it.message())
            };
            result =
                compiler.request(text, self.engine).map_err(located).and_then(|it| it.with(|it| self.decide(text, it)));
        }
        result.inspect_err(|_| self.server.metrics.count_decision(None))
    }

    fn decide(&mut self, text: &str, request: &Request<'_>) -> Result<(), String> {
        let decision = self.engine.decide(request);
        if let Some(error) = decision.error() {
            return Err(error.to_string());
        }
        if self.server.log.is_some() {
            let request = serde_json::from_str(text).map_err(|error| error.to_string())?;
            log::add_line(&mut self.logged, Route::Decide, request, &decision);
        }
        self.server.metrics.count_decision(Some(decision.outcome()));
        serde_json::to_writer(&mut self.body, &DecisionJson(&decision)).map_err(|error| error.to_string())
    }
}
