//! Files of format version 2, as the release that brought it wrote them. No later change edits this
//! file or its fixtures.

use std::path::{Path, PathBuf};

use flexia::{Engine, Model, Options, Origin, Tagger, Trainer};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures/v2")
        .join(name)
}

fn read(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

/// A line for each word: form, lemma or `*` for a guessed one, UPOS and FEATS.
fn tags(model: &Model, engine: Engine, text: &str) -> String {
    let mut tagger = Tagger::with_options(model, &Options::default().engine(engine));
    let mut lines = String::new();
    for sentence in model.tokenize(text) {
        for (token, reading) in sentence.iter().zip(tagger.tag(&sentence)) {
            let is_guess = reading.origin() == Origin::Guess;
            let lemma = if is_guess { "*" } else { reading.lemma() };
            lines += &[token.form(), lemma, reading.upos(), reading.feats()].join("\t");
            lines += "\n";
        }
        lines += "\n";
    }
    lines
}

#[test]
fn models_tag_as_they_did_and_also_once_saved_again() {
    for name in ["text", "clitics"] {
        let path = fixture(&format!("{name}.model"));
        assert_eq!(std::fs::read(&path).unwrap()[..12], *b"FLEXIA\0M\x02\0\0\0");
        let model = Model::open(path).unwrap();
        let text = read(&format!("{name}.txt"));
        for model in [Model::from_bytes(model.to_bytes()).unwrap(), model] {
            for (engine, label) in [(Engine::Context, "context"), (Engine::Hmm, "hmm")] {
                assert_eq!(
                    tags(&model, engine, &text),
                    read(&format!("{name}-{label}.tags"))
                );
            }
        }
    }
}

#[test]
fn a_dictionary_trains_a_model_that_has_its_rules_of_spelling() {
    assert_eq!(
        std::fs::read(fixture("tiny.dict")).unwrap()[..12],
        *b"FLEXIA\0D\x02\0\0\0"
    );
    let trainer = Trainer::new().dict(fixture("tiny.dict")).unwrap();
    let mut tagger = Tagger::new(
        &trainer
            .epochs(2)
            .train(&[fixture("../v1/ru.conllu")])
            .unwrap(),
    );
    assert_eq!(tagger.analyze("газетѣ").get(0).unwrap().lemma(), "газета");
}
