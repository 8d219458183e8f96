//! Of the many requests that show a difference, picks one that a person would recognise.

use std::rc::Rc;

use hashbrown::HashSet;
use iamtable_audit::internal::{Model, ResourceType};
use iamtable_compiler::PolicyKind;
use iamtable_engine::arn::Arn;
use iamtable_engine::catalogue::{Catalogue, Entry};

use super::call::Call;
use super::classes::Class;
use crate::solver::{ACCOUNTS, Answer, Example, Field, Flag, Formula, Kind, Language, Solver, View, escape};

/// Actions that most readers know, the more harmful first. They only choose among witnesses.
const FAMILIAR: [&str; 18] = [
    "s3:DeleteObject",
    "s3:PutObject",
    "s3:GetObject",
    "s3:ListBucket",
    "iam:PassRole",
    "iam:CreateAccessKey",
    "sts:AssumeRole",
    "kms:Decrypt",
    "secretsmanager:GetSecretValue",
    "ec2:TerminateInstances",
    "ec2:RunInstances",
    "lambda:InvokeFunction",
    "dynamodb:PutItem",
    "dynamodb:GetItem",
    "sqs:SendMessage",
    "sns:Publish",
    "logs:PutLogEvents",
    "es:ESHttpGet",
];
/// The services that take unsigned requests.
const OPEN_TO_ANONYMOUS: [&str; 4] = ["s3", "sqs", "es", "execute-api"];
/// How many actions are looked at, how many types of resource are tried, and how many other examples.
const MOST_ACTIONS: usize = 1000;
const MOST_TYPES: usize = 12;
const MOST_RETRIES: usize = 8;

/// Requests that show a difference: a class of actions, or else those that AWS does not list, with a formula.
pub struct Lead<'a> {
    pub class: Option<&'a Class>,
    pub query: Formula,
    pub example: Rc<Example>,
}

pub struct Natural<'a> {
    solver: &'a mut Solver,
    kind: PolicyKind,
    /// The ARN of the resource whose policy it is, if that is known.
    holder: Option<&'a str>,
    confirms: &'a dyn Fn(&Call) -> bool,
}

/// The types of resource that an action takes. `None` stands for `*`.
fn types_of(action: &Entry) -> Vec<Option<&'static ResourceType>> {
    let listed = Model::get().action(action.name).filter(|_| action.takes_resource());
    let mut types: Vec<_> =
        listed.into_iter().flat_map(|(service, action)| service.types_of(action)).map(Some).collect();
    // A bucket's object reads better than an access point's.
    types.sort_by_key(|it| it.map(|it| it.resource.len()));
    if types.is_empty() { vec![None] } else { types }
}

fn describes(of_type: &ResourceType, arn: &Arn<'_>) -> bool {
    of_type.describes(arn) && !(of_type.resource == "{}" && arn.resource.contains('/'))
}

/// The ARNs of a type.
fn format(of_type: Option<&ResourceType>) -> Language {
    let Some(of_type) = of_type else { return Language::exactly("*") };
    let part = |written: &str, regex: &str, example: &str| match written {
        "R" | "A" | "*" => (regex.to_string(), example.to_string()),
        literal => (escape(literal), literal.to_string()),
    };
    let service = part(of_type.service, "[a-z0-9-]+", "example");
    let region = part(of_type.region, "[a-z]+(-[a-z]+)+-[0-9]", "us-east-1");
    let account = part(of_type.account, "([0-9]{12}|aws)", ACCOUNTS[0]);
    // Only the last variable may hold slashes, and not if it is a name without a type before it, as a bucket's is.
    let pieces: Vec<_> = of_type.pieces.iter().map(|piece| escape(piece)).collect();
    let resource = match &pieces[..] {
        [start @ .., last] if !start.is_empty() && of_type.resource != "{}" => {
            format!("{}.+{last}", start.join("[^/:]+"))
        }
        _ => pieces.join("[^/:]+"),
    };
    Language::regex(
        &format!("arn:aws(-[a-z]+)*:{}:{}:{}:{resource}", service.0, region.0, account.0),
        &format!("arn:aws:{}:{}:{}:{}", service.1, region.1, account.1, of_type.pieces.join("example")),
    )
}

