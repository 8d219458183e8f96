//! The flag or the file that would settle a missing input, in words that a shell takes as they are.

use iamtable_engine::arn::is_account_id;
use iamtable_engine::tables::{AWS_MANAGED_KEY, ROLE_PATH, UNKNOWN_CONTENT};
use serde::{Deserialize, Serialize};

use super::ranking::Ranking;
use super::results::{Hints, MOST_ACCOUNTS};
use crate::replay::{Membership, Supplied, takes_in};
use crate::values::shell_word;

const RESOURCE_ORG_ID: &str = "aws:ResourceOrgID";
const ORGANIZATION_KEYS: [&str; 2] = ["aws:PrincipalOrgID", RESOURCE_ORG_ID];
const ACCOUNT_KEYS: [&str; 2] = ["aws:ResourceAccount", "s3:ResourceAccount"];
const OWNER_KEYS: [&str; 4] = [RESOURCE_ORG_ID, "aws:ResourceOrgPaths", ACCOUNT_KEYS[0], ACCOUNT_KEYS[1]];
/// Keys for which a draft names its author's own networks or organisation.
const OWN: [&str; 6] =
    ["aws:SourceVpc*", "aws:SourceIp", "aws:VpcSourceIp", "aws:VpceOrgID", "aws:SourceOrgID", "aws:RequestedRegion"];
/// Keys that an ordinary request has, with this value.
const USUAL: [(&str, &str); 5] = [
    ("aws:SecureTransport", "true"),
    ("aws:ViaAWSService", "false"),
    ("s3:TlsVersion", "1.2"),
    (ROLE_PATH, "/"),
    (AWS_MANAGED_KEY, "false"),
];

/// A flag, and the command that makes its file.
type Estate = (&'static str, &'static str);
const DETAILS: Estate =
    ("--estate account.json", "aws iam get-account-authorization-details --output json > account.json");
const COLLECTED: Estate =
    ("--estate iam-data", "npx @cloud-copilot/iam-collect init && npx @cloud-copilot/iam-collect download");
const LIST_MEMBERS: &str =
    r#""$(aws organizations list-accounts --query "join(',', Accounts[].Id)" --output json | tr -d '"')""#;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Advice {
    pub input: Box<str>,
    pub count: u64,
    /// Together they settle it. Empty if nothing does.
    pub flags: Vec<String>,
    /// Each can take their place.
    pub alternatives: Vec<String>,
    /// Makes the file of the `--estate` among them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
}

/// For each input, the commonest first.
pub fn on(inputs: &Ranking, hints: &Hints) -> Vec<Advice> {
    let inputs = inputs.ranked();
    // Unless the members are listed, an assumed owner would also cover the resources of accounts outside.
    let assumes_owner = inputs.iter().any(|input| &*input.name == "resourceAccount") && hints.reads(RESOURCE_ORG_ID);
    let organization = hints.organization_flags(assumes_owner || hints.organization.is_some());
    let advise = |input: &str, count| {
        let (mut flags, mut alternatives, estate) = match input {
            "identity" | "resourcePath" => (Vec::new(), Vec::new(), Some(DETAILS)),
            _ if input.starts_with(UNKNOWN_CONTENT) => (Vec::new(), Vec::new(), None),
            "resourcePolicy" => (Vec::new(), Vec::new(), Some(COLLECTED)),
            "resourceAccount" => {
                let keys = OWNER_KEYS.into_iter().filter(|key| hints.reads(key));
                let assumed = keys.filter_map(|key| hints.key_flags(key).into_iter().next());
                let members = organization.iter().take(usize::from(assumes_owner)).cloned();
                (members.chain(assumed).collect(), Vec::new(), Some(COLLECTED))
            }
            _ => {
                let is_of_members = input == "organization" || is_among(input, &ORGANIZATION_KEYS);
                let mut flags = if is_of_members { organization.clone() } else { Vec::new() };
                flags = if flags.is_empty() { hints.key_flags(input) } else { flags };
                let alternatives = flags.split_off(flags.len().min(1));
                (flags, alternatives, estate_for(input))
            }
        };
        if flags.is_empty() { &mut flags } else { &mut alternatives }.extend(estate.map(|(flag, _)| flag.into()));
        Advice { input: input.into(), count, flags, alternatives, command: estate.map(|(_, command)| command.into()) }
    };
    inputs.iter().map(|input| advise(&input.name, input.count)).collect()
}

