//! From a call to its checks, by the operation's row in the table.

use smallvec::SmallVec;

use crate::call::Call;
use crate::check::{Checks, Part, Step};
use crate::error::CallError;
use crate::operation::{CREATES_OBJECT, EXISTING_TAGS, Operation, Scope, VERSION_ID};
use crate::parameter::{Parameter, ParameterSet};
use crate::row::{Extra, Subject, TagKeys, Trigger};
use crate::table::{EXTRA_VERSION_ACTIONS, GRANTS};
use crate::target::Target;
use crate::text::Text;

/// Whether a parameter that the call lacks was surely not sent.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Knowledge {
    Complete,
    Partial,
}

impl<'a> Call<'a> {
    /// The checks that must all allow the call. Nothing is allocated at ordinary sizes.
    ///
    /// # Errors
    ///
    /// If the call is incomplete or malformed. A server must refuse it.
    pub fn checks(&self) -> Result<Checks<'a>, CallError> {
        plan(self, Knowledge::Complete)
    }

    /// For a log reader, which sees only some of a call's parameters: the checks that the call surely needed, and then
    /// those that it may have needed, for which [`Check::is_certain`](crate::Check::is_certain) is false. A copy
    /// whose source is not given has no checks on the source.
    ///
    /// ```
    /// use iamtable::{Engine, Request};
    /// use iamtable::s3::{Call, Operation, Target};
    ///
    /// let engine = Engine::default();
    /// let operation = Operation::from_log_name("BATCH.DELETE.OBJECT", true).ok_or("not an authorized call")?;
    /// let checks = Call::new(operation, Target::object("photos", "cat.jpg")).possible_checks()?;
    ///
    /// let mut found = Vec::new();
    /// for check in checks.iter() {
    ///     let caller = Request::new("anonymous", "").with_unknown(&["*"]).with_absent(check.operation().absent_keys());
    ///     assert!(check.with_request(&engine, caller, |request| engine.decide(request).outcome()).is_denied());
    ///     found.push((check.action(), check.is_certain()));
    /// }
    /// assert_eq!(found, [("s3:DeleteObject", true), ("s3:BypassGovernanceRetention", false), ("s3:GetObject", false)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the bucket or the key is missing, or a parameter is malformed.
    pub fn possible_checks(&self) -> Result<Checks<'a>, CallError> {
        plan(self, Knowledge::Partial)
    }
}

fn plan<'a>(call: &Call<'a>, knowledge: Knowledge) -> Result<Checks<'a>, CallError> {
    let (operation, target) = (call.operation, &call.target);
    let mut checks = Checks::empty();

    checks.target = Part { account: target.account, object: target.object, ..checks.add_part(operation, target)? };
    checks.target.initiator = call.initiator.filter(|_| operation.row().is_open_to_initiator);
    let given = checks.add_parameters(call)?;
    checks.add_request_tags(call)?;
    if let Some(creates) = operation.row().creates_object {
        checks.add_key(&[CREATES_OBJECT], &[if creates { "true" } else { "false" }]);
    }
    if let Some(source) = call.copy_source.filter(|_| copies(operation) && !given.contains(Parameter::CopySource)) {
        checks.add_key(
            Parameter::CopySource.context_key().as_slice(),
            &[source.bucket, source.key_separator(), source.key],
        );
    }
    checks.target.context.end = checks.context.len();
    checks.add_step(action_on(operation, target), Subject::Target, true);

    let source_version = if copies(operation) { checks.add_source(call)? } else { None };
    if copies(operation) && source_version.is_none() && knowledge == Knowledge::Complete {
        return Err(CallError::MissingCopySource);
    }

    let extras = operation.row().extras.iter();
    let is_needed = |extra: &&Extra| is_triggered(extra.when, call, given, knowledge);
    let is_possible = |extra: &&Extra| knowledge == Knowledge::Partial && !is_needed(extra);
    let needed = extras.clone().filter(is_needed).map(|extra| (extra, true));
    for (extra, is_certain) in needed.chain(extras.filter(is_possible).map(|extra| (extra, false))) {
        let is_versioned = match (extra.on, source_version) {
            (Subject::Source, None) => continue,
            (Subject::Source, Some(is_versioned)) => is_versioned,
            _ => target.version_id.is_some(),
        };
        if extra.on == Subject::Current {
            let current = checks.add_part(Operation::GET_OBJECT, &Target { version_id: None, ..*target })?;
            checks.current = Part { account: target.account, object: target.object, ..current };
        }
        let version_form = EXTRA_VERSION_ACTIONS.iter().find(|(plain, _)| is_versioned && *plain == extra.action);
        checks.add_step(version_form.map_or(extra.action, |(_, action)| action), extra.on, is_certain);
    }
    Ok(checks)
}

