//! `flexia train` and `flexia info`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flexia::{ErrorKind, Trainer};

use super::{Desk, SAMPLE, blanked, conllu, edited, rows};

#[test]
fn counts_are_smoothed_over_the_dictionary_s_tags() {
    let corpus = conllu(&("утром/утром/ADV;".repeat(20) + "утром/утро/NOUN;"));
    let desk = Desk::new(&[
        ("corpus", &corpus),
        ("lexicon", "утром\tутром\tadverb\nутром\tутро\tnoun\n"),
    ]);
    desk.run("dict build -o dict lexicon", "");
    for (alpha, expected) in [
        ("", [20.5 / 22.0, 1.5 / 22.0]),
        (" --alpha 2", [22.0 / 25.0, 3.0 / 25.0]),
    ] {
        desk.run(
            &format!("train -o model --dict dict --lexical counts corpus{alpha}"),
            "",
        );
        let answer = desk
            .json_lines("analyze -m model --json утром", "")
            .remove(0);
        let readings = answer["readings"].as_array().unwrap();
        assert_eq!(
            readings
                .iter()
                .map(|own| own["lemma"].as_str().unwrap())
                .collect::<Vec<_>>(),
            ["утром", "утро"]
        );
        for (reading, expected) in readings.iter().zip(expected) {
            assert!(
                (reading["probability"].as_f64().unwrap() - expected).abs() < 1e-6,
                "{reading}"
            );
        }
    }
}

#[test]
fn a_corpus_s_look_alike_letters_stay_out_of_lemmas() {
    let desk = Desk::new(&[(
        "corpus",
        &conllu("г\u{6f}роде/г\u{6f}род/NOUN CD-диске/CD-диск/NOUN;"),
    )]);
    desk.run("train -o model corpus", "");
    assert_eq!(
        desk.run("analyze -m model --lemmas городе CD-диске", ""),
        "город\nCD-диск\n"
    );
}

#[test]
fn counts_guess_from_suffixes_and_capitals() {
    let corpus = conllu(
        "я/я/PRON читал/читать/VERB Ивана/Иван/PROPN; я/я/PRON писал/писать/VERB книги/книга/NOUN; я/я/PRON знал/знать/VERB Петра/Петр/PROPN;",
    );
    let desk = Desk::new(&[("corpus", &corpus)]);
    desk.run("train -o model --lexical counts corpus", "");
    let tagged = desk.run("tag -m model --engine hmm", "я слушал Степана");
    assert_eq!(
        rows(&tagged)
            .iter()
            .map(|row| row[2..4].join(" "))
            .collect::<Vec<_>>(),
        ["я PRON", "слушать VERB", "Степан PROPN"]
    );
}

#[test]
fn a_model_contains_its_dictionary_and_its_card() {
    let desk = Desk::new(&[
        ("corpus", SAMPLE),
        ("card", "name = 'Mine'\nlicense = 'CC0'"),
        ("lexicon", "людьми\tчеловек\tn\n"),
    ]);
    desk.run("dict build -o dict lexicon", "");
    desk.run(
        "train -o model --dict dict --card card --dev corpus corpus",
        "",
    );
    desk.run("train -o linked --dict dict --link-dict dict corpus", "");
    assert!(desk.run("analyze -m linked людьми", "").contains("человек"));
    std::fs::remove_file(desk.path().join("dict")).unwrap();
    assert!(desk.run("analyze -m model людьми", "").contains("человек"));
    assert!(
        desk.refusal("tag -m linked")
            .contains("the model's dictionary")
    );
    let card = desk.run("info model", "");
    assert!(
        [
            "Mine",
            "CC0",
            "corpus (target): 25 sentences",
            "corpus (dev)"
        ]
        .iter()
        .all(|part| card.contains(part)),
        "{card}"
    );
}

#[test]
fn xpos_is_predicted_only_where_the_corpus_has_it() {
    let with_xpos = edited(SAMPLE, |_, row| row[4] = row[3].to_lowercase());
    let desk = Desk::new(&[("with", &with_xpos), ("without", SAMPLE)]);
    let input = edited(&blanked(SAMPLE), |_, row| row[4] = "old".into());
    for corpus in ["with", "without"] {
        desk.run(&format!("train -o model {corpus}"), "");
        let tagged = desk.run("tag -m model", &input);
        assert_eq!(rows(&tagged).len(), rows(SAMPLE).len());
        for row in rows(&tagged) {
            let predicted = row[3].to_lowercase();
            assert_eq!(row[4], if corpus == "with" { &predicted } else { "old" });
        }
    }
}

