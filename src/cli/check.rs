//! `iamtable check`: one request, explained.

use std::path::PathBuf;

use iamtable::{Compiler, Engine, Estate, Node, Outcome, Policy, PolicyKind, PolicyRef, Principal, Request};
use iamtable_compiler::output::ExplanationJson;
use iamtable_engine::arn::holder_of;
use iamtable_engine::governor;
use iamtable_engine::tables::Sought;
use iamtable_engine::views::{Entry, Loading, PolicyTable, Survey};
use serde_json::{Map, Value, json};

use super::common::{Failure, Format, Status, load_estates, pair, print, print_json};

const STAND_INS: &str = "Policy files, in place of an estate or over it";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  iamtable check --estate estate.json --principal arn:aws:iam::111122223333:role/loader \\
      --action s3:GetObject --resource arn:aws:s3:::reports/a.csv --context aws:SourceIp=192.0.2.1
  iamtable check --resource-policy bucket.json --principal anonymous \\
      --action s3:GetObject --resource arn:aws:s3:::reports/a.csv

The status is 0 only if the request is allowed.")]
pub struct Args {
    /// An estate in any supported format. Of several, a later one wins
    #[arg(long, value_name = "FILE")]
    estate: Vec<PathBuf>,
    /// The ARN of a user, role, session, federated user or root; a service's name; or "anonymous"
    #[arg(long)]
    principal: String,
    /// Such as s3:GetObject
    #[arg(long)]
    action: String,
    /// A literal ARN, or "*" for an action that takes none. Left out, it is unknown
    #[arg(long)]
    resource: Option<String>,
    /// In place of --resource, an ARN with * and ? that the resource is known to match
    #[arg(long, value_name = "PATTERN", conflicts_with = "resource")]
    resource_like: Option<String>,
    /// The resource's owner, if neither the estate nor the ARN names it
    #[arg(long, value_name = "ID")]
    resource_account: Option<String>,
    /// A context key. Repeat a key to give it several values
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    context: Vec<(String, String)>,
    /// A context key or an input, such as identity or resourcePolicy, that is not known
    #[arg(long, value_name = "NAME")]
    unknown: Vec<String>,
    /// A session tag
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    session_tag: Vec<(String, String)>,
    /// For a federated user, the user who federated
    #[arg(long, value_name = "ARN")]
    federated_by: Option<String>,
    /// The account that owns the existing S3 object
    #[arg(long, value_name = "ID")]
    object_owner: Option<String>,
    /// The existing S3 object's canned ACL
    #[arg(long, value_name = "NAME")]
    object_acl: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// The caller's policies, in place of those that the estate gives it
    #[arg(long, value_name = "FILE", help_heading = STAND_INS)]
    identity_policy: Vec<PathBuf>,
    /// The caller's permissions boundary
    #[arg(long, value_name = "FILE", help_heading = STAND_INS, visible_alias = "boundary-policy")]
    boundary: Option<PathBuf>,
    /// A session policy
    #[arg(long, value_name = "FILE", help_heading = STAND_INS)]
    session_policy: Vec<PathBuf>,
    /// The bucket, key, trust or other policy of the resource
    #[arg(long, value_name = "FILE", help_heading = STAND_INS, requires = "resource", visible_alias = "bucket-policy")]
    resource_policy: Option<PathBuf>,
    /// An SCP, added at the root. Without an organisation, SCPs that have an Allow are all that the root allows
    #[arg(long, value_name = "FILE", help_heading = STAND_INS)]
    scp: Vec<PathBuf>,
    /// An RCP, added at the root
    #[arg(long, value_name = "FILE", help_heading = STAND_INS)]
    rcp: Vec<PathBuf>,
    /// The policy of the VPC endpoint that --context aws:SourceVpce=ID names
    #[arg(long, value_name = "FILE", help_heading = STAND_INS)]
    endpoint_policy: Option<PathBuf>,
    /// Judge the one policy file by itself, as `compare` does, without the other policies that a request meets
    #[arg(long, help_heading = STAND_INS)]
    alone: bool,
}

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    let engine = Engine::new(load_estates(&compiler, &args.estate)?)?;
    let engine = if args.alone { engine } else { engine.with(args.stand_ins(&compiler, &engine)?)? };
    let request = compiler.request(&args.request().to_string(), &engine).map_err(|it| Failure::new(it.message()))?;
    if args.alone {
        return request.with(|request| args.judge_alone(&compiler, &engine, request));
    }
    let (parts, session_policies) = (request.parts(), load_all(&compiler, &args.session_policy)?);
    let explanation = engine.explain(&parts.request().with_session_policies(&session_policies));
    if let Some(error) = explanation.decision().error() {
        return Err(error.into());
    }
    match args.format {
        Format::Text => print(&explanation)?,
        Format::Json => print_json(serde_json::to_string_pretty(&ExplanationJson(&explanation)))?,
    }
    Ok(if explanation.decision().is_allowed() { Status::Success } else { Status::Finding })
}

fn load_all(compiler: &Compiler, paths: &[PathBuf]) -> Result<Vec<Policy>, Failure> {
    Ok(paths.iter().map(|path| compiler.load_policy(path)).collect::<Result<_, _>>()?)
}

