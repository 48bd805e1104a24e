//! The segmenter from end to end, with the rules alone and with a treebank.

use std::ops::Range;

use proptest::prelude::*;

use super::learn::train;
use crate::io::{ReadOptions, read_corpus_from};
use crate::segment::{Segmenter, is_space};

/// Tokens apart by spaces and sentences apart by ` | `.
fn shown(segmenter: &Segmenter, text: &str) -> String {
    let sentences = segmenter.split(text, &|_| false);
    let sentence = |tokens: &Vec<Range<usize>>| {
        tokens
            .iter()
            .map(|token| &text[token.clone()])
            .collect::<Vec<_>>()
            .join(" ")
    };
    sentences
        .iter()
        .map(sentence)
        .collect::<Vec<_>>()
        .join(" | ")
}

fn untrained() -> Segmenter {
    train(&[], &["ул.".into(), "т. д.".into()], &|_| false)
}

/// Trains on copies of sentences whose rows are given as `ID FORM`, with `+` where no space
/// follows.
fn trained(sentences: &[&[&str]]) -> Segmenter {
    let row = |row: &&str| {
        let misc = if row.ends_with('+') {
            "SpaceAfter=No"
        } else {
            "_"
        };
        format!(
            "{}\t_\t_\t_\t_\t_\t_\t_\t{misc}\n",
            row.trim_end_matches('+').replace(' ', "\t")
        )
    };
    let text: String = sentences
        .iter()
        .map(|rows| rows.iter().map(row).collect::<String>() + "\n")
        .collect();
    let corpus =
        read_corpus_from(text.repeat(30).as_bytes(), "test", &ReadOptions::default()).unwrap();
    train(&corpus.sentences.iter().collect::<Vec<_>>(), &[], &|_| {
        false
    })
}

#[test]
fn rules_alone_cut_ordinary_text() {
    for (text, expected) in [
        ("Кот спит. Пёс лает!", "Кот спит . | Пёс лает !"),
        (
            "А. С. Иванов живёт на ул. Мира.",
            "А. С. Иванов живёт на ул. Мира .",
        ),
        (
            "— Кто там?! — спросил он. — Это я...",
            "— Кто там ?! — спросил он . | — Это я ...",
        ),
        (
            "Он сказал: «Пора». Все встали.",
            "Он сказал : « Пора » . | Все встали .",
        ),
        (
            "Кто-то дал 3,5 кг в 12:30, 1.02.2020.",
            "Кто-то дал 3,5 кг в 12:30 , 1.02.2020 .",
        ),
        (
            "Вот (https://example.org/a_(b)?c=1), me@example.org.",
            "Вот ( https://example.org/a_(b)?c=1 ) , me@example.org .",
        ),
        (
            "Ура👨‍👩‍👧🇧🇬 #лето @some_one :-)",
            "Ура 👨‍👩‍👧 🇧🇬 #лето @some_one :-)",
        ),
        (
            "мо\u{301}ре и прави\u{ad}тельство\0да\u{2028}нет",
            "мо\u{301}ре и прави\u{ad}тельство да нет",
        ),
        ("1. Купить хлеб.", "1 . Купить хлеб ."),
        (
            "Мы долго жили в\nМоскве и там\nучились\n\nВот так",
            "Мы долго жили в Москве и там учились | Вот так",
        ),
        (
            "Глава 1\nЖил на свете один старый рыбак.",
            "Глава 1 | Жил на свете один старый рыбак .",
        ),
    ] {
        assert_eq!(shown(&untrained(), text), expected);
    }
}

#[test]
fn a_treebank_overrules_the_rules() {
    let segmenter = trained(&[
        &["1 A", "2 well+", "3 -+", "4 known", "5 cat+", "6 ."],
        &["1 Dr.", "2 Rex", "3 sat+", "4 ."],
    ]);
    assert_eq!(
        shown(&segmenter, "A half-grown dog met Dr. Tom."),
        "A half - grown dog met Dr. Tom ."
    );
    assert_eq!(
        shown(&untrained(), "A half-grown dog met Dr. Tom."),
        "A half-grown dog met Dr . | Tom ."
    );
}

#[test]
fn multiword_tokens_are_remembered() {
    let segmenter = trained(&[&["1 Sal", "2-3 del", "2 de", "3 el", "4 mar+", "5 ."]]);
    assert_eq!(
        segmenter.expand("Del").unwrap().collect::<Vec<_>>(),
        ["De", "el"]
    );
    assert!(segmenter.expand("mar").is_none());
}

#[test]
fn a_long_line_is_cut_between_sentences() {
    let text = "Старый кот спит на окне. ".repeat(10_000);
    let sentences = untrained().split(&text, &|_| false);
    assert_eq!(sentences.len(), 10_000);
    assert!(sentences.iter().all(|tokens| tokens.len() == 6));
}

proptest! {
    #![proptest_config(crate::base::seeded(2000))]

    #[test]
    fn tokens_hold_every_character_once(
        text in "([аБвxY1 \n.,:;!?()«»\"'&#@/_…—-]|\u{301}|\u{200d}|\u{fe0f}|\0|🙂|www\\.|http://|a\\.ru|\\PC){0,40}"
    ) {
        let tokens = untrained().split(&text, &|form| form.len() % 3 == 0).concat();
        prop_assert!(tokens.iter().all(|token| !token.is_empty()));
        let joined: String = tokens.into_iter().map(|token| &text[token]).collect();
        prop_assert_eq!(joined, text.replace(is_space, ""));
    }
}
