//! A guard around a storage that holds every key but `missing`, each tagged `class=secret` and readable by all.

use std::sync::{Arc, Mutex};

use iamtable::s3::Operation;
use iamtable::s3::s3s::{Connection, Guard, Identities, Identity, Location, ObjectAcl, Storage};
use iamtable::{Compiler, Engine, Grant, Grantee, LiveEngine, Permission};
use s3s::auth::Credentials;
use s3s::dto::*;
use s3s::{S3, S3Request, S3Response, S3Result, s3_error};
use serde_json::{Value, json};

pub const OWNER: &str = "111111111111";

#[derive(Clone, Default)]
pub struct Notes(Arc<Mutex<Vec<String>>>);

impl Notes {
    fn add(&self, what: &str, key: &str) {
        self.0.lock().unwrap().push(format!("{what} {key}"));
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

#[async_trait::async_trait]
impl S3 for Notes {
    async fn get_object(&self, request: S3Request<GetObjectInput>) -> S3Result<S3Response<GetObjectOutput>> {
        self.add("get", &request.input.key);
        match &*request.input.key {
            "missing" => Err(s3_error!(NoSuchKey)),
            "locked" => Ok(S3Response::new(GetObjectOutput {
                tag_count: Some(1),
                object_lock_mode: Some(ObjectLockMode::from_static(ObjectLockMode::GOVERNANCE)),
                object_lock_retain_until_date: Some(std::time::SystemTime::UNIX_EPOCH.into()),
                object_lock_legal_hold_status: Some(ObjectLockLegalHoldStatus::from_static("ON")),
                ..Default::default()
            })),
            _ => Ok(S3Response::new(Default::default())),
        }
    }

    async fn abort_multipart_upload(
        &self,
        _: S3Request<AbortMultipartUploadInput>,
    ) -> S3Result<S3Response<AbortMultipartUploadOutput>> {
        Ok(S3Response::new(Default::default()))
    }
}

struct Held(Notes);

impl Drop for Held {
    fn drop(&mut self) {
        self.0.add("release", "all");
    }
}

#[async_trait::async_trait]
impl Storage for Notes {
    async fn acl(&self, object: &Location) -> S3Result<Option<ObjectAcl>> {
        self.add("acl", object.key());
        Ok((object.key() != "missing")
            .then(|| ObjectAcl::new(OWNER, [Grant::new(Grantee::AllUsers, Permission::Read)])))
    }

    async fn tags(&self, object: &Location) -> S3Result<Vec<(String, String)>> {
        self.add("tags", object.key());
        if object.key() == "damaged" {
            Err(s3_error!(InternalError))
        } else {
            Ok(vec![("class".into(), "secret".into())])
        }
    }

    /// An upload's id is its initiator's ARN.
    async fn upload(&self, _: &Location, id: &str) -> S3Result<Option<Vec<(String, String)>>> {
        Ok(id.starts_with("arn:").then(|| vec![("initiator".into(), id.into())]))
    }

    async fn hold(&self, _: Operation, targets: &[&Location], _: Option<&Location>) -> S3Result<Box<dyn Send>> {
        if targets.iter().all(|target| target.key() != "held") {
            return Ok(Box::new(()));
        }
        self.add("hold", "held");
        Ok(Box::new(Held(self.clone())))
    }
}

/// The key `root` is the owner's, and `session` is a session with a policy, a tag and MFA.
struct Keys;

#[async_trait::async_trait]
impl Identities for Keys {
    async fn identify(&self, access_key: &str, session_token: Option<&str>) -> S3Result<Arc<Identity>> {
        let only_a = r#"{"Statement": {"Effect": "Allow", "Action": "s3:*", "Resource": "arn:aws:s3:::demo/a"}}"#;
        Ok(Arc::new(match (access_key, session_token) {
            ("root", _) => Identity::new(&format!("arn:aws:iam::{OWNER}:root")),
            ("session", Some("to/ken")) => Identity::new(&format!("arn:aws:sts::{OWNER}:assumed-role/app/run"))
                .with_session_policy(Compiler::new().policy("session", only_a).unwrap())
                .with_session_tag("team", "web")
                .with_key("aws:MultiFactorAuthPresent", "true"),
            _ => return Err(s3_error!(InvalidToken)),
        }))
    }
}

pub fn statement(effect: &str, action: &str, condition: Value) -> Value {
    let resources = ["arn:aws:s3:::demo", "arn:aws:s3:::demo/*"];
    json!({ "Effect": effect, "Principal": "*", "Action": action, "Resource": resources, "Condition": condition })
}

pub fn guard(ownership: &str, statements: Value) -> (Guard, Notes) {
    let with_mfa =
        json!({ "Bool": { "aws:MultiFactorAuthPresent": "true" }, "StringEquals": { "aws:PrincipalTag/team": "web" } });
    let estate = json!({
        "version": 1,
        "principals": { format!("arn:aws:iam::{OWNER}:role/app"): { "policies": [
            { "Statement": { "Effect": "Allow", "Action": "s3:GetObject", "Resource": "*", "Condition": with_mfa } },
        ] } },
        "resources": { "arn:aws:s3:::demo": { "account": OWNER, "objectOwnership": ownership, "policy": { "Statement": statements } } },
    });
    let engine = Engine::new(Compiler::new().estate("estate", &estate.to_string()).unwrap()).unwrap();
    let notes = Notes::default();
    (Guard::new(Arc::new(LiveEngine::new(engine)), Keys, notes.clone()), notes)
}

/// An anonymous request from 192.0.2.1, as `s3s` hands it on.
pub fn request<T>(input: T, headers: &[(&'static str, &str)]) -> S3Request<T> {
    let mut request = S3Request {
        input,
        method: http::Method::GET,
        uri: http::Uri::default(),
        headers: headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap())).collect(),
        extensions: http::Extensions::new(),
        credentials: None,
        region: None,
        service: None,
        trailing_headers: None,
    };
    request.extensions.insert(Connection::new([192, 0, 2, 1].into()));
    request
}

pub fn get(key: &str, headers: &[(&'static str, &str)]) -> S3Request<GetObjectInput> {
    request(GetObjectInput { bucket: "demo".into(), key: key.into(), ..Default::default() }, headers)
}

pub fn signed<T>(access_key: &str, query: &str, request: S3Request<T>) -> S3Request<T> {
    let credentials = Some(Credentials { access_key: access_key.into(), secret_key: "secret".into() });
    S3Request { credentials, uri: format!("/?{query}").parse().unwrap(), ..request }
}

/// The error's code, or `ok`.
pub fn code<T>(call: impl Future<Output = S3Result<T>>) -> String {
    finish(call).map_or_else(|error| error.code().as_str().to_owned(), |_| "ok".to_owned())
}

pub fn finish<T>(call: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(call)
}
