//! The warning that an input is not in the model's language.

use super::{Desk, SAMPLE};

const BULGARIAN: &str = include_str!("../../ud-data/sample-bg.conllu");

fn sentences(conllu: &str) -> Vec<&str> {
    let lines = conllu.lines();
    lines
        .filter_map(|line| line.strip_prefix("# text = "))
        .collect()
}

/// How often a successful command warns about the language.
fn warnings(arguments: &str, input: &str) -> usize {
    let desk = Desk::new(&[]);
    let result = desk
        .command(arguments)
        .write_stdin(input)
        .assert()
        .success();
    let output = result.get_output();
    assert!(!output.stdout.is_empty(), "{arguments}");
    let messages = String::from_utf8_lossy(&output.stderr);
    messages.matches("in the language of the model").count()
}

#[test]
fn another_language_gets_one_warning_and_the_right_one_none() {
    for (conllu, right, wrong) in [(SAMPLE, "ru", "bg"), (BULGARIAN, "bg", "ru")] {
        let text = sentences(conllu).join("\n");
        let table = format!("review\tid\n{}\t1\n", sentences(conllu).join("\t1\n"));
        for (command, input) in [
            ("tag", conllu),
            ("tag", &text),
            ("tag", &(text.clone() + "\n\n").repeat(300)),
            ("lemmatize", &text),
            ("lemmatize -c review", &table),
            ("score", &text),
            ("analyze", &text.replace(' ', "\n")),
            ("audit", conllu),
        ] {
            assert_eq!(
                warnings(&format!("{command} -l {wrong}"), input),
                1,
                "{command}"
            );
            if command != "audit" {
                assert_eq!(
                    warnings(&format!("{command} -l {right}"), input),
                    0,
                    "{command}"
                );
            }
        }
    }
}

#[test]
fn short_and_mixed_text_gets_no_warning() {
    let (russian, bulgarian) = (sentences(SAMPLE), sentences(BULGARIAN));
    let alternating = russian.iter().zip(&bulgarian).flat_map(|(a, b)| [*a, *b]);
    for text in [
        russian[..3].join(" "),
        bulgarian[..3].join(" "),
        [&bulgarian[..], &russian].concat().join("\n"),
        [&russian[..], &bulgarian].concat().join("\n"),
        Vec::from_iter(alternating).join(" "),
    ] {
        assert_eq!(warnings("tag -l ru", &text), 0, "{text}");
        assert_eq!(warnings("tag -l bg", &text), 0, "{text}");
    }
}

#[test]
fn a_model_that_knows_few_words_does_not_warn() {
    let desk = Desk::new(&[("train.conllu", SAMPLE)]);
    desk.run("train train.conllu --epochs 1 -o small.model", "");
    let model = desk.path().join("small.model");
    let unseen = include_str!("../../docs/examples/review.txt");
    let mut command = desk.command("tag -m");
    let result = command.arg(model).write_stdin(unseen).assert();
    result.success().stderr("");
}
