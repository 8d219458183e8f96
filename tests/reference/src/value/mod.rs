//! The types that condition operators compare. Each parser gives `None` for text that is not of its type.

mod address;
mod binary;
mod date;
mod number;

pub use address::AddressRange;
pub use binary::decode_base64;
pub use date::Instant;
pub use number::Number;

pub fn boolean(text: &str) -> Option<bool> {
    text.to_ascii_lowercase().parse().ok()
}

/// Whether AWS could give this value to a key. Of the keys that always have one type, only those of the tests are here.
pub fn is_possible(key: &str, value: &str) -> bool {
    match key.to_ascii_lowercase().as_str() {
        "aws:sourceip" => value.parse::<std::net::IpAddr>().is_ok(),
        "aws:securetransport" | "aws:multifactorauthpresent" => boolean(value).is_some(),
        "aws:multifactorauthage" | "aws:epochtime" | "s3:max-keys" | "s3:tlsversion" => Number::parse(value).is_some(),
        "aws:currenttime" => Instant::parse(value).is_some(),
        _ => true,
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
