//! Input of unusual size.

use crate::{blank, column, refusal, run, tag};

fn unknown_words(count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<String> = (0..count)
        .map(|_| (0..8).map(|_| random.char('а'..='я')).collect())
        .collect();
    words.join(" ")
}

#[test]
fn a_huge_sentence_loses_no_word() {
    let words = unknown_words(100_000);
    for (format, input) in [
        ("conllu", &blank(&words)),
        ("tokens", &words),
        ("text", &words),
    ] {
        let result = run(&format!("-l ru --input-format {format}"), input);
        // The made-up words are not Russian, and the only message says so.
        assert!(
            result.succeeded && result.err.lines().count() == 1,
            "{}",
            result.err
        );
        assert!(result.err.contains("the language of the model"));
        let output = result.out;
        assert!(column(&output, 1).join(" ") == words, "{format}");
        assert!(!column(&output, 3).contains(&"_"), "{format}");
    }
}

#[test]
fn text_without_spaces_is_cut_between_tokens() {
    let text = "кот,пёс;".repeat(30_000);
    let output = tag("-l ru", &text);
    assert!(column(&output, 1) == ["кот", ",", "пёс", ";"].repeat(30_000));
    assert_eq!(
        column(&output, 9)
            .iter()
            .filter(|misc| **misc == "_")
            .count(),
        1
    );
}

#[test]
fn control_characters_separate_words_of_text_and_stay_in_conllu() {
    assert_eq!(
        column(&tag("-l ru", "кот\0спит\u{2028}на\u{85}окне\x0c"), 1),
        ["кот", "спит", "на", "окне"]
    );
    assert_eq!(
        column(&tag("-l ru", blank("к\0т а\u{2028}б")), 1),
        ["к\0т", "а\u{2028}б"]
    );
    assert!(!tag("-l ru --output-format jsonl", "кот\u{2028}спит").contains('\u{2028}'));
}

#[test]
fn a_word_past_the_limit_is_refused() {
    let word = "я".repeat(32 << 10);
    assert_eq!(column(&tag("-l ru", &word), 1), [&word]);
    for input in [
        format!("Кот спит.\n\n{word}z"),
        blank("Кот") + &blank(&format!("{word}z")),
    ] {
        assert!(refusal("-l ru", &input).contains(":3: a word is longer than the limit of 64 KiB"));
        assert_eq!(
            column(&run("-l ru --on-error skip", &input).out, 1)
                .last()
                .unwrap()
                .len(),
            word.len() + 1
        );
    }
}

#[test]
fn a_line_or_sentence_past_the_limit_is_refused() {
    let line = "a ".repeat(9 << 20);
    assert!(
        refusal("-l ru --input-format tokens", format!("a\n{line}"))
            .contains(":2: the line is longer")
    );
    let comments = format!("# text = {}\n", &line[..1 << 20]).repeat(65);
    assert!(refusal("-l ru", comments).contains(":1: the sentence is longer"));
}

#[test]
fn empty_input_gives_empty_output() {
    for format in ["auto", "conllu", "text", "tokens", "morphorueval"] {
        for input in ["", "\u{feff}", " \n\n"] {
            assert_eq!(tag(&format!("-l ru --input-format {format}"), input), "");
        }
    }
}
