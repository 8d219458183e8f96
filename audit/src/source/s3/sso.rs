//! Credentials from the sign-in that `aws sso login` has cached.

use std::{fs, io};

use jiff::Timestamp;
use ring::digest;
use serde_json::Value;
use ureq::Agent;

use super::http;
use super::settings::{Section, Settings, aws_folder, domain};
use super::sign::{self, Keys};

/// `None` if there is no sign-in, or it has expired.
pub fn keys(settings: &Settings, agent: &Agent, profile: &Section) -> io::Result<Option<Keys>> {
    let need = |section: &Section, key: &str| {
        section.get(key).cloned().ok_or_else(|| io::Error::other(format!("the profile lacks {key}")))
    };
    let (cached_as, region) = match profile.get("sso_session") {
        Some(name) => (name.clone(), need(settings.section("sso-session", name)?, "sso_region")?),
        None => (need(profile, "sso_start_url")?, need(profile, "sso_region")?),
    };
    let Some(token) = cached_token(&cached_as) else { return Ok(None) };
    let base = settings.endpoint("sso").unwrap_or_else(|| format!("https://portal.sso.{region}.{}", domain(&region)));
    let query = sign::query(&[
        ("account_id", &need(profile, "sso_account_id")?),
        ("role_name", &need(profile, "sso_role_name")?),
    ]);
    let url = http::parse_url(&format!("{base}/federation/credentials?{query}"))?;
    let json: Value = match http::get(agent, &url, &[("x-amz-sso_bearer_token", token)]) {
        Ok(json) => serde_json::from_slice(&json).unwrap_or_default(),
        Err(failure) if failure.status == 401 => return Ok(None),
        Err(failure) => return Err(io::Error::other(format!("IAM Identity Center gave no credentials: {failure}"))),
    };
    let given = &json["roleCredentials"];
    let get = |name: &str| given[name].as_str().map(String::from);
    let expiry = given["expiration"].as_i64().and_then(|time| Timestamp::from_millisecond(time).ok());
    Ok(get("accessKeyId").zip(get("secretAccessKey")).map(|(id, secret)| Keys {
        id,
        secret,
        token: get("sessionToken"),
        expiry,
    }))
}

fn cached_token(name: &str) -> Option<String> {
    let file = sign::hex(digest::digest(&digest::SHA1_FOR_LEGACY_USE_ONLY, name.as_bytes())) + ".json";
    let json: Value = serde_json::from_slice(&fs::read(aws_folder().join("sso/cache").join(file)).ok()?).ok()?;
    let expiry: Timestamp = json["expiresAt"].as_str()?.replace("UTC", "Z").parse().ok()?;
    json["accessToken"].as_str().filter(|_| expiry > Timestamp::now()).map(Into::into)
}
