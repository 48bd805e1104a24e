//! A model of format version 3 that is tied to its dictionary. Later changes must not edit this file
//! or its fixture.

use flexia::{Model, Tagger};

#[test]
fn a_tied_model_keeps_its_plain_lemmas_and_expansions_also_once_saved_again() {
    let saved = include_bytes!("fixtures/v3/tied.model").to_vec();
    let saved_again = Model::from_bytes(saved.clone()).unwrap().to_bytes();
    for bytes in [saved, saved_again] {
        assert_eq!(bytes[..12], *b"FLEXIA\0M\x03\0\0\0");
        let mut tagger = Tagger::new(&Model::from_bytes(bytes).unwrap());
        for (text, treebank, plain) in [
            (
                "2 cats sleep here",
                "two cat sleep there",
                "2 cat sleep here",
            ),
            ("main st.", "main street", "main street"),
            ("st. John", "saint John", "saint John"),
            ("cats st.", "cat st.", "cat st."),
        ] {
            let readings = tagger.tag(&Vec::from_iter(text.split(' ')));
            let (lemmas, headwords): (Vec<_>, Vec<_>) = readings
                .iter()
                .map(|own| (own.lemma(), own.plain_lemma()))
                .unzip();
            assert_eq!([lemmas.join(" "), headwords.join(" ")], [treebank, plain]);
        }
    }
}
