//! From a server's access key and its claims to a principal of the estate.

use base64::Engine;
use iamtable::{Compiler, Policy};
use iamtable_engine::arn::last_segment;

use super::question::Question;
use crate::cli::serve::estate::Loaded;

pub struct Caller {
    pub arn: String,
    /// That of a temporary key or a service account. The server leaves it to the hook.
    pub session_policy: Option<Policy>,
    pub session_text: Option<String>,
}

impl Caller {
    pub fn of(question: &Question, account: &str, estate: &Loaded, compiler: &Compiler) -> Result<Self, String> {
        let user = ["ldapUsername", "parent"].iter().find_map(|name| question.claim(name)).unwrap_or(&question.key);
        let arn = match question.claim("roleArn") {
            _ if question.is_owner => format!("arn:aws:iam::{account}:root"),
            Some(role) => {
                let session = question.claim("sub").unwrap_or(&question.key).replace('/', "-");
                format!("arn:aws:sts::{account}:assumed-role/{}/{session}", last_segment(role))
            }
            None if user.is_empty() => "anonymous".into(),
            // It would pass for another user with a path.
            None if user.contains('/') => return Err(format!("the user's name {user:?} has a slash")),
            None => estate.user_arn(account, user),
        };
        let decoded =
            |text| base64::prelude::BASE64_STANDARD.decode(text).ok().and_then(|it| String::from_utf8(it).ok());
        let session_text = match question.claims.get("sessionPolicy").filter(|claim| **claim != "") {
            Some(claim) => Some(claim.as_str().and_then(decoded).ok_or("the claim sessionPolicy is not base64")?),
            None => question.claim("sessionPolicy-extracted").map(String::from),
        };
        let session_policy = session_text.as_ref().map(|text| compiler.policy("sessionPolicy", text)).transpose();
        Ok(Self { arn, session_policy: session_policy.map_err(|error| error.to_string())?, session_text })
    }
}
