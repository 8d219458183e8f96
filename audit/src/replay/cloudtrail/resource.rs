//! The resources of a call to a service other than S3. Where the record does not settle an ARN, there is none.

use iamtable_engine::arn::{Arn, is_account_id, last_segment};
use iamtable_engine::inspect;

use super::Event;
use crate::format::cloudtrail::{Parameters, Resource};
use crate::replay::caller::CallerKind;
use crate::values::text::concat;

/// What CloudTrail writes in place of a sensitive value.
pub const HIDDEN: &str = "HIDDEN_DUE_TO_SECURITY_REASONS";

/// The events of IAM that are on the calling user unless they name another.
const ON_CALLER: [&str; 7] = [
    "ChangePassword",
    "CreateAccessKey",
    "DeleteAccessKey",
    "GetUser",
    "ListAccessKeys",
    "ListMFADevices",
    "UpdateAccessKey",
];

/// An ARN, and its account if the record shows it.
type Owned<'a> = (&'a str, Option<&'a str>);

impl<'a> Event<'a> {
    /// Parameters come first: `resources` leaves out a function's alias and a table's index.
    pub(super) fn resources(&self, event: &str) -> &'a [Owned<'a>] {
        match self.named_resource(event).filter(|arn| Arn::parse(arn).is_some()) {
            Some(arn) => self.arena.alloc([(arn, self.other_account())]),
            None => self.listed_resources(),
        }
    }

    /// `resources`, if its entries are all of one type and of the service called. A mixed list holds whatever the call
    /// touched, which need not be what IAM checked.
    fn listed_resources(&self) -> &'a [Owned<'a>] {
        let listed = self.record.resources;
        let service = if self.service == "sts" { "iam" } else { self.service };
        let is_checked = |entry: &Resource<'_>| {
            entry.kind == listed[0].kind && Arn::parse(entry.arn).is_some_and(|arn| arn.service == service)
        };
        if !listed.iter().all(is_checked) {
            return &[];
        }
        let owner = |entry: &Resource<'a>| Some(entry.account).filter(|id| is_account_id(id)).or(self.other_account());
        self.arena.alloc_slice_fill_iter(listed.iter().map(|entry| (entry.arn, owner(entry))))
    }

    fn named_resource(&self, event: &str) -> Option<&'a str> {
        match self.service {
            "cloudtrail" => self.arn_or_name(&["name", "trailName"], "trail/").filter(|_| is_on_trail(event)),
            "dynamodb" => self.table(event),
            "iam" => self.iam_resource(event),
            "kms" => self.key(),
            "lambda" => self.function(event),
            "secretsmanager" => self.secret(),
            "sns" if event == "CreateTopic" => self.arn_or_name(&["name"], ""),
            "sns" => self.parameter(&["topicArn", "resourceArn"]),
            "sqs" => self.queue(),
            "ssm" => self.ssm_resource(event),
            "sts" if event == "GetFederationToken" => self.global_arn(&["federated-user/", self.parameter(&["name"])?]),
            "sts" => self.parameter(&["roleArn"]),
            _ => None,
        }
    }

    fn parameter(&self, names: &[&str]) -> Option<&'a str> {
        names.iter().find_map(|name| self.record.parameters.text(name)).filter(|text| !matches!(*text, "" | HIDDEN))
    }

    /// A bare name addresses the account in which the call was made.
    fn arn(&self, region: &str, resource: &[&str]) -> Option<&'a str> {
        let (account, resource) = (self.other_account().or(self.callers_account())?, concat(self.arena, resource));
        Some(concat(
            self.arena,
            &["arn:", self.partition(), ":", self.service, ":", region, ":", account, ":", resource],
        ))
    }

    fn regional_arn(&self, resource: &[&str]) -> Option<&'a str> {
        self.arn(Some(self.record.region).filter(|region| !region.is_empty())?, resource)
    }

    fn global_arn(&self, resource: &[&str]) -> Option<&'a str> {
        self.arn("", resource)
    }

    fn arn_or_name(&self, names: &[&str], kind: &str) -> Option<&'a str> {
        let value = self.parameter(names)?;
        if value.starts_with("arn:") { Some(value) } else { self.regional_arn(&[kind, value]) }
    }

    fn table(&self, event: &str) -> Option<&'a str> {
        // A backup, a stream or an import has an ARN of its own under its table's.
        let table = self.arn_or_name(&["tableName", "resourceArn"], "table/").filter(|_| !event.contains("Import"))?;
        Some(self.parameter(&["indexName"]).map_or(table, |index| concat(self.arena, &[table, "/index/", index])))
    }

    /// An alias does not say which key it stood for.
    fn key(&self) -> Option<&'a str> {
        let id = self.parameter(&["keyId"]).filter(|id| !id.contains("alias/") && self.record.resources.is_empty())?;
        if id.starts_with("arn:") { Some(id) } else { self.regional_arn(&["key/", id]) }
    }

    fn function(&self, event: &str) -> Option<&'a str> {
        if event.contains("EventSourceMapping") {
            return None;
        }
        let name = self.parameter(&["functionName", "resource"])?;
        let function = match name.split_once(":function:") {
            _ if name.starts_with("arn:") => name,
            Some((account, name)) => {
                let region = self.record.region;
                concat(self.arena, &["arn:", self.partition(), ":lambda:", region, ":", account, ":function:", name])
            }
            None => self.regional_arn(&["function:", name])?,
        };
        let qualifier = self.parameter(&["qualifier"]).filter(|_| function.split(':').count() == 7);
        Some(qualifier.map_or(function, |qualifier| concat(self.arena, &[function, ":", qualifier])))
    }

    /// A secret's ARN ends in six random characters, which its name and a partial ARN lack.
    fn secret(&self) -> Option<&'a str> {
        // An end such as "-config" is far likelier a part of the name.
        let is_random = |end: &str| end.len() == 6 && !end.bytes().all(|byte| byte.is_ascii_lowercase());
        let is_whole = |id: &&str| id.starts_with("arn:") && id.rsplit_once('-').is_some_and(|(_, end)| is_random(end));
        let response = Parameters::of(self.record.response, self.arena);
        response.text("arn").or(response.text("aRN")).or(self.parameter(&["secretId"]).filter(is_whole))
    }

    fn queue(&self) -> Option<&'a str> {
        let Some(url) = self.parameter(&["queueUrl"]) else {
            let is_callers = self.parameter(&["queueOwnerAWSAccountId"]).is_none();
            return self.arn_or_name(&["queueName"], "").filter(|_| is_callers);
        };
        let mut segments = url.trim_end_matches('/').rsplit('/');
        let (name, account) = (segments.next()?, segments.next().filter(|account| is_account_id(account))?);
        Some(concat(self.arena, &["arn:", self.partition(), ":sqs:", self.record.region, ":", account, ":", name]))
    }

    fn ssm_resource(&self, event: &str) -> Option<&'a str> {
        let name = match event {
            "GetParametersByPath" => self.parameter(&["path"])?,
            _ if self.parameter(&["resourceType"]) == Some("Parameter") => self.parameter(&["resourceId"])?,
            _ if event.contains("Parameter") => self.parameter(&["name"])?,
            _ => return None,
        };
        // `resources` is exact about versions, labels and AWS's own parameters, which have no account.
        let is_plain = !name.contains(':') && !name.starts_with("/aws/") && self.record.resources.is_empty();
        is_plain.then(|| self.regional_arn(&["parameter/", name.trim_start_matches('/')]))?
    }

    /// The ARN of a user, role or group holds its path, which only its creation, its own calls or the estate show.
    fn iam_resource(&self, event: &str) -> Option<&'a str> {
        let user = self.caller.filter(|caller| caller.kind == CallerKind::User).map(|caller| caller.principal);
        // A denied call's parameters are often left out.
        if self.record.error_code.is_empty() && self.parameter(&["userName"]).is_none() && ON_CALLER.contains(&event) {
            return user;
        }
        let (kind, parameter) = match event {
            _ if event.contains("InstanceProfile") && event != "ListInstanceProfilesForRole" => {
                ("instance-profile", "instanceProfileName")
            }
            _ if event.contains("Group") && event != "ListGroupsForUser" => ("group", "groupName"),
            "CreatePolicy" => ("policy", "policyName"),
            _ if self.parameter(&["roleName"]).is_some() => ("role", "roleName"),
            _ if self.parameter(&["userName"]).is_some() => ("user", "userName"),
            _ if event.contains("User") || event.contains("Role") => return None,
            _ => return self.parameter(&["policyArn", "openIDConnectProviderArn", "sAMLProviderArn"]),
        };
        let name = self.parameter(&[parameter])?;
        let is_new =
            matches!(event, "CreateUser" | "CreateRole" | "CreateGroup" | "CreatePolicy" | "CreateInstanceProfile");
        let path = self.parameter(&["path"]).filter(|_| is_new).unwrap_or("/");
        let arn = self.global_arn(&[kind, path, name])?;
        let is_caller = |user: &&str| !is_new && kind == "user" && last_segment(user) == name;
        user.filter(is_caller).or_else(|| if is_new { Some(arn) } else { inspect::principal_arn(self.estate, arn) })
    }
}

/// Event data stores, channels and dashboards have a `name` too.
fn is_on_trail(event: &str) -> bool {
    ["Trail", "Logging", "Selectors"].iter().any(|word| event.contains(word))
}
