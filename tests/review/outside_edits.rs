//! Decisions follow their words through another program's edits, and only true losses are reported.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Server, fields};
use crate::{Folder, REVIEWED};

const FILE: &str = "a.conllu";
const SENTENCES: [&str; 5] = [
    "Старый мастер точил нож из стали .",
    "Да .",
    "Ученики стали ждать , пока остынет печь .",
    "Да .",
    "Вечером все ушли домой .",
];
const WORDS: usize = 24;

/// A treebank whose sentence IDs start at `first_id`. Each lemma is the word's form.
fn conllu(sentences: &[&str], first_id: usize) -> String {
    let sentence = |(id, text): (usize, &&str)| {
        let row = |(id, form)| format!("{id}\t{form}\t{form}\tX\t_\t_\t_\t_\t_\t_\n");
        let rows: String = (1..).zip(text.split(' ')).map(row).collect();
        format!("# sent_id = {id}\n{rows}\n")
    };
    (first_id..).zip(sentences).map(sentence).collect()
}

/// A review in which every word has got its number as its lemma.
fn reviewed() -> (Folder, Server) {
    let folder = Folder::with(FILE, conllu(&SENTENCES, 1));
    let server = Server::start(&folder, FILE);
    let decision =
        |word: usize| json!({ "word": word, "lemma": word.to_string(), "upos": "X", "feats": "_" });
    server.ask(
        "decide",
        json!({ "decisions": Vec::from_iter((0..WORDS).map(decision)) }),
    );
    (folder, server)
}

fn missing_after(folder: &Folder, server: &Server, edited: &str) -> Vec<Value> {
    folder.write(FILE, edited);
    server.act("reload");
    fields(&server.act("status")["missing"]["decisions"], "form")
}

fn lemmas(folder: &Folder) -> String {
    let text = folder.read(FILE);
    let lemmas = text.lines().filter_map(|line| line.split('\t').nth(2));
    Vec::from_iter(lemmas).join(" ")
}

#[test]
fn decisions_that_are_in_the_file_are_never_reported() {
    let (folder, server) = reviewed();
    let saved = folder.read(FILE);
    let reversed: String = Vec::from_iter(saved.split_inclusive("\n\n"))
        .into_iter()
        .rev()
        .collect();
    for edited in [
        saved.replace("sent_id = ", "sent_id = doc-"),
        saved.replace("# sent_id", "# old_id"),
        saved
            .replace("\tмастер\t", "\tмастёр\t")
            .replace("sent_id = ", "sent_id = 1"),
        saved.replace("\tВечером\t", "\tНочью\t"),
        conllu(&["Да .", "Новое начало ."], 8) + &saved,
        reversed,
    ] {
        assert_eq!(
            missing_after(&folder, &server, &edited),
            [""; 0],
            "{edited}"
        );
    }
}

#[test]
fn decisions_are_restored_to_their_words_in_an_edited_old_copy() {
    let [master, yes, pupils, _, evening] = SENTENCES;
    let joined = format!("{master} {yes}");
    for (sentences, expected) in [
        (
            &[
                "Старый мастер точил ножи из стали .",
                yes,
                pupils,
                yes,
                evening,
            ][..],
            "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23",
        ),
        (
            &[
                &joined,
                "Ученики стали ждать ,",
                "пока остынет печь .",
                yes,
                evening,
            ],
            "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23",
        ),
        (
            &[
                "Ну",
                master,
                yes,
                "Ученики стали тихо ждать пока остынет печь .",
                yes,
                evening,
            ],
            "Ну 0 1 2 3 4 5 6 7 8 9 10 тихо 11 13 14 15 16 17 18 19 20 21 22 23",
        ),
        (
            &[master, pupils, yes, "Вечером все ушли в кино ."],
            "0 1 2 3 4 5 6 9 10 11 12 13 14 15 16 17 18 19 20 21 в кино 23",
        ),
    ] {
        let (folder, server) = reviewed();
        assert_eq!(
            missing_after(&folder, &server, &conllu(sentences, 11)).len(),
            WORDS
        );
        let (promised, restored) = (server.act("status"), server.act("restore_missing"));
        assert_eq!(lemmas(&folder), expected);
        let count = folder.read(FILE).matches(REVIEWED).count();
        assert_eq!([&promised["missing"]["restorable"], &restored], [count; 2]);
        assert_eq!(server.act("status")["missing"]["total"], WORDS - count);
    }
}

#[test]
fn discarding_can_be_undone_and_so_can_what_came_before_a_reload() {
    let (folder, server) = reviewed();
    let edit = |text: &str| conllu(&["Ну"], 9) + text;
    let edited = edit(&folder.read(FILE))
        .replace("\tнож\t3\t", "\tнож\tножик\t")
        .replace("\t_\tFeats", "\t_\tGloss=x|Feats");
    assert_eq!(missing_after(&folder, &server, &edited), ["нож"]);
    assert_eq!(server.act("discard_missing"), 1);
    assert_eq!(server.act("status")["missing"]["total"], 0);
    server.act("undo");
    assert_eq!(server.act("status")["missing"]["total"], 1);

    assert_eq!(server.act("undo"), json!({ "word": 1, "left_alone": 1 }));
    assert!(lemmas(&folder).starts_with("Ну Старый мастер точил ножик из стали"));
    assert_eq!(folder.word(FILE, 1)[9], "Gloss=x");
    assert_eq!(server.act("status")["missing"]["total"], 0);
}

#[test]
fn the_annotators_place_follows_its_word() {
    let (folder, server) = reviewed();
    folder.write(FILE, conllu(&["Ну и ну"], 9) + &folder.read(FILE));
    assert_eq!(server.ask("reload", json!({ "word": 10 }))["word"], 13);
}

#[test]
fn a_journal_of_the_second_release_is_recovered_in_an_edited_file() {
    let fixtures = format!("{}/tests/fixtures/v2/review", env!("CARGO_MANIFEST_DIR"));
    let read = |name| fs::read_to_string(format!("{fixtures}/{name}")).unwrap();
    let text = read("batch.conllu");
    for edited in [
        text.replace("sent_id = ", "sent_id = x"),
        text.replace("\tЛампа\t", "\tЛампы\t"),
    ] {
        let folder = Folder::with(FILE, edited);
        folder.write(
            ".a.conllu.review.journal",
            read(".batch.conllu.review.journal"),
        );
        let status = Server::start(&folder, FILE).act("status");
        assert_eq!([&status["reviewed"], &status["missing"]["total"]], [3, 0]);
    }
}
