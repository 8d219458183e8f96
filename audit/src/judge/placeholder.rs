//! Finds what a template's author meant to be replaced. It matches nothing, so a Deny that holds one looks harmless.

/// Whole words, in any case.
const WORDS: [&str; 12] = [
    "account-id",
    "account_id",
    "aws-account-id",
    "aws_account_id",
    "bucket-name",
    "bucket_name",
    "org-id",
    "org_id",
    "organization-id",
    "organization_id",
    "role-name",
    "role_name",
];
/// The starts of words, in any case.
const STARTS: [&str; 5] = ["your_", "your-", "amzn-s3-demo-", "doc-example-bucket", "replace_with"];
/// Anywhere in a word, in any case.
const PARTS: [&str; 8] =
    ["replace_me", "replace-me", "replaceme", "change_me", "change-me", "changeme", "placeholder", "xxxx"];

/// The placeholders in one value of a policy.
pub fn find(text: &str) -> Vec<&str> {
    let (mut found, mut rest) = (Vec::new(), text);
    // API Gateway's paths have braces of their own.
    let has_paths = text.contains(":execute-api:") || text.contains(":apigateway:");
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|it: char| !it.is_ascii_alphanumeric() && !matches!(it, '-' | '_')).unwrap_or(rest.len());
        let (length, is_placeholder) = match bracketed(rest) {
            Some((length, is_placeholder)) => (length, is_placeholder && !(has_paths && first == '{')),
            None if word > 0 => (word, is_stand_in(&rest[..word])),
            None => (first.len_utf8(), false),
        };
        found.extend(is_placeholder.then_some(&rest[..length]));
        rest = &rest[length..];
    }
    found
}

/// The length of what the text opens with, if that is in brackets or a shell's variable, and whether it is a placeholder.
fn bracketed(text: &str) -> Option<(usize, bool)> {
    // The bound keeps a run of opening brackets from taking quadratic time.
    let near = &text[..text.floor_char_boundary(160)];
    let within = |open: &str, close: &str| near.strip_prefix(open)?.split_once(close).map(|(inside, _)| inside);
    let is_name = |inside: &str| {
        inside.as_bytes().windows(3).any(|three| three.iter().all(u8::is_ascii_alphabetic))
            && inside.chars().all(|it| it.is_ascii_alphanumeric() || "-_ .".contains(it))
    };
    if let Some(inside) = within("${", "}") {
        // Every context key has one colon at least. CloudFormation's names have two together.
        let is_variable = inside.contains(':') && !inside.contains("::") || ["*", "?", "$"].contains(&inside);
        return Some((inside.len() + 3, !is_variable));
    }
    if let Some(inside) = within("{{", "}}") {
        return Some((inside.len() + 4, true));
    }
    if let Some(inside) = within("<", ">") {
        return Some((inside.len() + 2, !inside.is_empty()));
    }
    if let Some(inside) = within("[", "]").or(within("{", "}")).filter(|inside| is_name(inside)) {
        return Some((inside.len() + 2, true));
    }
    let name = near.strip_prefix('$')?.split(|it: char| !it.is_ascii_uppercase() && it != '_').next()?;
    (name.len() > 2).then_some((name.len() + 1, name != "LATEST"))
}

fn is_stand_in(word: &str) -> bool {
    let lower = word.to_ascii_lowercase();
    WORDS.contains(&&*lower)
        || STARTS.iter().any(|start| lower.starts_with(start))
        || PARTS.iter().any(|part| lower.contains(part))
        || ["TODO", "REGION", "ACCOUNT"].contains(&word)
        || word.starts_with("INSERT_")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placeholders_are_found_and_named() {
        for placeholder in [
            "<my-org-id>",
            "<ACCOUNT ID>",
            "[BUCKET_TO_PROTECT]",
            "{{x}}",
            "{{ bucket }}",
            "{bucket}",
            "REPLACE_ME",
            "YOUR_BUCKET",
            "amzn-s3-demo-bucket1",
            "o-xxxxxxxxxx",
            "XXXXXXXXXXXX",
            "${var.x}",
            "${AWS::AccountId}",
            "$BUCKET_NAME",
            "account-id",
        ] {
            assert_eq!(find(placeholder), [placeholder]);
            assert_eq!(find(&format!("arn:aws:s3:::{placeholder}/é*")), [placeholder]);
        }
    }

    #[test]
    fn variables_and_example_ids_are_none() {
        for text in [
            "arn:aws:s3:::home/${aws:username}/${*}",
            "${aws:PrincipalTag/account-id}",
            "arn:aws:iam::111122223333:role/OrgAdmin",
            "o-exampleorg1",
            "arn:aws:logs:*:*:log-group:a:log-stream:[$LATEST]*",
            "arn:aws:execute-api:*:*:a/prod/GET/pets/{petId}",
            "[aws-cli/2.27.0]",
            "a < b [",
        ] {
            assert_eq!(find(text), [""; 0], "{text}");
        }
    }
}
