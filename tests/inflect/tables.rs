//! Runs the tables of model-labelled cases in this folder.
//!
//! A row has a language, an input, a request and the expected form, which is `!` for an error. An
//! empty request asks for the dictionary form, of the part in square brackets if there is one.

use flexia::{InflectOptions, Result, Tagger};
use flexia_testing::Outcomes;
use proptest::prelude::*;

use super::tagger;

fn answer(tagger: &mut Tagger, input: &str, request: &str) -> Result<String> {
    if request.is_empty() {
        let text = input.replace(['[', ']'], "");
        let span = input.find('[').zip(input.find(']'));
        return tagger.normalize_span(&text, span.map_or(0..text.len(), |own| own.0..own.1 - 1));
    }
    let (features, flag) = request.split_once("--").unwrap_or((request, ""));
    let count = flag.strip_prefix("count ").map(|own| own.parse().unwrap());
    let options = InflectOptions::default().any_count(count);
    tagger.inflect_phrase(input, features, &options.name(flag == "name"))
}

fn check(name: &str, table: &str) {
    let (mut russian, mut bulgarian) = (tagger("ru"), tagger("bg"));
    let mut outcomes = Outcomes::default();
    for row in table.lines().filter(|line| !line.starts_with('#')) {
        let cells = Vec::from_iter(row.split('\t'));
        let tagger = if cells[0] == "ru" {
            &mut russian
        } else {
            &mut bulgarian
        };
        let found = answer(tagger, cells[1], cells[2]).unwrap_or("!".into());
        let case = format!("{row} gives {found}");
        match cells.get(4) {
            Some(&"known-failure") => outcomes.expect_failure(found == cells[3], case),
            _ => outcomes.expect_pass(found == cells[3], case),
        }
    }
    outcomes.finish(name);
}

#[test]
fn words() {
    check("words.tsv", include_str!("words.tsv"));
}

#[test]
fn phrases() {
    check("phrases.tsv", include_str!("phrases.tsv"));
}

#[test]
fn names() {
    check("names.tsv", include_str!("names.tsv"));
}

#[test]
fn counts() {
    check("counts.tsv", include_str!("counts.tsv"));
}

#[test]
fn normal_forms() {
    check("normal_forms.tsv", include_str!("normal_forms.tsv"));
}

#[test]
fn a_phrase_in_any_case_gives_every_other_case() {
    let (mut tagger, options) = (tagger("ru"), InflectOptions::default());
    for phrase in [
        "главный бухгалтер отдела продаж",
        "Петрова Анна Сергеевна",
        "Сергей Петрович Ковальчук",
        "двадцать две новые задачи",
        "Нижний Новгород",
        "опытный врач-терапевт",
    ] {
        let forms = tagger.inflect(phrase, "").unwrap();
        assert_eq!((forms.len(), forms[0].form()), (6, phrase));
        for form in &forms {
            let dative = tagger.inflect_phrase(form.form(), "Case=Dat", &options);
            assert_eq!(dative.unwrap(), forms[2].form(), "{}", form.form());
        }
    }
}

#[test]
fn very_long_phrases_are_answered() {
    let mut tagger = tagger("ru");
    for word in ["дом, ", "новый ", "Иван ", "два ", "тысяча ", "«", "дом-"]
    {
        let phrase = word.repeat(500) + "дом";
        assert!(tagger.normalize(&phrase).unwrap().len() >= phrase.len() / 2);
    }
}

#[test]
fn no_text_causes_a_panic_or_loses_its_spacing() {
    let words = [
        "новый",
        "Ивана",
        "дом",
        "два",
        "21",
        "1,5",
        "в",
        "и",
        "«",
        "\"",
        ",",
        ".",
        "-",
        "г.",
        "А.",
        "ё",
        "Ö",
        "İ",
        "е\u{301}",
        "\u{ad}",
        "2-й",
        "стола",
        "новият",
        "США",
        "iPhone",
        "\u{2011}",
        " ",
        " ",
        " ",
        "\t",
    ];
    let texts = prop::collection::vec(prop::sample::select(words.to_vec()), 0..8);
    let taggers = std::cell::RefCell::new([tagger("ru"), tagger("bg")]);
    proptest!(flexia_testing::seeded(300), |(parts in texts)| {
        let text = parts.concat();
        let spacing = |text: &str| String::from_iter(text.chars().filter(|own| own.is_whitespace()));
        for tagger in taggers.borrow_mut().iter_mut() {
            prop_assert_eq!(spacing(&tagger.normalize(&text).unwrap()), spacing(&text));
            for request in ["Case=Ins", "Definite=Def", "Number=Plur --name", "--count 2"] {
                if let Ok(form) = answer(tagger, &text, request) {
                    prop_assert_eq!(spacing(&form), spacing(&text));
                }
            }
        }
    });
}