fn copies(operation: Operation) -> bool {
    operation.row().parameters.contains(Parameter::CopySource)
}

fn action_on(operation: Operation, target: &Target<'_>) -> &'static str {
    target.version_id.and(operation.version_action()).unwrap_or(operation.action())
}

fn is_triggered(trigger: Trigger, call: &Call<'_>, given: ParameterSet, knowledge: Knowledge) -> bool {
    let other_than =
        |parameter, spared| call.parameter(parameter).is_some_and(|value| !value.eq_ignore_ascii_case(spared));
    let copies_tags = || call.tag_source().is_some_and(|source| !source.existing_tags.is_empty());
    match trigger {
        Trigger::Presumed => knowledge == Knowledge::Complete,
        Trigger::AnyOf(parameters) => given.overlaps(parameters),
        Trigger::OtherThan(parameter, spared) => other_than(parameter, spared),
        Trigger::SharedAcl => given.overlaps(GRANTS) || other_than(Parameter::Acl, "private"),
        Trigger::Tags => !call.tags.is_empty() || other_than(Parameter::Tagging, "") || copies_tags(),
        Trigger::CopiedTags => copies_tags(),
    }
}

/// The keys of a family begin with its name, less the `*`.
fn stem(family: &str) -> &str {
    family.trim_end_matches('*')
}

fn folded(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().map(|byte| byte.to_ascii_lowercase())
}

impl<'a> Checks<'a> {
    fn add_step(&mut self, action: &'static str, subject: Subject, is_certain: bool) {
        self.steps.push(Step { action, subject, is_certain });
    }

    fn add_key(&mut self, key: &[&str], value: &[&str]) {
        let entry = (self.text.push(key), self.text.push(value));
        self.context.push(entry);
    }

    /// Writes the target's ARN, and the keys that follow from the target alone.
    fn add_part(&mut self, operation: Operation, target: &Target<'_>) -> Result<Part<'a>, CallError> {
        let (row, first_key) = (operation.row(), self.context.len());
        let resource = match row.scope {
            Scope::Account => self.text.push(&["*"]),
            Scope::Bucket => target.write_bucket_arn(&mut self.text)?,
            Scope::Object => target.write_object_arn(&mut self.text)?,
        };
        if let Some((arn, account)) = target.access_point()?.filter(|_| row.scope != Scope::Account) {
            self.add_key(&["s3:DataAccessPointArn"], &[arn]);
            self.add_key(&["s3:DataAccessPointAccount"], &[account]);
        }
        match row.version_action.and(target.version_id) {
            Some("") => return Err(CallError::EmptyVersionId),
            Some(version_id) => self.add_key(&[VERSION_ID], &[version_id]),
            None => {}
        }
        for (name, value) in target.existing_tags.iter().filter(|_| row.sees_existing_tags) {
            self.add_key(&[stem(EXISTING_TAGS), name], &[value]);
        }
        let (lacks_acl, lacks_tags) = (target.lacks_acl, target.lacks_tags && row.sees_existing_tags);
        Ok(Part {
            operation,
            resource,
            context: first_key..self.context.len(),
            lacks_acl,
            lacks_tags,
            ..Part::default()
        })
    }

    /// Writes the keys of the parameters that the operation takes, and returns those that were given.
    fn add_parameters(&mut self, call: &Call<'_>) -> Result<ParameterSet, CallError> {
        let taken = call.operation.row().parameters;
        let mut given = ParameterSet::default();
        for &(parameter, value) in call.parameters.iter().filter(|(parameter, _)| taken.contains(*parameter)) {
            if !given.insert(parameter) && parameter != Parameter::InventoryField {
                return Err(CallError::Repeated(parameter));
            }
            if let Some(key) = parameter.context_key() {
                self.add_key(&[key], &[value]);
            }
        }
        Ok(given)
    }

    fn add_request_tags(&mut self, call: &Call<'_>) -> Result<(), CallError> {
        let Some(keys) = call.operation.row().request_tags else { return Ok(()) };
        let first_key = self.context.len();
        for (name, value) in call.tags {
            self.add_tag(keys, name, value);
        }
        let header = call.parameter(Parameter::Tagging).unwrap_or_default();
        for tag in header.split('&').filter(|tag| !tag.is_empty()) {
            let (name, value) = tag.split_once('=').unwrap_or((tag, ""));
            let mut decoded = Text::default();
            let spans = decoded.push_decoded(name, b' ').zip(decoded.push_decoded(value, b' '));
            let (name, value) = spans.ok_or(CallError::Malformed(Parameter::Tagging))?;
            let decoded = decoded.as_str();
            self.add_tag(keys, name.of(decoded), value.of(decoded));
        }
        if self.repeats_a_tag(first_key) { Err(CallError::RepeatedTag) } else { Ok(()) }
    }

    fn add_tag(&mut self, keys: TagKeys, name: &str, value: &str) {
        self.add_key(&[stem(keys.values), name], &[value]);
        self.add_key(&[keys.names], &[name]);
    }

    /// Whether two of the tags written from `first_key` on, at two entries each, have one name.
    fn repeats_a_tag(&self, first_key: usize) -> bool {
        let entries = &self.context[first_key..];
        if entries.len() <= 2 {
            return false;
        }
        let text = self.text.as_str();
        let mut names: SmallVec<[&str; 16]> = entries.iter().step_by(2).map(|(key, _)| key.of(text)).collect();
        names.sort_unstable_by(|a, b| folded(a).cmp(folded(b)));
        names.windows(2).any(|pair| pair[0].eq_ignore_ascii_case(pair[1]))
    }

    /// Adds the read of a copy's source. Returns whether the source names a version, or `None` if there is no source.
    fn add_source(&mut self, call: &Call<'a>) -> Result<Option<bool>, CallError> {
        let mut decoded = Text::default();
        let source = match (call.copy_source, call.parameter(Parameter::CopySource)) {
            (Some(source), _) => source,
            (None, Some(header)) => {
                parse_copy_source(header, &mut decoded).ok_or(CallError::Malformed(Parameter::CopySource))?
            }
            (None, None) => return Ok(None),
        };
        // No copy crosses partitions.
        let source = Target { partition: source.partition.or(call.target.partition), ..source };
        let Target { account, object, .. } = call.copy_source.unwrap_or_default();
        self.source = Part { account, object, ..self.add_part(Operation::GET_OBJECT, &source)? };
        self.add_step(action_on(Operation::GET_OBJECT, &source), Subject::Source, true);
        Ok(Some(source.version_id.is_some()))
    }
}

/// Reads `[/]BUCKET/KEY` or `ACCESS POINT ARN/object/KEY`, with an optional `?versionId=ID`.
fn parse_copy_source<'t>(header: &str, decoded: &'t mut Text) -> Option<Target<'t>> {
    let (path, version_id) = match header.split_once("?versionId=") {
        Some((path, version_id)) => (path, Some(decoded.push_decoded(version_id, b'+')?)),
        None => (header, None),
    };
    let path = decoded.push_decoded(path, b'+')?;
    let decoded = decoded.as_str();
    let path = path.of(decoded);
    let path = path.strip_prefix('/').unwrap_or(path);
    let (bucket, key) = if path.starts_with("arn:") {
        // The access point's own name may be "object".
        let (bucket, rest) = path.split_at(path.match_indices('/').nth(1)?.0);
        (bucket, rest.strip_prefix("/object/")?)
    } else {
        path.split_once('/')?
    };
    Some(Target { version_id: version_id.map(|span| span.of(decoded)), ..Target::object(bucket, key) })
}
