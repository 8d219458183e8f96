//! The ARNs that are not just their format with a parameter in it.

use iamtable_engine::arn::{AWS_ACCOUNT, Arn, is_account_id, last_segment};
use iamtable_engine::views::Survey;

use super::arns::Found;
use super::invocation::Invocation;
use crate::model::{Form, ResourceType};
use crate::replay::caller::CallerKind;
use crate::values::text::{concat, cut};

/// The prefixes that Systems Manager reserves for AWS's own documents.
const OF_AWS: [&str; 3] = ["aws", "amazon", "amzn"];

/// Whether the end of a secret's ARN may be a part of its name, as `oauth2`, `Config` and `BACKUP` may.
fn may_be_word(end: &str) -> bool {
    !end.bytes().all(|byte| byte.is_ascii_alphanumeric())
        || !end.bytes().any(|byte| byte.is_ascii_lowercase())
        || !end.bytes().skip(1).any(|byte| byte.is_ascii_uppercase())
}

impl<'a> Invocation<'a, '_> {
    /// The resource of that type that a parameter names, by a name or by an ARN of that type.
    pub fn named(
        &self,
        kind: &'static ResourceType,
        values: &mut [Option<&'a str>],
        own: usize,
        is_created: bool,
    ) -> Found<'a> {
        let (arena, name) = (self.event.arena, values[own].unwrap_or_default());
        let is_arn = name.starts_with("arn:");
        let found = |resource: &[&str], is_pattern| self.found(kind, concat(arena, resource), is_pattern, is_created);
        let of_aws = |resource: &[&str], is_pattern| {
            self.found_in(AWS_ACCOUNT, kind, concat(arena, resource), is_pattern, false)
        };
        let going_on =
            |found: Found<'a>, end| Found { arn: concat(arena, &[found.arn, end]), is_pattern: true, ..found };
        let whole = Found { is_created, ..Found::exact(Some(kind), name) };
        match kind.form {
            Some(Form::Key) if name.contains("alias/") => {
                let owner = Arn::parse(name).and_then(|arn| arn.owner()).unwrap_or(self.account());
                Found { is_named: false, ..self.found_in(owner, kind, "key/*", true, false) }
            }
            Some(Form::Function) => self.function(kind, name, is_created),
            // A secret's ARN ends in six random characters, which its name and a partial ARN lack.
            Some(Form::Secret) => match name.rsplit_once('-').map(|(_, end)| end).filter(|end| end.len() == 6) {
                _ if !is_arn => found(&["secret:", cut(name, b':').0, "-??????"], true),
                Some(end) if may_be_word(end) => going_on(whole, "*"),
                Some(_) => whole,
                None => going_on(whole, "-??????"),
            },
            // IAM is asked about `log-group:NAME`, or the same with `:log-stream:` after it.
            Some(Form::OpenEnded) if is_arn => going_on(Found { arn: name.trim_end_matches(":*"), ..whole }, "*"),
            Some(Form::OpenEnded) => going_on(self.fill(kind, values, is_created), "*"),
            Some(Form::Parameter | Form::Document) if Arn::parse(name).is_some_and(|arn| arn.account.is_empty()) => {
                Found { owner: Some(AWS_ACCOUNT), ..whole }
            }
            // A subscription's ARN is its topic's with an id after it.
            Some(Form::Topic) if is_arn => {
                Found { arn: name.match_indices(':').nth(5).map_or(name, |(at, _)| &name[..at]), ..whole }
            }
            _ if is_arn => whole,
            Some(Form::Path) => self.with_path(kind, name, is_created),
            Some(Form::Queue) if name.contains('/') => {
                let mut segments = name.trim_end_matches('/').rsplit('/');
                let (name, owner) = (segments.next().unwrap_or(name), segments.next().filter(|it| is_account_id(it)));
                self.found_in(owner.unwrap_or("*"), kind, name, false, false)
            }
            Some(Form::Parameter) => {
                // A version or a label follows the colon.
                let name = name.split(':').next().unwrap_or(name).trim_start_matches('/');
                // A reference is to the account's own secret.
                if name.starts_with("aws/") && !name.starts_with("aws/reference/") {
                    of_aws(&["parameter/", name], false)
                } else {
                    found(&["parameter/", name], false)
                }
            }
            Some(Form::Document)
                if OF_AWS.iter().any(|it| name.get(..it.len()).is_some_and(|start| start.eq_ignore_ascii_case(it))) =>
            {
                let (start, rest) = kind.resource.split_once("{}").unwrap_or_default();
                of_aws(&[start, name, &rest.replace("{}", "*")], !rest.is_empty())
            }
            _ => self.fill(kind, values, is_created),
        }
    }

    /// Its name may be an ARN or the end of one, and may have a version or an alias after it.
    fn function(&self, kind: &'static ResourceType, name: &'a str, is_created: bool) -> Found<'a> {
        let arena = self.event.arena;
        let function = match name.split_once(":function:") {
            _ if name.starts_with("arn:") => Found { is_created, ..Found::exact(Some(kind), name) },
            Some((owner, name)) => self.found_in(owner, kind, concat(arena, &["function:", name]), false, is_created),
            None => self.found(kind, concat(arena, &["function:", name]), false, is_created),
        };
        let qualifier = self.sent.text("qualifier").filter(|_| function.arn.split(':').count() == 7);
        Found { arn: qualifier.map_or(function.arn, |it| concat(arena, &[function.arn, ":", it])), ..function }
    }

    /// The ARN of a user, role or group holds its path, which only its creation, its own calls or the estate show.
    pub fn with_path(&self, kind: &'static ResourceType, name: &'a str, is_created: bool) -> Found<'a> {
        let (event, start) = (self.event, kind.resource.split('/').next().unwrap_or_default());
        let found =
            |path, is_pattern| self.found(kind, concat(event.arena, &[start, path, name]), is_pattern, is_created);
        if is_created && self.sent.is_whole {
            return found(self.sent.text("path").unwrap_or("/"), false);
        }
        let caller = event.caller.filter(|caller| caller.kind == CallerKind::User && start == "user");
        let own = caller.map(|caller| caller.principal).filter(|user| last_segment(user) == name);
        let listed = || Survey(event.estate).principal_arn(found("/", false).arn);
        own.or_else(listed).map_or_else(|| found("/*", true), |arn| Found::exact(Some(kind), arn))
    }
}
