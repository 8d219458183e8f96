//! Checks that another way to a decision gives that of `decide`. The fuzzer uses them too.

use iamtable::{ContextKey, ContextValue, Decision, Engine, Request, RequestError};

/// In all that a decision tells.
pub fn assert_same(found: &Decision, expected: &Decision, case: impl Fn() -> String) {
    macro_rules! compare {
        ($($part:ident),*) => { assert_eq!(($(found.$part()),*), ($(expected.$part()),*), "{}", case()) };
    }
    compare!(outcome, policy_type, policy, statement, rule, s3_context, account, error);
    let is_same = found.depends_on().eq(expected.depends_on()) && found.assumptions().eq(expected.assumptions());
    assert!(is_same, "{found:?} against {expected:?}: {}", case());
}

/// The typed value that stands for exactly this text.
fn typed(key: ContextKey, text: &str) -> ContextValue<'_> {
    fn exactly<T: std::str::FromStr + ToString>(text: &str) -> Option<T> {
        text.parse().ok().filter(|value: &T| value.to_string() == text)
    }
    let time = match key.name() {
        "aws:EpochTime" => exactly(text).and_then(|second| jiff::Timestamp::from_second(second).ok()),
        _ => exactly::<jiff::Timestamp>(text),
    };
    let time = time.filter(|time| time.subsec_nanosecond() == 0 && time.as_second() >= 0);
    let address = exactly(text).filter(|address: &std::net::IpAddr| address.to_canonical() == *address);
    (time.map(|time| ContextValue::Time(time.into())))
        .or(address.map(ContextValue::Address))
        .or(exactly(text).map(ContextValue::Flag))
        .or(exactly(text).map(ContextValue::Integer))
        .unwrap_or(ContextValue::Text(text))
}

/// Moves each key that has a typed form and one value out of the text. Tells how many that were.
pub fn check_typed_context(
    engine: &Engine,
    request: &Request,
    expected: &Decision,
    case: impl Fn() -> String,
) -> usize {
    let context = request.context();
    let is_single = |name: &str| context.iter().filter(|(other, _)| other.eq_ignore_ascii_case(name)).count() == 1;
    let (mut values, mut texts) = (Vec::new(), Vec::new());
    for &(name, text) in context {
        match ContextKey::new(name).filter(|_| is_single(name)) {
            Some(key) => values.push((key, typed(key, text))),
            None => texts.push((name, text)),
        }
    }
    let request = request.with_typed_context(&values);
    assert_same(&engine.decide(&request.with_context(&texts)), expected, || format!("typed, {}", case()));
    if !values.is_empty() {
        assert_eq!(engine.decide(&request).error(), Some(RequestError::RepeatedKey), "{}", case());
    }
    values.len()
}

/// Cuts the name in two at a place that `turn` picks, and after its first slash. Each start is tried with its own rest, and
/// with that of `other`.
pub fn check_prepared(engine: &Engine, request: &Request, other: &str, turn: usize, case: impl Fn() -> String) {
    let Some(name) = request.resource() else {
        return assert_same(&engine.prepare(request).decide("x"), &engine.decide(request), case);
    };
    let after_account = name.match_indices(':').nth(4).map_or(0, |(at, _)| at + 1);
    let anywhere = name.floor_char_boundary(after_account + turn % (name.len() - after_account + 1));
    let others_rest = other.split_once('/').map_or("", |(_, rest)| rest);
    for cut in name.match_indices('/').map(|(at, _)| at + 1).take(1).chain([anywhere]) {
        let (start, own_rest) = name.split_at(cut);
        let prepared = engine.prepare(&request.with_resource(start));
        for rest in [own_rest, others_rest] {
            let name = format!("{start}{rest}");
            let case = || format!("{rest:?} after {prepared:?}{}", case());
            assert_same(&prepared.decide(rest), &engine.decide(&request.with_resource(&name)), case);
        }
    }
}