#[test]
fn thousands_of_tags_and_a_lemma_with_300_forms() {
    let word = |tag: u32| format!("w{tag}x/lemma/NOUN/A={}|B={};", tag / 50, tag % 50);
    let lexicon: String = (0..300)
        .map(|tag| format!("w{tag}x\tlemma\tslot{tag}\n"))
        .collect();
    let corpus = conllu(&(0..2500).map(word).collect::<String>());
    let desk = Desk::new(&[("corpus", &corpus.repeat(3)), ("lexicon", &lexicon)]);
    desk.run("dict build -o dict lexicon", "");
    desk.run("train -o model --dict dict --epochs 2 corpus", "");
    for engine in ["context", "hmm"] {
        assert!(
            desk.run(
                &format!("tag -m model --engine {engine}"),
                &blanked(&corpus)
            ) == corpus,
            "{engine}"
        );
    }
}

/// 600 words, each with its lemma as its XPOS.
fn lemmas_as_xpos() -> String {
    let corpus = conllu(
        &(0..600)
            .map(|number| format!("w{number}s/w{number}/NOUN;"))
            .collect::<String>(),
    );
    edited(&corpus, |_, row| row[4] = row[2].clone())
}

#[test]
fn lemmas_in_the_xpos_column_get_a_warning() {
    let desk = Desk::new(&[("odd", &lemmas_as_xpos()), ("normal", SAMPLE)]);
    let warnings = |corpora: &str| {
        let run = desk
            .command(&format!("train -o model --epochs 1 {corpora}"))
            .assert()
            .success();
        String::from_utf8(run.get_output().stderr.clone()).unwrap()
    };
    let warning = warnings("odd");
    assert!(
        warning.starts_with("flexia: warning: 600 different tags for 600 word forms"),
        "{warning}"
    );
    assert!(
        warning.contains("In odd, the XPOS column has 600 values") && warning.lines().count() == 1,
        "{warning}"
    );
    assert_eq!(warnings("normal"), "");
}

#[test]
fn a_run_that_is_stopped_on_its_warning_gives_no_model() {
    let desk = Desk::new(&[("corpus", &lemmas_as_xpos())]);
    let flag = Arc::new(AtomicBool::new(false));
    let trainer = Trainer::new()
        .stop_flag(flag.clone())
        .on_warning(move |_| flag.store(true, Ordering::Relaxed));
    assert_eq!(
        trainer
            .train(&[desk.path().join("corpus")])
            .unwrap_err()
            .kind(),
        ErrorKind::Stopped
    );
}

#[test]
fn other_corpora_teach_words_and_not_their_conventions() {
    let target =
        conllu(&"я/я/PRON вижу/видеть/VERB дом/дом/NOUN/Case=Acc; стоит/стоять/VERB дом/дом/NOUN/Case=Nom;".repeat(20));
    let other = conllu(&"я/Я/P вижу/ВИДЕТЬ/V мост/МОСТ/S/Case=Acc|Odd=Yes;".repeat(20));
    let partial = conllu(&"стоит людям/человек/NOUN;".repeat(20));
    let desk = Desk::new(&[
        ("target", &target),
        ("other", &other),
        ("partial", &partial),
    ]);
    desk.run("train -o model --other other --partial partial target", "");
    let best = |word: &str| {
        desk.json_lines(&format!("analyze -m model --json {word}"), "")[0]["readings"][0].clone()
    };
    let (bridge, people) = (best("мост"), best("людям"));
    assert_eq!(
        [
            &bridge["lemma"],
            &bridge["upos"],
            &bridge["feats"],
            &bridge["origin"]
        ],
        ["мост", "NOUN", "Case=Acc", "corpus"]
    );
    assert_eq!([&people["lemma"], &people["upos"]], ["человек", "NOUN"]);
}

#[test]
fn a_corpus_with_nothing_to_learn_is_refused() {
    let desk = Desk::new(&[
        ("empty", ""),
        ("blank", &blanked(SAMPLE)),
        ("one", &conllu("а/а/X")),
    ]);
    assert!(
        desk.refusal("train -o model empty")
            .contains("empty: the file has no sentences")
    );
    assert!(
        desk.refusal("train -o model blank")
            .contains("blank: no word has a UPOS")
    );
    assert!(!desk.path().join("model").exists());
    desk.run("train -o model one", "");
    assert_eq!(rows(&desk.run("tag -m model", "Другие слова"))[1][3], "X");
}
