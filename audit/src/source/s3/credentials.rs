//! Finds credentials where the AWS CLI does, in its order.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, io};

use jiff::Timestamp;
use serde_json::Value;
use ureq::Agent;

use super::settings::{Section, Settings, variable};
use super::sign::{self, Keys};
use super::{http, sso};

const MOST_SOURCE_PROFILES: usize = 10;
const NONE_FOUND: &str =
    "there are no AWS credentials. Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY";

pub struct Chain<'a> {
    pub settings: &'a Settings,
    pub agent: &'a Agent,
}

impl Chain<'_> {
    pub fn resolve(&self) -> io::Result<Keys> {
        if let Some(keys) = of_environment() {
            return Ok(keys);
        }
        if let Some((file, role)) = variable("AWS_WEB_IDENTITY_TOKEN_FILE").zip(variable("AWS_ROLE_ARN")) {
            return self.by_web_identity(&role, &file, variable("AWS_ROLE_SESSION_NAME").as_ref());
        }
        if self.settings.section("profile", &self.settings.profile).is_ok()
            && let Some(keys) = self.of_profile(&self.settings.profile, 0)?
        {
            return Ok(keys);
        }
        self.of_container()?.or_else(|| self.of_instance()).ok_or_else(|| io::Error::other(NONE_FOUND))
    }

    fn of_profile(&self, name: &str, depth: usize) -> io::Result<Option<Keys>> {
        let profile = self.settings.section("profile", name)?;
        let keys = match (profile.get("role_arn"), own_keys(profile)) {
            // A profile may be its own source.
            (Some(_), Some(keys)) if depth > 0 => keys,
            (Some(_), _) if profile.contains_key("mfa_serial") => by_aws_cli(name, "asks for an MFA code")?,
            (Some(role), _) => match profile.get("web_identity_token_file") {
                Some(file) => self.by_web_identity(role, file, profile.get("role_session_name"))?,
                None => self.assume(role, profile, &self.source(name, profile, depth)?)?,
            },
            _ if profile.contains_key("sso_account_id") => match sso::keys(self.settings, self.agent, profile)? {
                Some(keys) => keys,
                None => by_aws_cli(name, &format!("needs `aws sso login --profile {name}`"))?,
            },
            (_, Some(keys)) => keys,
            _ if profile.contains_key("login_session") => by_aws_cli(name, "signs in with `aws login`")?,
            _ => return profile.get("credential_process").map(|line| by_process(line)).transpose(),
        };
        Ok(Some(keys))
    }

    /// The credentials that assume a profile's role.
    fn source(&self, name: &str, profile: &Section, depth: usize) -> io::Result<Keys> {
        let found = match (profile.get("source_profile"), profile.get("credential_source").map(String::as_str)) {
            (Some(source), _) if depth < MOST_SOURCE_PROFILES => self.of_profile(source, depth + 1)?,
            (None, Some("Environment")) => of_environment(),
            (None, Some("EcsContainer")) => self.of_container()?,
            (None, Some("Ec2InstanceMetadata")) => self.of_instance(),
            _ => None,
        };
        found.ok_or_else(|| io::Error::other(format!("the profile {name} has no credentials to assume its role with")))
    }

    fn sts(&self) -> String {
        self.settings
            .endpoint("sts")
            .unwrap_or_else(|| format!("https://{}", self.settings.host("sts", &self.settings.region())))
    }

    fn assume(&self, role: &str, profile: &Section, source: &Keys) -> io::Result<Keys> {
        let setting = |key: &str| profile.get(key).map_or("", String::as_str);
        let query = sign::query(&[
            ("Action", "AssumeRole"),
            ("Version", "2011-06-15"),
            ("RoleArn", role),
            ("RoleSessionName", profile.get("role_session_name").map_or("iamtable", String::as_str)),
            ("ExternalId", setting("external_id")),
            ("DurationSeconds", setting("duration_seconds")),
        ]);
        let url = http::parse_url(&format!("{}/?{query}", self.sts()))?;
        of_sts(role, http::get(self.agent, &url, &source.sign(&url, "sts", &self.settings.region(), Timestamp::now())))
    }

    fn by_web_identity(&self, role: &str, token_file: &str, session: Option<&String>) -> io::Result<Keys> {
        let form = sign::query(&[
            ("Action", "AssumeRoleWithWebIdentity"),
            ("Version", "2011-06-15"),
            ("RoleArn", role),
            ("RoleSessionName", session.map_or("iamtable", String::as_str)),
            ("WebIdentityToken", &read_token(token_file)?),
        ]);
        let url = http::parse_url(&format!("{}/", self.sts()))?;
        of_sts(
            role,
            http::body(&url, self.agent.post(&url).content_type("application/x-www-form-urlencoded").send(form)),
        )
    }

    fn of_container(&self) -> io::Result<Option<Keys>> {
        let relative =
            variable("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI").map(|path| format!("http://169.254.170.2{path}"));
        let Some(url) = relative.or_else(|| variable("AWS_CONTAINER_CREDENTIALS_FULL_URI")) else { return Ok(None) };
        let url = http::parse_url(&url)?;
        let host = url.host().unwrap_or_default().trim_matches(['[', ']']);
        let is_local = matches!(host, "localhost" | "169.254.170.2" | "169.254.170.23" | "fd00:ec2::23")
            || host.parse().is_ok_and(|address: std::net::IpAddr| address.is_loopback());
        if !is_local && url.scheme_str() != Some("https") {
            return Err(io::Error::other(format!("a container's credentials are not taken from {host} without TLS")));
        }
        let in_file = variable("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE").map(|file| read_token(&file)).transpose()?;
        let token =
            in_file.or_else(|| variable("AWS_CONTAINER_AUTHORIZATION_TOKEN")).map(|token| ("authorization", token));
        let json = http::get(&local_agent(), &url, token.as_slice());
        of_json(
            &json.map_err(|failure| io::Error::other(format!("the container's credentials: {failure}")))?,
            "the container",
        )
        .map(Some)
    }

    fn of_instance(&self) -> Option<Keys> {
        if variable("AWS_EC2_METADATA_DISABLED").is_some_and(|value| value.eq_ignore_ascii_case("true")) {
            return None;
        }
        let base = self.settings.chosen("ec2_metadata_service_endpoint").unwrap_or("http://169.254.169.254".into());
        let (agent, url) = (local_agent(), |path: &str| {
            http::parse_url(&format!("{}/latest/{path}", base.trim_end_matches('/'))).ok()
        });
        let of_token = url("api/token")?;
        let token = agent.put(&of_token).header("x-aws-ec2-metadata-token-ttl-seconds", "60").send_empty();
        let headers = [("x-aws-ec2-metadata-token", String::from_utf8(http::body(&of_token, token).ok()?).ok()?)];
        let get =
            |role: &str| http::get(&agent, &url(&format!("meta-data/iam/security-credentials/{role}"))?, &headers).ok();
        of_json(&get(String::from_utf8(get("")?).ok()?.trim())?, "the instance").ok()
    }
}

