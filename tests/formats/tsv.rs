//! The output `tsv`, for a spreadsheet.

use super::*;

fn rows(table: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader
        .delimiter(b'\t')
        .has_headers(false)
        .from_reader(table.as_bytes());
    let cells = |row: csv::StringRecord| row.iter().map(String::from).collect();
    reader
        .into_records()
        .map(Result::unwrap)
        .map(cells)
        .collect()
}

#[test]
fn each_word_has_a_row_with_its_position() {
    let rows = rows(&tag(
        "-l ru --output-format tsv --confidence",
        "Кошки спят. Собаки лают.",
    ));
    assert_eq!(
        rows[0].join(" "),
        "sentence word form lemma upos xpos feats confidence"
    );
    assert_eq!(rows[2][..5], ["1", "2", "спят", "спать", "VERB"]);
    assert_eq!(rows[4][..5], ["2", "1", "Собаки", "собака", "NOUN"]);
    assert_eq!(rows.len(), 7);
}

#[test]
fn words_become_neither_formulas_nor_quotations() {
    let rows = rows(&tag(
        "-l ru --output-format tsv --input-format tokens",
        "=A1 \" @me кот\n",
    ));
    let forms = Vec::from_iter(rows[1..].iter().map(|row| &*row[2]));
    assert_eq!(forms, ["'=A1", "\"", "'@me", "кот"]);
    assert!(
        rows.concat()
            .iter()
            .all(|cell| !cell.starts_with(['=', '@']))
    );
}

#[test]
fn a_file_has_a_byte_order_mark_and_replaces_only_an_earlier_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tsv");
    for text in ["Кошки спят.", "Собаки лают."] {
        flexia(&folder, "tag -l ru --output-format tsv -o a.tsv", text);
    }
    let table = std::fs::read_to_string(&path).unwrap();
    assert!(table.starts_with("\u{feff}sentence\t") && table.contains("собака"));
    std::fs::write(&path, table.replace('\n', "\tnote\n")).unwrap();
    let refused = messages(&folder, "tag -l ru --output-format tsv -o a.tsv");
    assert!(refused.unwrap_err().contains("would overwrite a table"));
}
