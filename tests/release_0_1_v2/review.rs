//! `flexia review`: its flags, its marks in MISC, and its journal.

use super::process::Running;
use super::{Folder, ROW, TEXT, cp1251, rows};

/// Starts a review, opens its page and stops it.
#[track_caller]
fn review(folder: &Folder, arguments: &str) {
    let running = Running::start(folder, &format!("review {arguments}"));
    running.assert_serves_a_page();
    running.stop();
}

fn has_mark(row: &[&str], mark: &str) -> bool {
    row[9].split('|').any(|item| item == mark)
}

#[test]
fn text_is_pre_annotated_into_a_new_file() {
    let folder = Folder::new();
    folder.write("a.txt", TEXT);
    for (flags, output) in [
        ("-m text.model", "a.conllu"),
        ("--model text.model --engine hmm -o b.conllu", "b.conllu"),
        ("-l ru --engine context --output c.conllu", "c.conllu"),
        (
            "--lang bg --host 127.0.0.1 --port 0 -o d.conllu",
            "d.conllu",
        ),
        ("--language ru -o e.conllu", "e.conllu"),
    ] {
        review(&folder, &format!("a.txt {flags}"));
        let output = folder.read(output);
        let marks: Vec<_> = rows(&output)
            .iter()
            .map(|row| has_mark(row, "Reviewed=No"))
            .collect();
        assert_eq!(marks, [true; 4], "{flags}");
    }
    assert!(folder.read("a.conllu").contains(ROW));
    assert_eq!(folder.read("a.txt"), TEXT);
}

#[test]
fn every_flag_for_reading_and_tagging() {
    let (conllu, room) = (
        "1\tкомнате\tсвоя\tNOUN\t_\t_\t_\t_\t_\t_\n\n",
        "\tкомнате\tкомната\t",
    );
    for (flags, input, expected) in [
        ("--input-format auto", TEXT.into(), ROW),
        ("--input-format text", TEXT.into(), ROW),
        ("--input-format conllu", conllu.into(), conllu),
        ("--input-format tokens", "в комнате\n".into(), room),
        ("--input-format vertical", "в\nкомнате\n\n".into(), room),
        ("--encoding cp1251", cp1251(TEXT), ROW),
        (
            "--sentence-per-line",
            "в комнате\nна карте\n".into(),
            "# text = на карте\n",
        ),
        ("--placeholder-tree", TEXT.into(), "\t0\troot\t"),
        ("--user-dict user.tsv", "спб".into(), "\tПетербург\tPROPN\t"),
        ("--rules rules.toml", "в школе".into(), "Case=Dat"),
    ] {
        let folder = Folder::new();
        folder.write("input", input);
        review(
            &folder,
            &format!("-m text.model input -o out.conllu {flags}"),
        );
        let output = folder.read("out.conllu");
        assert!(output.contains(expected), "{flags}: {output}");
    }
}

#[test]
fn a_treebank_is_unchanged_until_there_is_a_decision() {
    let folder = Folder::new();
    let before = folder.read("gold.conllu");
    review(&folder, "-m text.model gold.conllu");
    assert_eq!(folder.read("gold.conllu"), before);
}

/// The journal has a decision that was saved, one that was discarded, two that never reached the
/// file, and one that was undone.
#[test]
fn the_decisions_of_a_killed_review_are_recovered_from_its_journal() {
    let folder = Folder::new();
    let before = folder.read("batch.conllu");
    assert_eq!(before.matches("Reviewed=Yes").count(), 1);
    review(&folder, "-m text.model batch.conllu");
    let after = folder.read("batch.conllu");
    let words = rows(&after);
    assert_eq!(words.len(), rows(&before).len());
    let decisions: Vec<_> = words
        .iter()
        .filter(|row| !has_mark(row, "Reviewed=No"))
        .map(|row| row.join(" "))
        .collect();
    assert_eq!(
        decisions,
        [
            "3 газету газета NOUN _ Case=Acc|Number=Sing _ _ _ SpaceAfter=No|Feats=Complete|Reviewed=Yes",
            "3 комнате комната NOUN _ Case=Loc|Number=Sing _ _ _ SpaceAfter=No|Feats=Complete|Reviewed=Yes",
            "1 Кошка кошка NOUN _ Case=Nom|Number=Sing _ _ _ Feats=Complete|Reviewed=Yes",
        ]
    );
    assert!(!folder.path(".batch.conllu.review.journal").exists());
}
