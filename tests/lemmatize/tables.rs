//! CSV and TSV.

use std::io::Write;

use proptest::prelude::*;

use super::{BOM, Scratch};

const TABLE: &str = "\
id;Отзыв;цена
007;\"Кошки спят;\n\"\"собаки\"\" лают\";1,50
8;;=A1
9;Ножи из стали;
";
const LEMMATIZED: &str = "\
id;Отзыв;цена;Отзыв_lemmas
007;\"Кошки спят;\n\"\"собаки\"\" лают\";1,50;кошка спать собака лаять
8;;=A1;
9;Ножи из стали;;нож из сталь
";

fn cells(table: &[u8]) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.has_headers(false).from_reader(table);
    let row = |row: csv::Result<csv::StringRecord>| row.unwrap().iter().map(Into::into).collect();
    reader.into_records().map(row).collect()
}

#[test]
fn a_column_is_added_and_every_other_byte_stays() {
    let scratch = Scratch::new("a.csv", TABLE);
    for column in ["Отзыв", "ОТЗЫВ", "2"] {
        assert_eq!(scratch.lemmatize(&format!("--column {column}")), LEMMATIZED);
    }
    scratch.lemmatize("--column отзыв -o a.csv");
    assert_eq!(scratch.read("a.csv"), LEMMATIZED);
    scratch.refuses(
        "--column отзыв",
        "there is a column \"Отзыв_lemmas\" already",
    );
}

#[test]
fn several_columns_are_added_in_order() {
    let scratch = Scratch::new("a.tsv", "a\tb\nкошки\tсобаки\n");
    let expected = "a\tb\tb_lemmas\ta_lemmas\nкошки\tсобаки\tсобака\tкошка\n";
    assert_eq!(scratch.lemmatize("--column b --column a"), expected);
    let expected = "a\tb\ta\nкошки\tсобаки\tкошка\n";
    assert_eq!(scratch.lemmatize("--no-header --column 1"), expected);
}

#[test]
fn the_name_of_the_output_turns_csv_into_tsv() {
    let scratch = Scratch::new("a.csv", "id,text\n1,\"кошки, собаки\"\n");
    scratch.lemmatize("--column text -o b.tsv");
    assert_eq!(
        scratch.read("b.tsv"),
        "id\ttext\ttext_lemmas\n1\tкошки, собаки\tкошка собака\n"
    );
}

#[test]
fn files_as_people_save_them_give_the_same_lemmas() {
    let utf16 = format!("{BOM}{TABLE}");
    let utf16 = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(TABLE.as_bytes()).unwrap();
    let (marked, crlf) = (format!("{BOM}{LEMMATIZED}"), |text: &str| {
        text.replace('\n', "\r\n")
    });
    let title = "Отзывы за май\n\n";
    for (input, expected) in [
        (format!("{BOM}{TABLE}").into_bytes(), marked.clone()),
        (
            encoding_rs::WINDOWS_1251.encode(TABLE).0.into(),
            marked.clone(),
        ),
        (utf16, marked),
        (gzip.finish().unwrap(), LEMMATIZED.into()),
        (format!("sep=;\n{TABLE}").into(), LEMMATIZED.into()),
        (
            format!("{title}{TABLE}").into(),
            format!("{title}{LEMMATIZED}"),
        ),
        (crlf(TABLE).into(), crlf(LEMMATIZED)),
        (TABLE.trim_end().into(), LEMMATIZED.into()),
    ] {
        assert_eq!(
            Scratch::new("a.csv", input).lemmatize("--column отзыв"),
            expected
        );
    }
}

#[test]
fn no_row_is_dropped_and_a_broken_one_is_reported_with_its_line() {
    let table = "id,text,x\n1,кошки\n\n2,собаки,y,z\n3,\"мыши,y\n4,ножи,y\n";
    let outcome = Scratch::new("a.csv", table).flexia("lemmatize -l ru --column text");
    let expected = "id,text,x,text_lemmas\n1,кошки,,кошка\n\n2,собаки,y,собака,z\n\
                    3,\"\"\"мыши\",y,мышь\n4,ножи,y,нож\n";
    assert_eq!(outcome.output, expected);
    for message in ["a.csv:4: the row has 4 cells", "a.csv:5: a quote opens"] {
        assert!(outcome.messages.contains(message), "{}", outcome.messages);
    }
}

#[test]
fn a_missing_column_is_an_error_that_lists_the_columns() {
    let scratch = Scratch::new("a.csv", TABLE);
    scratch.refuses(
        "--column text",
        "the columns are \"id\", \"Отзыв\", \"цена\"",
    );
    scratch.refuses("", "--column");
}

#[test]
fn a_cell_of_lemmas_never_becomes_a_formula() {
    let scratch = Scratch::new("a.csv", "id,text\n1,=кошки\n2,+ кошки\n3,-кошки\n4,@cat\n");
    let rows = cells(scratch.lemmatize("--column text --punctuation").as_bytes());
    assert_eq!(rows.len(), 5);
    for (row, start) in rows[1..].iter().zip(["=", "+", "-", "@"]) {
        assert!(row[1].starts_with(start) && row[2].starts_with(&format!("'{start}")));
    }
}

#[test]
fn a_row_past_the_limit_is_refused() {
    let table = format!("id,text\n1,да\n2,{}\n", "ab ".repeat(6 << 20));
    Scratch::new("a.csv", table).refuses("--column text", "a.csv:3: the row is longer than");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_csv_crate_reads_back_the_cells_that_it_wrote(
        rows in prop::collection::vec(prop::array::uniform3("[кот ,;\"\n\t=0]{0,9}"), 1..30),
    ) {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(["id", "text", "note"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let scratch = Scratch::new("a.csv", writer.into_inner().unwrap());
        let output = cells(scratch.lemmatize("--column text --punctuation").as_bytes());
        let kept: Vec<_> = output[1..].iter().map(|row| &row[..3]).collect();
        prop_assert_eq!(kept, rows);
    }
}