fn estate_for(key: &str) -> Option<Estate> {
    let is_among = |families: &[&str]| is_among(key, families);
    let of_callers = is_among(&["aws:PrincipalTag/*", "aws:userid", ROLE_PATH]).then_some(DETAILS);
    of_callers
        .or(is_among(&["aws:ResourceTag/*", "aws:PrincipalOrgPaths", "aws:ResourceOrgPaths"]).then_some(COLLECTED))
}

impl Hints {
    fn reads(&self, key: &str) -> bool {
        self.draft_values.contains_key(&*key.to_ascii_lowercase())
    }

    /// As given, or else as the draft has it. Any id settles a draft that names none.
    fn organization_id(&self) -> &str {
        let named = self.draft_values.iter().filter(|(key, _)| key.ends_with("orgid") || key.ends_with("orgpaths"));
        let mut ids = named.filter_map(|(_, it)| it.value.as_deref()?.split('/').next());
        self.organization.as_deref().or_else(|| ids.find(|id| Membership::new(id, &[]).is_ok())).unwrap_or("o-ID")
    }

    /// The likeliest first.
    fn organization_flags(&self, needs_members: bool) -> Vec<String> {
        let (id, accounts) = (shell_word(self.organization_id()), &self.recorded_by);
        let is_whole = (1..=MOST_ACCOUNTS).contains(&accounts.len()) && accounts.iter().all(|it| is_account_id(it));
        let recorders = is_whole.then(|| accounts.iter().map(|it| &**it).collect::<Vec<_>>().join(","));
        let lists = recorders.filter(|_| needs_members).into_iter().chain([LIST_MEMBERS.into()]);
        let given = (!needs_members).then(|| id.clone()).into_iter().chain(lists.map(|list| format!("{id}={list}")));
        given.filter(|_| !self.has_members).map(|value| format!("--organization {value}")).collect()
    }

    /// The likeliest first. None for what is no key, or is open although it was assumed.
    fn key_flags(&self, key: &str) -> Vec<String> {
        if Supplied::default().assume(key, None).is_err() || self.assumed.iter().any(|it| takes_in(it, key)) {
            return Vec::new();
        }
        let family = key.split_once("Tag/").map(|(start, _)| format!("{start}Tag/*"));
        let absent = format!("--assume-absent {}", shell_word(family.as_deref().unwrap_or(key)));
        let assume = |value: &str| format!("--assume {}", shell_word(&format!("{key}={value}")));
        let value = self.draft_values.get(&*key.to_ascii_lowercase()).and_then(|draft| draft.value.as_deref());
        match (USUAL.iter().find(|(usual, _)| takes_in(usual, key)), value) {
            (Some((_, "false")), _) => vec![assume("false"), assume("true")],
            (Some((_, usual)), _) => vec![assume(usual)],
            _ if key.contains('=') => vec![absent],
            _ if is_among(key, &ORGANIZATION_KEYS) => vec![assume(self.organization_id()), absent],
            _ if is_among(key, &ACCOUNT_KEYS) => vec![assume(self.recorded_by.first().map_or("ACCOUNT", |it| it))],
            (_, Some(path)) if key.to_ascii_lowercase().ends_with("orgpaths") => {
                vec![assume(path.trim_end_matches('*')), absent]
            }
            (_, Some(value)) if is_among(key, &OWN) => vec![assume(value), absent],
            // Any other value that a draft names is an exception, and to assume it for all would switch the Deny off.
            (_, value) => vec![absent, assume(value.unwrap_or("VALUE"))],
        }
    }
}

fn is_among(key: &str, listed: &[&str]) -> bool {
    listed.iter().any(|listed| takes_in(listed, key))
}
