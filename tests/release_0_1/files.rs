//! Files of format version 1, as the release wrote them.

use flexia::{Engine, Model, Options, Tagger};

use super::{Folder, fixture};

/// Each line of the recorded file is a word: form, lemma or `*` for a guessed one, UPOS, XPOS and FEATS.
#[track_caller]
fn assert_tags(model: &Model, recorded: &str) {
    for (engine, name) in [(Engine::Context, "context"), (Engine::Hmm, "hmm")] {
        let mut tagger = Tagger::with_options(model, &Options::default().engine(engine));
        let text = std::fs::read_to_string(fixture(&format!("{recorded}-{name}.tags"))).unwrap();
        assert!(text.lines().count() > 10);
        for sentence in text.split_terminator("\n\n") {
            let rows: Vec<Vec<_>> = sentence
                .lines()
                .map(|line| line.split('\t').collect())
                .collect();
            let forms: Vec<_> = rows.iter().map(|row| row[0]).collect();
            let readings = tagger.tag(&forms);
            assert_eq!(readings.len(), rows.len());
            for (row, reading) in rows.iter().zip(readings.iter()) {
                let lemma = if row[1] == "*" { "*" } else { reading.lemma() };
                let found = [
                    row[0],
                    lemma,
                    reading.upos(),
                    reading.xpos().unwrap_or("_"),
                    reading.feats(),
                ];
                assert_eq!(row[..], found, "{recorded} with {name}");
            }
        }
    }
}

const MODELS: [(&str, &str); 4] = [
    ("learned.model", "learned"),
    ("linked.model", "learned"),
    ("counts.model", "counts"),
    ("xpos.model", "xpos"),
];

#[test]
fn models_tag_as_they_did() {
    for (file, recorded) in MODELS {
        assert_eq!(
            std::fs::read(fixture(file)).unwrap()[..12],
            *b"FLEXIA\0M\x01\0\0\0"
        );
        assert_tags(&Model::open(fixture(file)).unwrap(), recorded);
    }
}

#[test]
fn models_tag_as_they_did_once_saved_again() {
    for (file, recorded) in MODELS {
        let bytes = Model::open(fixture(file)).unwrap().to_bytes();
        assert_tags(&Model::from_bytes(bytes).unwrap(), recorded);
    }
}

#[test]
fn only_the_linked_model_needs_the_dictionary_file() {
    let folder = Folder::new();
    let inflect = |model| format!("inflect -m {model} кошка Case=Gen|Number=Plur");
    assert_eq!(folder.run(&inflect("linked.model")), "кошек\n");
    std::fs::remove_file(folder.path("tiny.dict")).unwrap();
    folder.exits(1, &inflect("linked.model"), "");
    assert_eq!(folder.run(&inflect("learned.model")), "кошек\n");
    assert_eq!(folder.run(&inflect("counts.model")), "кошек\n");
}

#[test]
fn a_dictionary_holds_its_entries_and_trains_a_model() {
    let folder = Folder::new();
    folder.prints("dict check tiny.dict lexicon.tsv", "", "122");
    folder.run("train -o new.model --dict tiny.dict --epochs 2 ru.conllu");
    assert_eq!(folder.run("analyze -m new.model --lemmas кошек"), "кошка\n");
}
