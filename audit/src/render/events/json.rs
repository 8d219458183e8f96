//! An event as JSON.

use iamtable_compiler::output::{DecisionJson, RequestJson};
use iamtable_engine::Outcome;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::{Column, Fields, Kind};
use crate::judge::Judgement;

impl Serialize for Kind<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.get(Column::Id))?;
        map.serialize_entry("outcome", self.outcome().as_str())?;
        if let Some(time) = self.time() {
            map.serialize_entry("time", &time)?;
        }
        match *self {
            Kind::Unreadable { file, byte, cause } => {
                map.serialize_entry("file", file)?;
                map.serialize_entry("byte", &byte)?;
                map.serialize_entry("error", cause)?;
            }
            Kind::Skipped { reason, .. } => map.serialize_entry("reason", reason.as_str())?,
            Kind::Replayed(judgement) => write_replayed(judgement, &mut map)?,
        }
        map.end()
    }
}

fn write_replayed<M: SerializeMap>(judgement: &Judgement<'_>, map: &mut M) -> Result<(), M::Error> {
    map.serialize_entry("event", judgement.call.operation)?;
    map.serialize_entry("logged", judgement.call.verdict.as_str())?;
    if let Some(name) = judgement.caller_name() {
        map.serialize_entry("principal", name)?;
    }
    if let Some(change) = judgement.change {
        map.serialize_entry("change", change.as_str())?;
    }
    if let Some(policy) = judgement.call.stated_policy {
        map.serialize_entry("loggedPolicy", policy)?;
    }
    if let Some(inputs) = judgement.doubted_inputs() {
        let inputs: Vec<_> = inputs.collect();
        map.serialize_entry("proposed", &json!({ "decision": Outcome::Indeterminate.as_str(), "dependsOn": inputs }))?;
    } else if let Some(proposed) = &judgement.proposed {
        map.serialize_entry("proposed", &DecisionJson(&proposed.decision))?;
    }
    if let Some(other) = judgement.other_ruling() {
        map.serialize_entry("proposedRequest", &RequestJson(&other.request))?;
    }
    let Some(ruling) = &judgement.current else {
        map.serialize_entry("decision", Outcome::Indeterminate.as_str())?;
        return map.serialize_entry("dependsOn", &[judgement.missing_part()]);
    };
    DecisionJson(&ruling.decision).write_fields(map)?;
    map.serialize_entry("request", &RequestJson(&ruling.request))
}
