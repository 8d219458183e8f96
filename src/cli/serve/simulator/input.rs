//! The input of either call.

use iamtable_engine::arn::{Arn, is_account_id};
use iamtable_engine::values::{self, binary};

use super::fault::Fault;
use super::form::Form;

const CUSTOM: &str = "SimulateCustomPolicy";
const PRINCIPAL: &str = "SimulatePrincipalPolicy";
const MOST_LEVELS: usize = 7;

pub struct Input {
    pub operation: String,
    /// The user, group or role of the estate whose policies count.
    pub source: Option<String>,
    pub caller: Option<String>,
    pub policies: Vec<String>,
    pub boundary: Option<String>,
    /// From the root to the account.
    pub scp_levels: Vec<Vec<String>>,
    pub resource_policy: Option<String>,
    pub owner: Option<String>,
    pub actions: Vec<String>,
    /// Never empty.
    pub resources: Vec<String>,
    pub context: Vec<(String, String)>,
    /// The position of the page's first action.
    pub start: usize,
    pub page_size: usize,
}

fn context_entry(form: &mut Form, entry: &str) -> Result<Vec<(String, String)>, Fault> {
    let name = form.required(&format!("{entry}.ContextKeyName"))?;
    let of_type = form.take(&format!("{entry}.ContextKeyType")).unwrap_or("stringList".into());
    let values = form.texts(&format!("{entry}.ContextKeyValues"))?;
    let has_type: fn(&[u8]) -> bool = match of_type.strip_suffix("List").unwrap_or(&of_type) {
        "string" => |_| true,
        "numeric" => |value| values::Form::Number.admits(value),
        "boolean" => |value| values::Form::Bool.admits(value),
        "ip" => |value| values::Form::Address.admits(value.split(|byte| *byte == b'/').next().unwrap_or(value)),
        "date" => |value| values::Form::Date.admits(value),
        "binary" => |value| binary::decode(value).is_some(),
        _ => return Err(Fault::validation(format!("{entry}.ContextKeyType: {of_type:?} is not a type"))),
    };
    if let Some(value) = values.iter().find(|value| !has_type(value.as_bytes())) {
        return Err(Fault::invalid(format!("the value {value:?} of {name} is not of the type {of_type}")));
    }
    if values.len() > 1 && !of_type.ends_with("List") {
        return Err(Fault::invalid(format!("{name} has several values, so its type must be {of_type}List")));
    }
    // AWS's examples write one address as a range of one.
    let plain = |value: String| match value.strip_suffix(if value.contains(':') { "/128" } else { "/32" }) {
        Some(address) if of_type.starts_with("ip") => address.into(),
        _ => value,
    };
    Ok(values.into_iter().map(|value| (name.clone(), plain(value))).collect())
}

fn account_of(owner: String) -> Result<String, Fault> {
    match Arn::parse(&owner).map_or(&*owner, |arn| arn.account) {
        account if is_account_id(account) => Ok(account.into()),
        _ => Err(Fault::invalid(format!("ResourceOwner: {owner:?} is not like arn:aws:iam::111122223333:root"))),
    }
}

impl Input {
    pub fn read(mut form: Form) -> Result<Self, Fault> {
        let operation = form.take("Action").ok_or_else(|| Fault::new("MissingAction", "the body has no Action"))?;
        if ![CUSTOM, PRINCIPAL].contains(&&*operation) {
            return Err(Fault::new(
                "InvalidAction",
                format!("{operation} is not served. {CUSTOM} and {PRINCIPAL} are"),
            ));
        }
        // The second only has AWS check that a call's resources are all there.
        let _ = [form.take("Version"), form.take("ResourceHandlingOption")];
        let is_custom = operation == CUSTOM;
        let mut boundaries = form.texts("PermissionsBoundaryPolicyInputList")?;
        let level = |form: &mut Form, own: &str| form.texts(&format!("{own}.ServiceControlPolicyInputList"));
        let number = |text: Option<String>, default| text.map_or(Some(default), |text| text.parse::<usize>().ok());
        let page_size = number(form.take("MaxItems"), 100).filter(|size| (1..=1000).contains(size));
        let actions = form.texts("ActionNames")?;
        let start = number(form.take("Marker"), 0).filter(|start| *start < actions.len().max(1));
        let mut input = Self {
            source: if is_custom { None } else { Some(form.required("PolicySourceArn")?) },
            operation,
            caller: form.take("CallerArn"),
            policies: form.texts("PolicyInputList")?,
            boundary: boundaries.pop(),
            scp_levels: if is_custom { form.list("OrderedOrganizationPolicyInputList", level)? } else { Vec::new() },
            resource_policy: form.take("ResourcePolicy"),
            owner: form.take("ResourceOwner").map(account_of).transpose()?,
            actions,
            resources: form.texts("ResourceArns")?,
            context: form.list("ContextEntries", context_entry)?.concat(),
            start: start.ok_or_else(|| Fault::invalid("Marker is not one that this call was given"))?,
            page_size: page_size.ok_or_else(|| Fault::validation("MaxItems must be from 1 to 1000"))?,
        };
        form.finish()?;
        input.resources.extend(input.resources.is_empty().then(|| "*".into()));
        match () {
            _ if input.actions.is_empty() => Err(Fault::validation("ActionNames is required")),
            _ if input.scp_levels.len() > MOST_LEVELS => Err(Fault::validation("an organisation has at most 7 levels")),
            _ if !boundaries.is_empty() => Err(Fault::invalid("only one permissions boundary can be given")),
            _ if is_custom && input.resource_policy.is_some() && input.caller.is_none() => {
                Err(Fault::invalid("CallerArn is required with a ResourcePolicy"))
            }
            _ => Ok(input),
        }
    }
}
