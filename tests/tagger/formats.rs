//! Files of every released format version must keep working. The fixtures are never made anew.

use super::{Desk, SAMPLE};

pub const MODEL: &[u8] = include_bytes!("../fixtures/v1/learned.model");
pub const DICTIONARY: &[u8] = include_bytes!("../fixtures/v1/tiny.dict");

#[test]
fn models_of_version_1_tag_as_they_did() {
    let desk = Desk::new(&[("text", include_str!("../fixtures/v1/text.txt"))]);
    desk.write("learned", MODEL);
    desk.write("counts", include_bytes!("../fixtures/v1/counts.model"));
    let runs = ["learned", "learned --engine hmm", "counts", "counts --engine hmm"];
    let tagged = runs.map(|model| desk.run(&format!("tag text --output-format morphorueval -m {model}"), ""));
    assert_eq!(tagged.concat(), include_str!("../fixtures/v1/tagged.txt"));
    assert_eq!(desk.run("inflect -m learned кошка Case=Gen|Number=Plur", ""), "кошек\n");
}

#[test]
fn a_dictionary_of_version_1_holds_its_entries_and_trains_a_model() {
    let desk = Desk::new(&[("lexicon", include_str!("../fixtures/v1/lexicon.tsv")), ("corpus", SAMPLE)]);
    desk.write("dict", DICTIONARY);
    assert!(desk.run("dict check dict lexicon", "").starts_with("all "));
    desk.run("train -o model --dict dict --epochs 2 corpus", "");
    assert_eq!(desk.run("analyze -m model --lemmas кошек", ""), "кошка\n");
}