/// For a service on the machine itself, which answers at once and is never behind a proxy.
fn local_agent() -> Agent {
    let config = Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
    config.tls_config(http::tls().build()).timeout_global(Some(Duration::from_secs(2))).build().into()
}

fn of_environment() -> Option<Keys> {
    let (id, secret) = variable("AWS_ACCESS_KEY_ID").zip(variable("AWS_SECRET_ACCESS_KEY"))?;
    Some(Keys { id, secret, token: variable("AWS_SESSION_TOKEN"), expiry: None })
}

fn own_keys(profile: &Section) -> Option<Keys> {
    let get = |key: &str| profile.get(key).cloned();
    Some(Keys {
        id: get("aws_access_key_id")?,
        secret: get("aws_secret_access_key")?,
        token: get("aws_session_token"),
        expiry: None,
    })
}

fn read_token(path: &str) -> io::Result<String> {
    fs::read_to_string(path)
        .map(|token| token.trim().into())
        .map_err(|error| io::Error::other(format!("{path}: {error}")))
}

fn of_sts(role: &str, answer: Result<Vec<u8>, http::Failure>) -> io::Result<Keys> {
    let refused = |cause: String| io::Error::other(format!("the role {role} cannot be assumed: {cause}"));
    let xml = answer.map_err(|failure| refused(failure.to_string()))?;
    let [id, secret, token, expiry] =
        http::texts(&xml, ["AccessKeyId", "SecretAccessKey", "SessionToken", "Expiration"]);
    let (id, secret) = id.zip(secret).ok_or_else(|| refused("the answer has no credentials".into()))?;
    Ok(Keys { id, secret, token, expiry: expiry.and_then(|time| time.parse().ok()) })
}

fn of_json(json: &[u8], origin: &str) -> io::Result<Keys> {
    let json: Value = serde_json::from_slice(json).unwrap_or_default();
    let get = |name: &str| json[name].as_str().map(String::from);
    let keys = get("AccessKeyId").zip(get("SecretAccessKey"));
    let (id, secret) = keys.ok_or_else(|| io::Error::other(format!("{origin} gave no credentials")))?;
    let expiry = get("Expiration").and_then(|time| time.parse().ok());
    Ok(Keys { id, secret, token: get("SessionToken").or_else(|| get("Token")), expiry })
}

fn run(command: &mut Command, origin: &str) -> io::Result<Keys> {
    let output = command.stdin(Stdio::inherit()).stderr(Stdio::inherit()).output();
    match output.map_err(|error| io::Error::other(format!("{origin} cannot be run: {error}")))? {
        output if output.status.success() => of_json(&output.stdout, origin),
        output => Err(io::Error::other(format!("{origin} failed: {}", output.status))),
    }
}

fn by_process(line: &str) -> io::Result<Keys> {
    let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["sh", "-c"] };
    run(Command::new(shell).args([flag, line]), "the profile's credential_process")
}

/// The CLI asks for codes, and renews a sign-in in its own cache.
fn by_aws_cli(profile: &str, need: &str) -> io::Result<Keys> {
    run(Command::new("aws").args(["configure", "export-credentials", "--profile", profile]), "the AWS CLI")
        .map_err(|error| io::Error::other(format!("the profile {profile} {need}, and {error}")))
}
