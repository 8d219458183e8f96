//! Answers and errors, as IAM writes them.

use std::fmt::Display;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use hyper::StatusCode;

use super::evaluation::{Evaluation, Verdict};
use super::fault::Fault;
use super::input::Input;
use crate::cli::serve::server::Reply;

const NAMESPACE: &str = "https://iam.amazonaws.com/doc/2010-05-08/";

struct Xml(String);

impl Xml {
    fn reply(status: StatusCode, root: &str, content: impl FnOnce(&mut Self)) -> Reply {
        let mut xml = Self(format!("<{root} xmlns=\"{NAMESPACE}\">"));
        content(&mut xml);
        Reply { status, content_type: "text/xml", body: format!("{}</{root}>\n", xml.0).into() }
    }

    fn element(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.0.extend(["<", name, ">"]);
        content(self);
        self.0.extend(["</", name, ">"]);
    }

    fn text(&mut self, name: &str, text: impl Display) {
        self.element(name, |xml| {
            for character in text.to_string().chars() {
                match character {
                    '<' | '>' | '&' | '\r' => xml.0 += &format!("&#{};", u32::from(character)),
                    // XML cannot hold these in any form.
                    '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {
                        xml.0.push(char::REPLACEMENT_CHARACTER)
                    }
                    other => xml.0.push(other),
                }
            }
        });
    }

    fn list<T>(&mut self, name: &str, members: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.element(name, |xml| {
            members.into_iter().for_each(|member| xml.element("member", |xml| write(xml, member)))
        });
    }

    fn request_id(&mut self) {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        self.text(
            "RequestId",
            format_args!("{:08x}-0000-4000-8000-{:012x}", std::process::id(), COUNT.fetch_add(1, Relaxed)),
        );
    }

    /// The fields that an action's result and a resource's share.
    fn details(&mut self, evaluation: &Evaluation, has_arn: bool) {
        self.list("MatchedStatements", &evaluation.matched, |xml, matched| {
            xml.text("SourcePolicyId", &matched.policy);
            xml.text("SourcePolicyType", matched.source_type);
            for (name, (line, column)) in
                ["StartPosition", "EndPosition"].into_iter().zip(matched.span.into_iter().flatten())
            {
                xml.element(name, |xml| {
                    [("Line", line), ("Column", column)].iter().for_each(|(name, it)| xml.text(name, it))
                });
            }
        });
        self.element("MissingContextValues", |xml| evaluation.missing.iter().for_each(|key| xml.text("member", key)));
        if let Some(is_allowed) = evaluation.by_boundary {
            self.element("PermissionsBoundaryDecisionDetail", |xml| {
                xml.text("AllowedByPermissionsBoundary", is_allowed)
            });
        }
        if has_arn && evaluation.by_organization != Some(false) {
            self.element("EvalDecisionDetails", |xml| {
                for (side, verdict) in
                    ["IAM Policy", "Resource Policy"].into_iter().zip(evaluation.by_side.into_iter().flatten())
                {
                    xml.element("entry", |xml| {
                        [("key", side), ("value", name(verdict))].iter().for_each(|(name, it)| xml.text(name, it))
                    });
                }
            });
        }
    }

    fn action(&mut self, action: &str, resources: &[String], each: &[Evaluation]) {
        let (whole, has_arn) = (Evaluation::of_all(each), resources != ["*"]);
        self.text("EvalActionName", action);
        self.text("EvalResourceName", if let [only] = resources { only } else { "*" });
        self.text("EvalDecision", name(whole.verdict));
        self.details(&whole, has_arn);
        if let Some(is_allowed) = whole.by_organization {
            self.element("OrganizationsDecisionDetail", |xml| xml.text("AllowedByOrganizations", is_allowed));
        }
        if has_arn {
            self.list("ResourceSpecificResults", resources.iter().zip(each), |xml, (resource, evaluation)| {
                xml.text("EvalResourceName", resource);
                xml.text("EvalResourceDecision", name(evaluation.verdict));
                xml.details(evaluation, evaluation.by_side.is_some());
            });
        }
    }
}

fn name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Allowed => "allowed",
        Verdict::ImplicitDeny => "implicitDeny",
        Verdict::ExplicitDeny => "explicitDeny",
    }
}

/// `next` is where the next page starts, if there is one.
pub fn result(input: &Input, results: &[(&str, Vec<Evaluation>)], next: Option<usize>) -> Reply {
    Xml::reply(StatusCode::OK, &format!("{}Response", input.operation), |xml| {
        xml.element(&format!("{}Result", input.operation), |xml| {
            xml.list("EvaluationResults", results, |xml, (action, each)| xml.action(action, &input.resources, each));
            xml.text("IsTruncated", next.is_some());
            next.into_iter().for_each(|next| xml.text("Marker", next));
        });
        xml.element("ResponseMetadata", Xml::request_id);
    })
}

pub fn error(fault: &Fault) -> Reply {
    Xml::reply(fault.status, "ErrorResponse", |xml| {
        xml.element("Error", |xml| {
            xml.text("Type", if fault.status.is_server_error() { "Receiver" } else { "Sender" });
            xml.text("Code", fault.code);
            xml.text("Message", &fault.message);
        });
        xml.request_id();
    })
}
