//! The small files that go with a command, as editors and spreadsheets save them.

use encoding_rs::KOI8_R;

use super::{Desk, SAMPLE, conllu};

/// A text as it is, with a byte-order mark and CRLF, in UTF-16, and with CR alone.
fn saved_forms(text: &str) -> [Vec<u8>; 4] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [
        text.into(),
        windows.into(),
        utf16,
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn a_card_is_read_however_it_is_saved() {
    let desk = Desk::new(&[("corpus", &conllu("кот/кот/NOUN спит/спать/VERB;"))]);
    for card in saved_forms("name = “Моя модель”\nlicense = 'CC0'\n") {
        desk.write("card", card);
        desk.run("train -o model --epochs 1 --card card corpus", "");
        assert!(desk.run("info model", "").contains("Моя модель"));
    }
}

#[test]
fn a_positional_table_is_read_however_it_is_saved() {
    let desk = Desk::new(&[]);
    let built_in = desk.run("tag -l ru --positional ru", SAMPLE);
    for table in saved_forms(include_str!("../../dictionaries/positional/ru.toml")) {
        desk.write("table", table);
        assert!(desk.run("tag -l ru --positional table", SAMPLE) == built_in);
    }
}

#[test]
fn classes_are_read_from_a_spreadsheet() {
    let desk = Desk::new(&[("corpus", SAMPLE), ("plain", "NOUN\tNAME\nPROPN\tNAME\n")]);
    let predictions = |classes: &str| {
        let flags = "--train corpus --test corpus --methods bigram --predictions out --classes";
        desk.run(&format!("compare {flags} {classes}"), "");
        desk.read("out/bigram.tsv")
    };
    let plain = predictions("plain");
    for table in saved_forms("\"NOUN\";NAME\n;\nPROPN;NAME\n") {
        desk.write("sheet", table);
        assert!(predictions("sheet") == plain);
    }
}

#[test]
fn the_named_encoding_reaches_a_user_dictionary() {
    let desk = Desk::new(&[]);
    desk.write("words", KOI8_R.encode("мгу\tМГУ\tPROPN\n").0);
    desk.write("text", KOI8_R.encode("мгу\n").0);
    let lemmas = desk.run(
        "tag -l ru --encoding koi8-r --user-dict words --output-format lemmas text",
        "",
    );
    assert_eq!(lemmas, "МГУ\n");
}
