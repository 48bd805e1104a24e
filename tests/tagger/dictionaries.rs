//! `flexia dict`.

use super::{Desk, SAMPLE};

#[test]
fn check_finds_the_line_that_a_dictionary_lacks() {
    let desk = Desk::new(&[
        ("lexicon", "Оки\tОка\tname gen\nшёл\tидти\tverb\n"),
        ("more", "шёл\tидти\tverb\nшел\tидти\tverb\n"),
    ]);
    desk.run("dict build -o dict lexicon", "");
    assert_eq!(
        desk.run("dict check dict lexicon", ""),
        "all 2 entries come back\n"
    );
    assert!(
        desk.refusal("dict check dict more")
            .contains("more:2: the dictionary lacks")
    );
    assert!(desk.run("info dict", "").contains("entries:     2"));
}

#[test]
fn a_spreadsheet_s_list_gives_the_same_dictionary() {
    let desk = Desk::new(&[("plain", "ёж\tёж\tNOUN\tCase=Nom\nежу\tёж\tNOUN\tCase=Dat\n")]);
    desk.run("dict build -o plain.dict plain", "");
    for list in [
        "ёж,ёж,NOUN,Case=Nom\n,,,\n\"ежу\",\"ёж\",\"NOUN Case=Dat\",\n",
        "\u{feff}Hedgehogs;;;\r\nForm;Lemma;UPOS;FEATS\r\nёж;ёж;noun;Case=Nom\r\nежу;ёж;Noun;Case=Dat\r\n",
        "Words\t\tGrammar\ntag\tlemma\tform\tchecked by\nNOUN Case=Nom\tёж\tёж\tme\nNOUN Case=Dat\tёж\tежу\n",
        "form,lemma,pos,case\nёж,ёж,NOUN,Case=Nom\nежу,ёж,NOUN,Case=Dat\n",
        "form,lemma,first,second\nёж,ёж,NOUN,Case=Nom\nежу,ёж,NOUN,Case=Dat\n",
    ] {
        desk.write("list", list);
        let built = desk.command("dict build -o dict list").assert().success();
        let warning = String::from_utf8_lossy(&built.get_output().stderr);
        assert_eq!(
            warning.contains("\"checked by\""),
            list.contains("checked by"),
            "{warning}"
        );
        assert!(desk.read("dict") == desk.read("plain.dict"), "{list}");
        assert_eq!(
            desk.run("dict check plain.dict list", ""),
            "all 2 entries come back\n"
        );
    }
}

#[test]
fn an_error_in_a_lexicon_names_its_line() {
    let desk = Desk::new(&[
        ("short", "а\tа\tx\nб б x\n"),
        ("hole", "а\t\tx\n"),
        ("empty", ""),
        ("odd", "а\tа\tNcmsny\nб\tб\t?\n"),
    ]);
    assert!(
        desk.refusal("dict build -o dict short")
            .contains("short:2: expected form, lemma and tag")
    );
    assert!(desk.refusal("dict build -o dict hole").contains("hole:1:"));
    assert!(
        desk.refusal("dict build -o dict empty")
            .contains("no entries")
    );
    assert!(
        desk.refusal("dict build -o dict --positional ru odd")
            .contains("odd:2:")
    );
    assert!(!desk.path().join("dict").exists());
}

#[test]
fn positional_and_ud_tags_need_no_mapping() {
    let ud = "ёж\tёж\tNOUN\tCase=Nom|Number=Sing\nежу\tёж\tNOUN\tCase=Dat|Number=Sing\n";
    let desk = Desk::new(&[
        ("corpus", SAMPLE),
        ("ud", ud),
        ("small", &ud.replace("NOUN", "noun")),
        ("positional", "ёж\tёж\tNcmsny\nежу\tёж\tNcmsdy\n"),
    ]);
    for lexicon in ["ud", "small", "positional --positional ru"] {
        desk.run(&format!("dict build -o dict {lexicon}"), "");
        desk.run("train -o model --dict dict --epochs 2 corpus", "");
        assert_eq!(desk.run("inflect -m model ёж Case=Dat", ""), "ежу\n");
    }
}

#[test]
fn a_model_that_links_to_an_earlier_release_s_dictionary_still_opens() {
    let desk = Desk::new(&[("corpus", include_str!("../../ud-data/sample-bg.conllu"))]);
    let released = include_bytes!("../../dictionaries/bg/superseded/bg-0.1.0.dict");
    assert_eq!(crc32fast::hash(released), 0x9904_a67b);
    desk.write("bg.dict", released);
    desk.run(
        "train -o model --dict bg.dict --link-dict bg.dict --epochs 1 corpus",
        "",
    );
    desk.write("bg.dict", include_bytes!("../../dictionaries/bg/bg.dict"));
    assert_eq!(
        desk.run("inflect -m model котка Definite=Def|Number=Plur", ""),
        "котките\n"
    );
}
