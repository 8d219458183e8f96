//! AWS's condition keys, and the type of each.

use std::sync::LazyLock;

use hashbrown::HashMap;
use iamtable_engine::catalogue::data_lines;
use iamtable_engine::tables::{Key, glob};
use iamtable_engine::values::Form;

/// Each key with its type. A star in a name stands for a tag's name or the like.
pub fn listed() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = [include_str!("../../data/global-keys.txt"), include_str!("../../data/service-keys.txt")];
    files.into_iter().flat_map(data_lines).filter_map(|line| line.rsplit_once(' '))
}

/// The keys that are not text, in lower case.
#[derive(Default)]
struct Typed {
    by_name: HashMap<Vec<u8>, Form>,
    by_pattern: Vec<(Vec<u8>, Form)>,
}

static TYPED: LazyLock<Typed> = LazyLock::new(|| {
    let mut typed = Typed::default();
    for (name, of_type) in listed() {
        let form = match of_type.trim_start_matches("ArrayOf") {
            "IPAddress" => Form::Address,
            "Numeric" => Form::Number,
            "Date" => Form::Date,
            "Epoch" => Form::Epoch,
            "Bool" => Form::Bool,
            _ => continue,
        };
        let entry = [(name.to_ascii_lowercase().bytes().map(glob::wildcard).collect(), form)];
        if name.contains('*') { typed.by_pattern.extend(entry) } else { typed.by_name.extend(entry) }
    }
    typed
});

/// The key as the engine reads it.
pub fn key(name: &str) -> Key {
    let folded = name.to_ascii_lowercase().into_bytes();
    let by_pattern = || TYPED.by_pattern.iter().find(|(pattern, _)| glob::matches(pattern, &folded)).map(|it| &it.1);
    Key::new(name).with_form(TYPED.by_name.get(&folded).or_else(by_pattern).copied().unwrap_or(Form::Text))
}
