//! Pipes and threads.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::{FLEXIA, blank, run};

fn spawn(arguments: &str) -> Child {
    let mut command = Command::new(FLEXIA);
    command.args(["tag", "-l", "ru"]).args(arguments.split(' '));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn each_sentence_is_answered_while_the_input_stays_open() {
    for (flags, question, answer) in [
        ("--input-format auto", "Коты спят.\n", "кот спать ."),
        ("--input-format auto", "Коты спят?\n", "кот спать ?"),
        ("--input-format auto", "Коты\nдремлют.\n", "кот дремать ."),
        ("--input-format auto", "Коты спят\n\n", "кот спать"),
        ("--input-format auto", &blank("Коты спят"), "кот спать"),
        ("--input-format auto", "1\tКоты\n2\tспят\n\n", "кот спать"),
        ("--input-format tokens", "я\n", "я"),
        ("--input-format tokens", "Коты\rспят\n", "кот спать"),
        ("--input-format vertical", "Коты\nспят\n\n", "кот спать"),
        ("--sentence-per-line", "Коты спят\r\n", "кот спать"),
    ] {
        let mut child = spawn(&format!("--threads 2 --output-format lemmas {flags}"));
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output)
                .lines()
                .try_for_each(|line| sender.send(line.unwrap()))
        });
        // The long round starts the second thread.
        for count in [1, 1, 20_000, 1] {
            input.write_all(question.repeat(count).as_bytes()).unwrap();
            for _ in 0..count {
                // The limit only turns a hang into a failure.
                assert_eq!(
                    answers.recv_timeout(Duration::from_secs(120)).as_deref(),
                    Ok(answer),
                    "{question:?}"
                );
            }
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = spawn("--threads 2");
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    while input
        .write_all("Кот спит на окне.\n".repeat(1000).as_bytes())
        .is_ok()
    {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn threads_change_neither_output_nor_messages() {
    let sentence = |number: usize| {
        if number % 2500 == 2499 {
            "broken\n\n".into()
        } else {
            blank(&format!("Дни стали {number}"))
        }
    };
    let input: String = (0..8000).map(sentence).collect();
    for flags in [
        "--on-error stop",
        "--on-error skip --confidence",
        "--on-error skip --output-format jsonl",
    ] {
        let [one, many] =
            [1, 5].map(|threads| run(&format!("-l ru {flags} --threads {threads}"), &input));
        assert!(one.out.len() > 100_000 && one.out == many.out, "{flags}");
        assert_eq!(one.err, many.err);
    }
}
