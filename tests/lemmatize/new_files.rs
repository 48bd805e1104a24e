//! The CSV files and workbooks that the command creates, as opposed to those that it copies.

use calamine::{Data, Reader, Xlsx, open_workbook};
use rust_xlsxwriter::Workbook;

use super::{BOM, Scratch};

fn workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["=a", "text", "n"]).unwrap();
    sheet.write_row(1, 0, ["+7-999", "- кошки"]).unwrap();
    sheet.write(1, 2, -1.5).unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn converted_text_never_becomes_a_formula_and_numbers_stay_numbers() {
    let expected = format!("{BOM}'=a,text,n,text_lemmas\n'+7-999,'- кошки,-1.5,кошка\n");
    let tsv = "=a\ttext\tn\n+7-999\t- кошки\t-1.5\n";
    for scratch in [
        Scratch::new("a.xlsx", workbook()),
        Scratch::new("a.tsv", tsv),
        Scratch::new("a.txt", tsv),
    ] {
        scratch.lemmatize("-c text --pos NOUN -o b.csv");
        assert_eq!(scratch.read("b.csv"), expected);
        scratch.lemmatize("-c text --pos NOUN --separator ; -o c.csv");
        assert_eq!(scratch.read("c.csv"), expected.replace(',', ";"));
    }
}

#[test]
fn lines_in_a_csv_file_are_a_table_of_one_column() {
    let scratch = Scratch::new("a.txt", "= кошки\n\nножи, \"книги\"\n");
    scratch.lemmatize("--punctuation -o b.csv");
    assert_eq!(
        scratch.read("b.csv"),
        format!("{BOM}'= кошка\n\"\"\n\"нож , \"\" книга \"\"\"\n")
    );
}

#[test]
fn counts_in_a_csv_file_have_a_byte_order_mark_and_the_requested_separator() {
    let expected = format!("{BOM}lemma,upos,count\nкошка,NOUN,1\n");
    for (scratch, flags) in [
        (Scratch::new("a.txt", "кошки\n"), "--counts"),
        (
            Scratch::new("a.csv", "id,text\n1,кошки\n"),
            "--counts -c text",
        ),
    ] {
        scratch.lemmatize(&format!("{flags} -o b.csv"));
        assert_eq!(scratch.read("b.csv"), expected);
        scratch.lemmatize(&format!("{flags} --separator ; -o c.csv"));
        assert_eq!(scratch.read("c.csv"), expected.replace(',', ";"));
    }
    // Here the flag describes the input.
    let scratch = Scratch::new("a.csv", "id:text\n1:кошки\n");
    assert_eq!(
        scratch.lemmatize("--counts -c text --separator :"),
        "lemma\tupos\tcount\nкошка\tNOUN\t1\n"
    );
}

#[test]
fn an_extension_that_does_not_match_the_output_gets_a_warning() {
    let json = Scratch::new("a.jsonl", "{\"text\": \"кошки\"}\n");
    json.warns("-c text -o b.csv", "b.csv: the output is JSON Lines");
    json.warns(
        "-c text --counts -o c.jsonl",
        "c.jsonl: the output is a table",
    );
    json.lemmatize("-c text -o d.jsonl");
    json.lemmatize("-c text --counts -o e.csv");
    let text = Scratch::new("a.txt", "кошки\n");
    text.warns("-o b.jsonl", "does not match the extension .jsonl");
    text.warns("-o b.conllu", "b.conllu: the output is text");
}

#[test]
fn a_new_workbook_keeps_spaces_control_characters_and_escapes() {
    let note = " a\u{1b}_x0041_x0042_ <&>\n";
    let scratch = Scratch::new("a.csv", format!("note,text\n\"{note}\",кошки\n"));
    let cell = |name, position| {
        let mut workbook: Xlsx<_> = open_workbook(scratch.path(name)).unwrap();
        workbook
            .worksheet_range("Sheet1")
            .unwrap()
            .get(position)
            .cloned()
    };
    scratch.lemmatize("-c text -o b.xlsx");
    assert_eq!(cell("b.xlsx", (1, 0)), Some(Data::String(note.into())));
    scratch.lemmatize("-c text --counts -o c.xlsx");
    assert_eq!(cell("c.xlsx", (1, 2)), Some(Data::Float(1.0)));
}

/// A limit on the size of files makes writes fail as a full disk does.
#[cfg(target_os = "linux")]
#[test]
fn a_full_or_missing_temporary_folder_is_named() {
    let table = String::from_iter((0..3000).map(|number| format!("{number},кошки\n")));
    let table = Scratch::new("a.csv", format!("id,text\n{table}"));
    let workbook = Scratch::new("a.xlsx", workbook());
    for (scratch, folder) in [(&table, "full"), (&workbook, "full"), (&table, "missing")] {
        std::fs::create_dir_all(scratch.path("full")).unwrap();
        let script =
            r#"trap '' XFSZ; ulimit -f 1; exec "$0" lemmatize -l ru -c text "$1" -o b.xlsx"#;
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_flexia"), scratch.input]);
        shell
            .current_dir(scratch.path(""))
            .env("TMPDIR", scratch.path(folder));
        let ended = shell.output().unwrap();
        let messages = String::from_utf8(ended.stderr).unwrap();
        let expected = format!("{folder}: cannot build the workbook in this temporary folder");
        assert!(messages.contains(&expected), "{messages}");
        assert_eq!(
            (ended.status.code(), messages.lines().count()),
            (Some(1), 1)
        );
        assert!(!scratch.path("b.xlsx").exists());
    }
}