impl Args {
    /// The request as JSON, so that flags and files are checked by the same code.
    fn request(&self) -> Value {
        let mut context = Map::new();
        for (key, value) in &self.context {
            let key = context.keys().find(|seen| seen.eq_ignore_ascii_case(key)).unwrap_or(key).clone();
            context.entry(key).or_insert(json!([])).as_array_mut().into_iter().for_each(|it| it.push(json!(value)));
        }
        let has_object = self.object_owner.is_some() || self.object_acl.is_some();
        json!({
            "principal": self.principal,
            "action": self.action,
            "resource": self.resource,
            "resourceLike": self.resource_like,
            "resourceAccount": self.resource_account,
            "context": context,
            "unknown": self.unknown,
            "sessionTags": self.session_tag.iter().map(|(key, value)| (key.clone(), json!(value))).collect::<Map<_, _>>(),
            "federatedBy": self.federated_by,
            "object": has_object.then(|| json!({ "owner": self.object_owner, "acl": self.object_acl })),
        })
    }

    fn judge_alone(&self, compiler: &Compiler, engine: &Engine, request: &Request<'_>) -> Result<Status, Failure> {
        let given = [
            (PolicyKind::Identity, &self.identity_policy[..]),
            (PolicyKind::Identity, self.boundary.as_slice()),
            (PolicyKind::Session, &self.session_policy),
            (PolicyKind::Resource, self.resource_policy.as_slice()),
            (PolicyKind::Scp, &self.scp),
            (PolicyKind::Rcp, &self.rcp),
            (PolicyKind::Endpoint, self.endpoint_policy.as_slice()),
        ];
        let files: Vec<_> = given.iter().flat_map(|(kind, paths)| paths.iter().map(|path| (*kind, path))).collect();
        let [(kind, path)] = files[..] else { return Err(Failure::new("--alone needs exactly one policy file")) };
        let policy = compiler.load_policy(path)?;
        let (outcome, statement) = iamtable::analysis::internal::alone(engine, kind, &policy, request)?;
        let cause = match (outcome, &statement) {
            (_, Some(statement)) => format!("by statement {statement}"),
            (Outcome::Allowed, _) => "since no Deny applies, and it stands beside full access".into(),
            (Outcome::Indeterminate, _) => "since it tests what is not known".into(),
            _ => "since no Allow applies".into(),
        };
        let json = json!({ "decision": outcome.as_str(), "policy": policy.name(), "statement": statement });
        match self.format {
            Format::Text => print(format_args!("{outcome} under {} alone, {cause}.", policy.name()))?,
            Format::Json => print_json(serde_json::to_string_pretty(&json))?,
        }
        Ok(if outcome == Outcome::Allowed { Status::Success } else { Status::Finding })
    }

    fn stand_ins(&self, compiler: &Compiler, engine: &Engine) -> Result<Estate, Failure> {
        let mut estate = Estate::new();
        if !self.identity_policy.is_empty() || self.boundary.is_some() {
            let (arn, mut principal) = self.policy_holder(engine)?;
            if !self.identity_policy.is_empty() {
                principal = Entry(principal).without_policies();
            }
            principal = load_all(compiler, &self.identity_policy)?.into_iter().fold(principal, Principal::with_policy);
            principal =
                load_all(compiler, self.boundary.as_slice())?.into_iter().fold(principal, Principal::with_boundary);
            estate.put_principal(&arn, principal);
        }
        if let Some((path, resource)) = self.resource_policy.as_ref().zip(self.resource.as_ref()) {
            let holder = governor::policy_holder(resource);
            let holder = holder.ok_or_else(|| Failure::new("--resource-policy needs an ARN as --resource"))?;
            estate.set_resource_policy(&holder, Some(compiler.load_policy(path)?.into()));
        }
        if let Some(path) = &self.endpoint_policy {
            let id = self.context.iter().find(|(key, _)| key.eq_ignore_ascii_case("aws:SourceVpce"));
            let (_, id) = id.ok_or_else(|| Failure::new("--endpoint-policy needs --context aws:SourceVpce=ID"))?;
            estate.put_endpoint(id, compiler.load_policy(path)?);
        }
        self.add_guardrails(compiler, engine, &mut estate)?;
        Ok(estate)
    }

    /// The user or role whose policies the caller has, as the estate knows it.
    fn policy_holder(&self, engine: &Engine) -> Result<(String, Principal), Failure> {
        let caller = self.federated_by.as_ref().unwrap_or(&self.principal);
        let Some(arn) = holder_of(caller) else {
            let message = "identity policies and boundaries need a user, a role or a session as --principal, \
                           or a user as --federated-by";
            return Err(Failure::new(message));
        };
        Ok(Survey(engine).principal_entry(&arn).unwrap_or((arn, Principal::new())))
    }

    fn add_guardrails(&self, compiler: &Compiler, engine: &Engine, estate: &mut Estate) -> Result<(), Failure> {
        let scps = load_all(compiler, &self.scp)?;
        let has_allow = |scp: &Policy| PolicyTable::of(scp).facts.filter.has(Sought::Allow);
        if !Survey(engine).has_organization() && scps.iter().any(has_allow) {
            let root = Node::new("root").with_scps(scps.into_iter().map(PolicyRef::from));
            Loading(estate).assume_root(root);
        } else if !scps.is_empty() {
            scps.into_iter().fold(estate.assume_one_organization(), |estate, scp| estate.attach_scp(None, scp));
        }
        for rcp in load_all(compiler, &self.rcp)? {
            estate.assume_one_organization().attach_rcp(None, rcp);
        }
        Ok(())
    }
}
