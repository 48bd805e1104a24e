//! Tables whose header, separator or quoting is easy to misread.

use super::{BOM, Scratch};

#[test]
fn the_header_is_found_when_a_column_is_given_by_number() {
    for (table, column, expected) in [
        // pandas leaves the name of its index empty.
        (
            ",text\n0,кошки\n1,ножи\n",
            2,
            ",text,text_lemmas\n0,кошки,кошка\n1,ножи,нож\n",
        ),
        (
            ",text\nа,кошки\nб,ножи\n",
            2,
            ",text,text_lemmas\nа,кошки,кошка\nб,ножи,нож\n",
        ),
        (
            "Май;\nid;text\n1;кошки\n",
            2,
            "Май;\nid;text;text_lemmas\n1;кошки;кошка\n",
        ),
        (
            "Отчёт,май\nid,text,n\n1,кошки,5\n",
            2,
            "Отчёт,май\nid,text,n,text_lemmas\n1,кошки,5,кошка\n",
        ),
        (
            "text, id\nкошки, 1\n",
            1,
            "text, id,text_lemmas\nкошки, 1,кошка\n",
        ),
        (
            "text\nкошки, собаки\nножи, книги\n",
            1,
            "text,text_lemmas\n\"кошки, собаки\",кошка собака\n\"ножи, книги\",нож книга\n",
        ),
    ] {
        assert_eq!(
            Scratch::new("a.csv", table).lemmatize(&format!("-c {column}")),
            expected
        );
    }
}

#[test]
fn an_ambiguous_layout_gets_a_warning() {
    for (table, flags, expected) in [
        (
            "1,кошки\n2,ножи\n",
            "-c 2",
            "a.csv:1: this row is used as the header, but it looks like data",
        ),
        (
            "text\nкошки,собаки\nножи,книги\n",
            "-c 1",
            "a.csv:2: this row is used as the header, and",
        ),
        ("кошки, 1\nножи, 2\n", "-c 1 --no-header", "add --separator"),
        (
            "text\tn\n1\tкошки\t5\n2\tножи\t6\n",
            "-c text",
            "a.csv:1: the header has one cell fewer",
        ),
    ] {
        Scratch::new("a.csv", table).warns(flags, expected);
    }
}

#[test]
fn the_row_names_that_r_writes_have_no_header_cell() {
    let scratch = Scratch::new(
        "a.tsv",
        "\"text\"\t\"n\"\n\"1\"\t\"кошки\"\t5\n\"2\"\t\"ножи\"\t6\n",
    );
    let expected =
        "\"text\"\t\"n\"\ttext_lemmas\n\"1\"\t\"кошки\"\t5\tкошка\n\"2\"\t\"ножи\"\t6\tнож\n";
    assert_eq!(scratch.lemmatize("-c text"), expected);
    assert_eq!(scratch.lemmatize("-c 2"), expected);
    scratch.lemmatize("-c text -o b.csv");
    assert_eq!(
        scratch.read("b.csv"),
        format!("{BOM},text,n,text_lemmas\n1,кошки,5,кошка\n2,ножи,6,нож\n")
    );
}

#[test]
fn quotes_that_are_escaped_with_backslashes_stay_that_way() {
    let row = r#"1,"\"кошки\", ножи""#;
    let scratch = Scratch::new("a.csv", format!("id,text\n{row}\n2,мыши\n"));
    let expected = |lemmas| format!("id,text,text_lemmas\n{row},{lemmas}\n2,мыши,мышь\n");
    assert_eq!(scratch.lemmatize("-c text"), expected("кошка нож"));
    assert_eq!(
        scratch.lemmatize("-c text --punctuation"),
        expected(r#""\" кошка \" , нож""#)
    );
}

#[test]
fn rows_may_end_in_carriage_returns_while_cells_contain_line_feeds() {
    let scratch = Scratch::new("a.csv", "id,text\r1,\"кошки\n\n\n\nножи\"\r2,мыши\r");
    assert_eq!(
        scratch.lemmatize("-c text"),
        "id,text,text_lemmas\n1,\"кошки\n\n\n\nножи\",кошка нож\n2,мыши,мышь\n"
    );
}
