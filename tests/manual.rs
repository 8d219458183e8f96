//! The manual's commands on the examples run, print what it shows, and its links lead somewhere.

mod support;

use std::path::{Path, PathBuf};

use support::iamtable;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let paths = paths.chain(["README.md", "CHANGELOG.md", "examples/README.md"].map(|name| root.join(name)));
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"))).collect()
}

/// The arguments of each command in a block that needs only the examples, and ends by itself.
fn commands(block: &str) -> Vec<Vec<String>> {
    let script = block.strip_prefix("sh\n").unwrap_or_default().replace("\\\n", "");
    let lines =
        script.lines().filter_map(|it| it.strip_prefix("iamtable ").or(it.strip_prefix("cargo run --release -- ")));
    let is_other_file =
        |word: &str| [".json", ".log"].iter().any(|end| word.ends_with(end)) && !word.contains("examples/");
    let names_other_file = |line: &str| line.split_whitespace().take_while(|word| *word != ">").any(is_other_file);
    let words = |line: &str| {
        line.split_whitespace().take_while(|it| !["#", ">"].contains(it)).map(|it| it.replace('\'', "")).collect()
    };
    lines
        .filter(|line| line.contains("examples/") && !line.starts_with("serve") && !names_other_file(line))
        .map(words)
        .collect()
}

#[test]
fn the_commands_run_and_print_what_is_shown() {
    let (mut commands_run, mut outputs_seen) = (0, 0);
    for (page, text) in pages() {
        let blocks: Vec<_> = text.split("```").skip(1).step_by(2).collect();
        for (position, block) in blocks.iter().enumerate() {
            let mut printed = None;
            for arguments in commands(block) {
                let run = iamtable().args(&arguments).run();
                assert!(
                    matches!(run.status, Some(0 | 1)) && !run.stdout.is_empty(),
                    "{page:?}: {arguments:?}: {run:?}"
                );
                (printed, commands_run) = (Some(run.stdout), commands_run + 1);
            }
            if let Some((printed, shown)) =
                printed.zip(blocks.get(position + 1).and_then(|it| it.strip_prefix("text\n")))
            {
                let is_shown = shown.strip_suffix("…\n").map_or(printed == shown, |start| printed.starts_with(start));
                assert!(is_shown, "{page:?} shows\n{shown}\nin place of\n{printed}");
                outputs_seen += 1;
            }
        }
    }
    assert!(commands_run >= 18 && outputs_seen >= 5, "{commands_run} commands, {outputs_seen} outputs");
}

/// As GitHub names a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches(['#', ' ']).chars().filter(|it| it.is_alphanumeric() || " -_".contains(*it));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_has_its_page_and_heading() {
    let mut broken = Vec::new();
    for (page, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()).filter(|it| !it.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            if !target.exists() || !heading.is_empty() && !std::fs::read_to_string(target).is_ok_and(has_heading) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, Vec::<String>::new());
}
