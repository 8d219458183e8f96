//! Terraform's addresses, such as `module.worker["export"].aws_iam_role.this[0]`.

/// A name, and its instance key as written, quotes and all.
pub type Step<'a> = (&'a str, Option<&'a str>);

/// A key may hold dots and brackets.
pub fn steps(mut address: &str) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    while !address.is_empty() {
        let (name, mut rest) = address.split_at(address.find(['.', '[']).unwrap_or(address.len()));
        let mut key = None;
        if let Some(inside) = rest.strip_prefix('[') {
            let (mut is_quoted, mut is_escaped) = (false, false);
            let end = inside.find(|it| {
                is_quoted ^= it == '"' && !is_escaped;
                is_escaped = it == '\\' && !is_escaped;
                it == ']' && !is_quoted
            });
            (key, rest) = end.map_or((Some(inside), ""), |end| (Some(&inside[..end]), &inside[end + 1..]));
        }
        steps.push((name, key));
        address = rest.strip_prefix('.').unwrap_or(rest);
    }
    steps
}

/// The calls that lead to a module instance, from its address.
pub fn calls(module: &str) -> Vec<Step<'_>> {
    steps(module).into_iter().skip(1).step_by(2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_may_hold_anything() {
        let expected = [("module", None), ("a", Some(r#""x.y\"]""#)), ("aws_iam_role", None), ("b", Some("0"))];
        assert_eq!(steps(r#"module.a["x.y\"]"].aws_iam_role.b[0]"#), expected);
        assert_eq!(steps("é[\"é"), [("é", Some("\"é"))]);
    }
}
