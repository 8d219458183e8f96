//! Reads the lines that `scripts/operations` writes. A test reads them all, so a word out of form is only passed over.

use std::sync::OnceLock;

use iamtable_engine::tables::glob;

use super::operation::{
    Action, Further, KeyParameter, KeySet, Mode, OF_ISSUING_SERVICES, Operation, Selector, Slot, TagForm, Taken,
    Trigger,
};
use super::service::{Entry, Form, ResourceType, Row, Service};

type Text = &'static str;

/// `lines` are those after the service's heading.
pub fn service(prefix: Text, lines: Text) -> Service {
    let mut service = Service { prefix, ..Service::default() };
    for line in lines.lines() {
        match cut(line, ' ') {
            ("P", _) => {}
            ("W", name) => service.owner_parameters.push(name),
            ("K", keys) => service.key_sets.push(key_set(keys)),
            ("T", words) => service.types.push(resource_type(words)),
            (name, line) => _ = service.rows.insert(name, Row { line, entry: OnceLock::new() }),
        }
    }
    service
}

fn cut(text: Text, separator: char) -> (Text, Text) {
    text.split_once(separator).unwrap_or((text, ""))
}

fn number(text: &str) -> usize {
    text.parse().unwrap_or_default()
}

fn key_set(words: Text) -> KeySet {
    let is_callers = |key: &str| OF_ISSUING_SERVICES.iter().any(|other| other.eq_ignore_ascii_case(key));
    let has = |key| words.split(' ').any(|word| word == key);
    KeySet {
        keys: words.split_whitespace().filter(|key| !key.starts_with("aws:") && !is_callers(key)).collect(),
        has_request_tags: has("aws:RequestTag/*") || has("aws:TagKeys"),
        has_resource_tags: words.to_ascii_lowercase().contains(":resourcetag/"),
    }
}

fn resource_type(words: Text) -> ResourceType {
    let mut words = words.split(' ');
    let name = words.next().unwrap_or_default();
    let mut parts = words.next().unwrap_or_default().splitn(4, ':');
    let [service, region, account, resource] = [(); 4].map(|()| parts.next().unwrap_or_default());
    let pieces = resource.split("{}").collect();
    let glob = resource.replace("{}", "*").bytes().map(glob::wildcard).collect();
    let mut kind = ResourceType { name, service, region, account, resource, pieces, glob, ..ResourceType::default() };
    for word in words {
        match cut(word, '=') {
            ("form", form) => kind.form = Form::from_name(form),
            ("prefix", prefix) => kind.prefix = Some(prefix),
            ("shared", _) => kind.is_shared = true,
            ("own", _) => kind.is_own = true,
            _ => debug_assert!(false, "{word}"),
        }
    }
    kind
}

/// The action's words, or a dash, and then each operation's after a semicolon.
pub fn entry(prefix: &str, name: Text, line: Text) -> Entry {
    let mut parts = line.split(';').map(str::trim);
    let action = parts.next().filter(|words| *words != "-").map(|words| action(prefix, name, words));
    Entry { action, operations: parts.map(|words| operation(prefix, name, words)).collect() }
}

fn action(prefix: &str, name: &str, words: Text) -> Action {
    let mut action = Action { name: format!("{prefix}:{name}").into(), ..Action::default() };
    for word in words.split_whitespace() {
        match (word.strip_prefix('k'), cut(word, ':')) {
            (Some(keys), _) => action.keys = number(keys),
            (None, (kind, keys)) => {
                action.types.push(Taken { kind: number(kind), keys: number(keys), all_keys: OnceLock::new() })
            }
        }
    }
    action
}

fn selectors(list: Text) -> Vec<Selector> {
    let selector = |word: Text| Selector {
        path: word.trim_start_matches(['?', '@']).split(['^', '~']).next().unwrap_or_default(),
        is_sign_only: word.starts_with('?'),
        start: word.split_once('^').map(|(_, start)| start),
        default: word.split_once('~').map(|(_, default)| default),
    };
    list.split('|').filter(|path| !path.is_empty()).map(selector).collect()
}

fn operation(prefix: &str, name: Text, words: Text) -> Operation {
    let mut operation = Operation { action: name, ..Operation::default() };
    for word in words.split_whitespace() {
        let (head, list) = cut(word, '=');
        match head.split_at_checked(1).unwrap_or_default() {
            ("", _) => operation.action = list,
            ("*", _) => operation.has_required_parameters = true,
            ("g", "uessed") => operation.is_guessed = true,
            ("c", "aller") => operation.defaults_to_caller = true,
            ("a", "") => operation.any_resource.extend(selectors(list)),
            ("m", "") => operation.parameters = list.split('|').collect(),
            ("r", "") => operation.required = list.split('|').collect(),
            ("z", "") => operation.no_resource.extend(selectors(list)),
            (">", service) => operation.passes_role_to = Some(service),
            ("$", key) => operation.keys.push(KeyParameter {
                key: key.trim_start_matches(['$', '@']),
                selectors: selectors(list),
                must_be_arn: key.contains('@'),
                is_absent_unless_sent: key.starts_with('$'),
            }),
            ("#", form) => operation.tags.extend(selectors(list).into_iter().map(|it| (tag_form(form), it))),
            (sign @ ("!" | "+"), action) => operation.further.push(Further {
                action: if action.contains(':') { action.into() } else { format!("{prefix}:{action}").into() },
                is_sure: sign == "!",
                trigger: match list {
                    "" => Trigger::Always,
                    "#" => Trigger::Tags,
                    _ if list.starts_with('@') => Trigger::Regions(selectors(list)),
                    _ => Trigger::Parameters(selectors(list)),
                },
            }),
            (mode, kind) => operation.slots.push(slot(mode, kind, list)),
        }
    }
    operation
}

fn tag_form(letter: &str) -> TagForm {
    match letter {
        "" => TagForm::List,
        "m" => TagForm::Map,
        "k" => TagForm::Keys,
        _ => TagForm::Other,
    }
}

/// Commas part the variables, and `!` marks the resource's own.
fn slot(mode: &str, kind: &str, variables: Text) -> Slot {
    debug_assert!("csnmp".contains(mode) && kind.parse::<usize>().is_ok(), "{mode}{kind}");
    let mode = match mode {
        "c" => Mode::Created,
        "s" => Mode::Always,
        "n" => Mode::IfNamed,
        "m" => Mode::PerhapsIfNamed,
        _ => Mode::Perhaps,
    };
    Slot {
        kind: number(kind),
        mode,
        variables: variables.split(',').map(|list| selectors(list.trim_start_matches('!'))).collect(),
        own: variables.split(',').position(|list| list.starts_with('!')).unwrap_or_default(),
    }
}
