//! Reads an object whose members nearly always come in one order.

/// As [`Cursor::members`](super::Cursor::members) with a `match` on the key that skips the rest, for use in a function
/// that returns its error. `else` sees the keys that are skipped.
///
/// The keys are tried in the order given, each by one comparison with a constant, which saves finding a key's end and
/// then looking it up. So it pays to list a common key only to skip it. Any other order or spelling is only slower.
macro_rules! usual_members {
    ($cursor:ident { $($key:literal => $read:expr,)* } $(else $other:ident => $note:expr)?) => {{
        let mut has_member = $cursor.enter_object()?;
        while has_member {
            $(if $cursor.take_text(concat!('"', $key, "\":")) {
                $read?;
                if !$cursor.next_member()? {
                    break;
                }
            })*
            match $cursor.key()? {
                $($key => $read?,)*
                _other => {
                    $(let $other = _other; $note;)?
                    $cursor.skip()?;
                }
            }
            has_member = $cursor.next_member()?;
        }
    }};
}

pub(in crate::format) use usual_members;

#[cfg(test)]
mod tests {
    use bumpalo::Bump;
    use proptest::prelude::*;

    use crate::format::json::{Cursor, SyntaxError, Value};

    type Found<'a> = Result<[&'a str; 2], SyntaxError>;

    fn by_order<'a>(cursor: &mut Cursor<'a>) -> Found<'a> {
        let [mut a, mut ab] = [""; 2];
        usual_members!(cursor {
            "a" => cursor.read(&mut a),
            "b" => cursor.skip(),
            "ab" => cursor.read(&mut ab),
        });
        Ok([a, ab])
    }

    fn plainly<'a>(cursor: &mut Cursor<'a>) -> Found<'a> {
        let mut found = [""; 2];
        cursor.members(|cursor, key| {
            let Some(at) = ["a", "ab"].iter().position(|it| *it == key) else { return cursor.skip() };
            cursor.value().map(|value| found[at] = if let Value::Text(text) = value { text } else { "" })
        })?;
        Ok(found)
    }

    proptest! {
        #[test]
        fn order_spelling_and_damage_change_nothing(
            members in prop::collection::vec(
                r#" ?"(a|b|ab|c|\\u0061)" ?: ?("([xé]{0,20}(\\["nq])?){0,2}"|1|null|\{"a":"y"\})"#,
                0..7,
            ),
            kept in 0..400usize,
        ) {
            let json: String = format!("{{{}}}", members.join(",")).chars().take(kept).collect();
            let arena = Bump::new();
            prop_assert_eq!(by_order(&mut Cursor::new(&json, &arena)), plainly(&mut Cursor::new(&json, &arena)));
        }
    }
}
