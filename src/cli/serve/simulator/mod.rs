//! `POST /`: AWS's `SimulateCustomPolicy` and `SimulatePrincipalPolicy`, in IAM's query protocol.

mod evaluation;
mod fault;
mod form;
mod input;
mod scene;
mod xml;

use hyper::StatusCode;

use super::server::{Reply, Server};
use evaluation::Evaluation;
use fault::Fault;
use form::Form;
use input::Input;
use scene::Scene;

pub fn refusal(status: StatusCode, message: &str) -> Reply {
    xml::error(&match status {
        StatusCode::UNAUTHORIZED => {
            let message = format!("{message}. Give it as the session token, as in AWS_SESSION_TOKEN");
            Fault { status: StatusCode::FORBIDDEN, code: "InvalidClientTokenId", message }
        }
        _ => Fault {
            status,
            code: if status.is_server_error() { "PolicyEvaluation" } else { "InvalidInput" },
            message: message.into(),
        },
    })
}

pub fn answer(server: &Server, body: &[u8]) -> Reply {
    simulate(server, body).unwrap_or_else(|fault| xml::error(&fault))
}

fn simulate(server: &Server, body: &[u8]) -> Result<Reply, Fault> {
    let input = Input::read(Form::read(body)?)?;
    let (most, resources) = (server.limits.batch, input.resources.len());
    if resources > most {
        return Err(Fault::invalid(format!("ResourceArns has more than {most} entries, which --max-batch sets")));
    }
    // AWS too may give fewer than were asked for.
    let end = input.actions.len().min(input.start + input.page_size.min(most / resources));
    let scene = Scene::new(&input, &server.estates.current().engine, &server.compiler)?;
    let mut results = Vec::new();
    for action in &input.actions[input.start..end] {
        let each = input.resources.iter().map(|resource| Evaluation::of(&scene, &input, action, resource));
        results.push((action.as_str(), each.collect::<Result<Vec<_>, _>>()?));
    }
    Ok(xml::result(&input, &results, (end < input.actions.len()).then_some(end)))
}
