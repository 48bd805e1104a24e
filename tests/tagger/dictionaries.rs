//! `flexia dict`.

use super::{Desk, SAMPLE};

#[test]
fn check_finds_the_line_that_a_dictionary_lacks() {
    let desk = Desk::new(&[
        ("lexicon", "Оки\tОка\tname gen\nшёл\tидти\tverb\n"),
        ("more", "шёл\tидти\tverb\nшел\tидти\tverb\n"),
    ]);
    desk.run("dict build -o dict lexicon", "");
    assert_eq!(desk.run("dict check dict lexicon", ""), "all 2 entries come back\n");
    assert!(desk.refusal("dict check dict more").contains("more:2: the dictionary lacks"));
    assert!(desk.run("info dict", "").contains("entries:     2"));
}

#[test]
fn a_broken_lexicon_gets_its_line() {
    let desk = Desk::new(&[
        ("short", "а\tа\tx\nб б x\n"),
        ("hole", "а\t\tx\n"),
        ("empty", ""),
        ("odd", "а\tа\tNcmsny\nб\tб\t?\n"),
    ]);
    assert!(desk.refusal("dict build -o dict short").contains("short:2: expected form, lemma and tag"));
    assert!(desk.refusal("dict build -o dict hole").contains("hole:1:"));
    assert!(desk.refusal("dict build -o dict empty").contains("no entries"));
    assert!(desk.refusal("dict build -o dict --positional ru odd").contains("odd:2:"));
    assert!(!desk.path().join("dict").exists());
}

#[test]
fn positional_and_ud_tags_need_no_mapping() {
    let ud = "ёж\tёж\tNOUN\tCase=Nom|Number=Sing\nежу\tёж\tNOUN\tCase=Dat|Number=Sing\n";
    let desk = Desk::new(&[("corpus", SAMPLE), ("ud", ud), ("positional", "ёж\tёж\tNcmsny\nежу\tёж\tNcmsdy\n")]);
    for lexicon in ["ud", "positional --positional ru"] {
        desk.run(&format!("dict build -o dict {lexicon}"), "");
        desk.run("train -o model --dict dict --epochs 2 corpus", "");
        assert_eq!(desk.run("inflect -m model ёж Case=Dat", ""), "ежу\n");
    }
}
