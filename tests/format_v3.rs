//! Files of format version 3, which store a writing system. Later changes must not edit this file
//! or its fixtures.

use std::path::{Path, PathBuf};

use flexia::{Model, Origin, Tagger, Trainer};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures/v3")
        .join(name)
}

#[test]
fn a_model_keeps_its_writing_system_also_once_saved_again() {
    let saved = std::fs::read(fixture("mixed.model")).unwrap();
    let saved_again = Model::from_bytes(saved.clone()).unwrap().to_bytes();
    for bytes in [saved, saved_again] {
        assert_eq!(bytes[..12], *b"FLEXIA\0M\x03\0\0\0");
        let mut tagger = Tagger::new(&Model::from_bytes(bytes).unwrap());
        for (form, lemma) in [
            ("KAPILAR", "kapı"),
            ("IRMAĞI", "ırmak"),
            ("ΟΔΟΣ", "οδος"),
            ("هم\u{200c}کار", "هم\u{200c}کار"),
            ("ọkọ\u{300}", "ọkọ\u{300}"),
            ("ọkọ\u{301}", "ọkọ\u{301}"),
        ] {
            assert_eq!(tagger.analyze(form).get(0).unwrap().lemma(), lemma);
        }
    }
}

#[test]
fn a_dictionary_passes_its_writing_system_on_to_a_model() {
    assert_eq!(
        std::fs::read(fixture("tiny.dict")).unwrap()[..12],
        *b"FLEXIA\0D\x03\0\0\0"
    );
    let trainer = Trainer::new().epochs(2).dict(fixture("tiny.dict")).unwrap();
    let mut tagger = Tagger::new(&trainer.train(&[fixture("../v1/ru.conllu")]).unwrap());
    let readings = tagger.analyze("IRMAĞI");
    let mut listed = readings
        .iter()
        .filter(|own| own.origin() == Origin::Dictionary);
    assert!(listed.any(|own| own.lemma().to_lowercase().ends_with("rmak")));
}
