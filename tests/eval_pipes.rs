//! `iamtable eval` between two other programs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

const REQUEST: &str = "{\"principal\": \"anonymous\", \"action\": \"s3:GetObject\", \"resource\": \"*\"}\n";

fn start() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_iamtable"));
    command.args(["eval", "-"]).env("RAYON_NUM_THREADS", "3");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn each_line_is_answered_before_the_next_is_sent_and_a_closed_output_ends_the_run() {
    let mut child = start();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut answers = BufReader::new(output).lines();
    for (line, answer) in [(REQUEST, "implicitDeny"), ("\n{}\n", "input:3:"), (REQUEST, "implicitDeny")] {
        input.write_all(line.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(answer));
    }
    drop(answers);
    // The input stays open. Another test's child may hold the output for a moment, so this may take more than a line.
    while child.try_wait().unwrap().is_none() {
        _ = input.write_all(REQUEST.as_bytes());
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn many_blocks_come_out_in_order() {
    let mut child = start();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    std::thread::spawn(move || input.write_all((REQUEST.repeat(99) + "{}\n").repeat(300).as_bytes()));
    let answers: Vec<_> = BufReader::new(output).lines().map(Result::unwrap).collect();
    assert_eq!((answers.len(), child.wait().unwrap().code()), (30_000, Some(2)));
    for (number, answer) in (1..).zip(answers) {
        assert_eq!(answer.contains(&format!("input:{number}:")), number % 100 == 0, "{answer}");
    }
}
