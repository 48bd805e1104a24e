//! `flexia lemmatize`: every flag, flag value and output format.

use serde_json::{Value, json};

use super::{Folder, TEXT, cp1251};

const CSV: &str = "id,text\n007,Мы купили газету.\n";
const CSV_WITH_LEMMAS: &str = "id,text,text_lemmas\n007,Мы купили газету.,мы купить газета\n";

/// A table may start with a byte-order mark, and its lines may end in CRLF.
fn normalized(table: &str) -> String {
    table.trim_start_matches('\u{feff}').replace("\r\n", "\n")
}

#[track_caller]
fn lemmatize(folder: &Folder, flags: &str, input: impl AsRef<[u8]>) -> String {
    normalized(&folder.run(&format!("lemmatize -m text.model {flags}"), input))
}

#[test]
fn every_way_to_choose_a_model() {
    let folder = Folder::new();
    for flags in [
        "-m text.model --engine hmm",
        "--model text.model --engine context",
    ] {
        assert_eq!(
            folder.run(&format!("lemmatize {flags}"), TEXT),
            "мы купить газета\n"
        );
    }
    for flags in ["-l ru", "--lang bg", "--language ru"] {
        let output = folder.run(&format!("lemmatize {flags}"), TEXT);
        assert_eq!(output.split_whitespace().count(), 3);
    }
    folder.exits(1, "lemmatize -m missing.model", TEXT);
}

#[test]
fn text_comes_back_line_for_line() {
    let folder = Folder::new();
    folder.write("a.txt", TEXT);
    folder.write("verb.toml", "[[word]]\nform = 'газету'\ntags = ['VERB']\n");
    for (flags, input, expected) in [
        ("-", "в комнате\n\nна карте", "в комната\n\nна карта\n"),
        (
            "a.txt a.txt --threads 2",
            "",
            "мы купить газета\nмы купить газета\n",
        ),
        ("--input-format auto", TEXT, "мы купить газета\n"),
        ("--input-format text", TEXT, "мы купить газета\n"),
        ("--punctuation", TEXT, "мы купить газета .\n"),
        ("--content-words", TEXT, "купить газета\n"),
        ("--pos PRON,noun", TEXT, "мы газета\n"),
        ("--pos PRON,NOUN --rules verb.toml", TEXT, "мы\n"),
        ("--user-dict user.tsv", "спб", "Петербург\n"),
    ] {
        assert_eq!(lemmatize(&folder, flags, input), expected, "{flags}");
    }
    let output = lemmatize(&folder, "--encoding cp1251", cp1251(TEXT));
    assert_eq!(output, "мы купить газета\n");
}

#[test]
fn counts_start_with_lemma_upos_and_count() {
    let (folder, text) = (Folder::new(), "Мы купили газету.\nгазету\n");
    lemmatize(&folder, "--counts --content-words -o counts.csv", text);
    for (table, separator) in [
        (lemmatize(&folder, "--counts --content-words", text), '\t'),
        (normalized(&folder.read("counts.csv")), ','),
    ] {
        let start = |line: &str| line.split(separator).take(3).collect::<Vec<_>>().join(" ");
        let rows: Vec<_> = table.lines().map(start).collect();
        assert_eq!(rows, ["lemma upos count", "газета NOUN 2", "купить VERB 1"]);
    }
}

#[test]
fn tables_gain_a_column_and_keep_their_separator() {
    let folder = Folder::new();
    for (flags, separator) in [
        ("-c text", ","),
        ("--column TEXT", ";"),
        ("-c text --input-format csv", ","),
        ("-c text --input-format tsv", "\t"),
        ("-c text --separator |", "|"),
        ("-c text --separator tab", "\t"),
    ] {
        let output = lemmatize(&folder, flags, CSV.replace(',', separator));
        assert_eq!(output, CSV_WITH_LEMMAS.replace(',', separator), "{flags}");
    }
    assert_eq!(
        lemmatize(&folder, "-c a -c b", "a,b\nкомнате,карте\n"),
        "a,b,a_lemmas,b_lemmas\nкомнате,карте,комната,карта\n"
    );
    assert_eq!(
        lemmatize(&folder, "-c 2 --no-header", "1,комнате\n2,карте\n"),
        "1,комнате,комната\n2,карте,карта\n"
    );
    folder.exits(1, "lemmatize -m text.model -c missing", CSV);
}

#[test]
fn the_output_may_be_the_input_or_a_table_of_another_kind() {
    let folder = Folder::new();
    folder.write("a.csv", CSV);
    lemmatize(&folder, "-c text a.csv -o b.tsv", "");
    assert_eq!(
        normalized(&folder.read("b.tsv")),
        CSV_WITH_LEMMAS.replace(',', "\t")
    );
    lemmatize(&folder, "-c text a.csv --output a.csv", "");
    assert_eq!(normalized(&folder.read("a.csv")), CSV_WITH_LEMMAS);
}

/// `lemmas.xlsx` is what the release made of `CSV`.
#[test]
fn workbooks_are_written_edited_and_read() {
    let folder = Folder::new();
    lemmatize(&folder, "-c text -o new.xlsx", CSV);
    lemmatize(&folder, "-c id lemmas.xlsx -o edited.xlsx", "");
    for (flags, header) in [
        ("lemmas.xlsx -c id --sheet Sheet1", "id_lemmas"),
        (
            "lemmas.xlsx -c id --sheet 1 --input-format xlsx",
            "id_lemmas",
        ),
        ("new.xlsx -c id", "id_lemmas"),
        ("edited.xlsx -c text_lemmas", "id_lemmas,text_lemmas_lemmas"),
    ] {
        let output = lemmatize(&folder, flags, "");
        let start =
            format!("id,text,text_lemmas,{header}\n007,Мы купили газету.,мы купить газета,");
        assert!(output.starts_with(&start), "{flags}: {output}");
    }
    for name in ["new.xlsx", "edited.xlsx"] {
        assert!(std::fs::read(folder.path(name)).unwrap().starts_with(b"PK"));
    }
}

#[test]
fn json_lines_gain_an_array() {
    let (folder, input) = (Folder::new(), "{\"text\": \"в комнате\"}\n{\"id\": 2}\n");
    for flags in ["-c text", "-c text --input-format jsonl"] {
        let output = lemmatize(&folder, flags, input);
        let parse = |line| serde_json::from_str::<Value>(line).unwrap();
        assert_eq!(
            output.lines().map(parse).collect::<Vec<_>>(),
            [
                json!({"text": "в комнате", "text_lemmas": ["в", "комната"]}),
                json!({"id": 2, "text_lemmas": null})
            ]
        );
    }
}