impl<'a> Natural<'a> {
    pub fn new(
        solver: &'a mut Solver,
        kind: PolicyKind,
        holder: Option<&'a str>,
        confirms: &'a dyn Fn(&Call) -> bool,
    ) -> Self {
        Self { solver, kind, holder, confirms }
    }

    /// A call that the engine confirms, and why no real one is like it, if none is.
    pub fn call(&mut self, leads: &[Lead<'_>]) -> Option<(Call, Option<String>)> {
        let actions = self.actions(leads);
        if let Some(call) = self.real_call(&actions) {
            return Some((call, None));
        }
        for lead in leads.iter().take(MOST_RETRIES) {
            let action = actions.iter().find(|(_, own)| std::ptr::eq(*own, lead)).map(|(action, _)| *action);
            let action = action.or_else(|| lead.class?.actions().next());
            let Some(call) =
                self.confirmed(lead.query, lead.example.clone(), action.map_or("example:example", |it| it.name))
            else {
                continue;
            };
            let arn = Arn::parse(&call.resource);
            let fits =
                |it: Option<&ResourceType>| it.map_or(arn.is_none(), |it| arn.is_some_and(|arn| describes(it, &arn)));
            let flaw = match action {
                None => Some("AWS lists no such action today".into()),
                Some(action) if types_of(action).into_iter().any(fits) => None,
                Some(action) => Some(format!("{} does not take this resource", action.name)),
            };
            return Some((call, flaw));
        }
        None
    }

    /// Those to try, the best first.
    fn actions<'l>(&self, leads: &'l [Lead<'l>]) -> Vec<(&'static Entry, &'l Lead<'l>)> {
        let assumed = ["sts:AssumeRole"].iter().filter(|_| self.kind == PolicyKind::Trust);
        let familiar = assumed.chain(&FAMILIAR).filter_map(|name| Catalogue::get().find(name));
        let familiar = familiar
            .filter_map(|action| Some((action, leads.iter().find(|it| it.class.is_some_and(|it| it.has(action)))?)));
        let all = leads
            .iter()
            .flat_map(|lead| lead.class.into_iter().flat_map(Class::actions).map(move |action| (action, lead)));
        // A resource's own service is the likeliest to take it.
        let of_resource = leads.iter().take(MOST_RETRIES).flat_map(|lead| {
            let service = lead.example.get(Field::Resource).and_then(Arn::parse).map_or("", |arn| arn.service);
            let actions = &Catalogue::get().entries()[Catalogue::get().with_prefix(format!("{service}:").as_bytes())];
            actions
                .iter()
                .filter(|action| lead.class.is_some_and(|it| it.has(action)))
                .map(move |action| (action, lead))
        });
        // No policy decides this one.
        let is_decided = |(action, _): &(&Entry, _)| action.name != "sts:GetCallerIdentity";
        familiar.chain(of_resource).chain(all).filter(is_decided).take(MOST_ACTIONS).collect()
    }

    /// One whose resource is of a type that its action takes.
    fn real_call(&mut self, actions: &[(&'static Entry, &Lead<'_>)]) -> Option<Call> {
        let mut tried = HashSet::new();
        // The types of the resource that was found come first.
        for is_likely in [true, false] {
            for (action, lead) in actions {
                let found = lead.example.get(Field::Resource).and_then(Arn::parse);
                for of_type in types_of(action) {
                    let fits = found.is_none_or(|arn| {
                        arn.service == "s3" && arn.resource == "example"
                            || of_type.is_some_and(|it| describes(it, &arn))
                    });
                    if fits != is_likely || !tried.insert((lead.query, of_type.map(std::ptr::from_ref))) {
                        continue;
                    }
                    let is_of_type = self.solver.encoder.is_in(Field::Resource, format(of_type));
                    let call = self
                        .narrowed(lead.query, is_of_type)
                        .and_then(|(query, it)| self.confirmed(query, it, action.name));
                    if call.is_some() || tried.len() == MOST_TYPES {
                        return call;
                    }
                }
            }
        }
        None
    }

    fn narrowed(&mut self, query: Formula, wish: Formula) -> Option<(Formula, Rc<Example>)> {
        let query = self.solver.encoder.formulas.and([query, wish]);
        if let Ok(Answer::Example(example)) = self.solver.solve(query) { Some((query, example)) } else { None }
    }

    fn names_principals(&self) -> bool {
        matches!(self.kind, PolicyKind::Bucket | PolicyKind::Resource | PolicyKind::Trust)
    }

    fn confirmed(&mut self, mut query: Formula, mut example: Rc<Example>, action: &str) -> Option<Call> {
        let service = action.split(':').next().unwrap_or_default();
        let may_be_anonymous = self.names_principals() && OPEN_TO_ANONYMOUS.contains(&service);
        let kinds = [Kind::Anonymous, Kind::Role, Kind::User, Kind::Host, Kind::ProviderArn];
        for kind in kinds
            .into_iter()
            .skip(usize::from(!may_be_anonymous))
            .filter(|_| example.caller_kind().is_some())
            .collect::<Vec<_>>()
        {
            let wish = self.solver.encoder.caller_is(&[kind]);
            if let Some(better) = self.narrowed(query, wish) {
                (query, example) = better;
                break;
            }
        }
        for flag in [Flag::HasBoundary, Flag::LacksOwner] {
            let wish = !self.solver.encoder.formulas.flag(flag);
            if let Some(better) = example.has(flag).then(|| self.narrowed(query, wish)).flatten() {
                (query, example) = better;
            }
        }
        let principal = match may_be_anonymous {
            true => "anonymous".into(),
            false => format!("arn:aws:iam::{}:role/example", ACCOUNTS[usize::from(self.names_principals())]),
        };
        // The formulas leave out a few of the engine's ties between keys, so an example may fail where another holds.
        for _ in 0..MOST_RETRIES {
            let call = Call::new(&example, &principal, action);
            if (self.confirms)(&call) {
                return Some(self.trimmed(call, &example));
            }
            (query, example) = self.narrowed(query, !example.choice)?;
        }
        None
    }

    /// Drops what makes no difference, and puts the caller where such a policy's callers usually are.
    fn trimmed(&self, mut call: Call, example: &Example) -> Call {
        let adopt = |call: &mut Call, change: &dyn Fn(&mut Call)| {
            let mut other = call.clone();
            change(&mut other);
            if (self.confirms)(&other) {
                *call = other;
            }
        };
        for position in (0..call.context.len()).rev() {
            adopt(&mut call, &|call| _ = call.context.remove(position));
        }
        if let Some(holder) = self.holder.filter(|_| self.kind == PolicyKind::Trust) {
            adopt(&mut call, &|call| call.resource = holder.into());
        }
        adopt(&mut call, &|call| call.canonical_id = None);
        adopt(&mut call, &|call| call.resource_account = None);
        let moved = |call: &mut Call, account: &str| {
            call.principal = View::Account.replace(&call.principal, account).unwrap_or(call.principal.clone());
        };
        match (self.names_principals(), call.owner().map(String::from)) {
            (false, Some(owner)) => adopt(&mut call, &|call| moved(call, &owner)),
            (true, None) if call.caller_account().is_some() && call.resource != "*" => {
                let other = ACCOUNTS[usize::from(call.caller_account() == Some(ACCOUNTS[0]))];
                adopt(&mut call, &|call| call.resource_account = Some(other.into()));
            }
            (true, Some(owner)) if example.get(Field::Caller).is_none() && owner == ACCOUNTS[1] => {
                adopt(&mut call, &|call| moved(call, ACCOUNTS[2]))
            }
            _ => {}
        }
        call
    }
}
