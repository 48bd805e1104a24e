//! `-o` does not destroy a user's table, and does not write text under the name of a workbook.

use std::fs;
use std::io::Write;

use tempfile::TempDir;

use super::{blank, messages};

const TABLE: &str = "id,text\n1,Кошки спят\n2,Собаки лают\n";
const OTHER_TABLE: &str = "id,text\n7,Мыши шуршат\n8,Ежи пыхтят\n";

fn workbook(sheets: &[&str]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for table in sheets {
        let sheet = workbook.add_worksheet();
        for (row, line) in (0..).zip(table.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                sheet.write_string(row, column, cell).unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn folder_with_inputs() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in [
        ("in.txt", "Кошки спят.\nСобаки лают.\n".into()),
        ("in.csv", TABLE.into()),
        ("in.jsonl", "{\"text\":\"Кошки спят\"}\n".into()),
        ("in.xlsx", workbook(&[TABLE])),
    ] {
        fs::write::<_, Vec<u8>>(folder.path().join(name), bytes).unwrap();
    }
    folder
}

#[track_caller]
fn assert_refused(folder: &TempDir, command: &str, name: &str, reason: &str) {
    let count = || fs::read_dir(folder).unwrap().count();
    let state = || (fs::read(folder.path().join(name)).ok(), count());
    let before = state();
    let message = messages(folder, &format!("{command} -o {name}")).expect_err(command);
    assert!(message.contains(reason), "{command} -o {name}: {message}");
    assert!(state() == before, "{command} changed {name}");
}

#[test]
fn tables_in_text_are_replaced_only_by_force() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(OTHER_TABLE.as_bytes()).unwrap();
    let utf16 = format!("\u{feff}{OTHER_TABLE}");
    let tables: [(&str, Vec<u8>); 9] = [
        ("mine.csv", OTHER_TABLE.into()),
        ("words.CSV", "мышь\nёж\n".into()),
        ("numbered.tsv", "1\tмышь\t5\n2\tёж\t4\n".into()),
        ("mine.csv.gz", gzip.finish().unwrap()),
        ("mine.jsonl", "{\"text\":\"Мыши шуршат\"}\n".into()),
        ("table.txt", OTHER_TABLE.into()),
        ("objects", "{\"id\":\"1\",\"words\":[\"мышь\"]}\n".into()),
        ("cp1251", b"id;text\n1;\xe4\xe0\n".into()),
        (
            "utf16",
            utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
    ];
    let folder = folder_with_inputs();
    for (name, bytes) in tables {
        fs::write(folder.path().join(name), &bytes).unwrap();
        for command in [
            "tag -l ru in.txt",
            "tag -l ru in.txt --output-format lemmas",
            "lemmatize -l ru in.txt",
            "lemmatize -l ru -c text in.csv",
            "lemmatize -l ru -c 2 --no-header in.csv",
        ] {
            assert_refused(&folder, command, name, "--force");
        }
        messages(
            &folder,
            &format!("lemmatize -l ru in.txt --force -o {name}"),
        )
        .unwrap();
        assert_ne!(fs::read(folder.path().join(name)).unwrap(), bytes);
    }
}

#[test]
fn workbooks_and_documents_are_replaced_only_by_force() {
    let folder = folder_with_inputs();
    // The first sheet is also in the input, but the second would be lost.
    for name in ["mine.xlsx", "mine"] {
        fs::write(folder.path().join(name), workbook(&[TABLE, OTHER_TABLE])).unwrap();
    }
    fs::write(folder.path().join("mine.pdf"), "%PDF-1.7\n").unwrap();
    for name in ["mine.xlsx", "mine", "mine.pdf"] {
        for flags in ["-c text in.xlsx", "-c 2 --no-header in.xlsx", "in.txt"] {
            assert_refused(
                &folder,
                &format!("lemmatize -l ru {flags}"),
                name,
                "--force",
            );
        }
    }
    assert_refused(&folder, "tag -l ru in.txt", "mine", "--force");
    messages(&folder, "lemmatize -l ru in.txt --force -o mine.xlsx").unwrap();
}

#[test]
fn every_command_can_be_run_again() {
    for (command, names) in [
        ("tag -l ru in.txt", "o.csv o.tsv o.jsonl o.conllu.gz"),
        ("tag -l ru in.txt --output-format jsonl", "o.jsonl o.csv o"),
        ("tag -l ru in.txt --output-format lemmas", "o.csv o.jsonl"),
        ("tag -l ru in.txt --output-format morphorueval", "o.tsv o"),
        ("lemmatize -l ru in.txt", "o.csv o.xlsx o"),
        ("lemmatize -l ru in.txt --counts", "o.csv o.xlsx o"),
        ("lemmatize -l ru -c text in.csv", "o.csv.gz o.tsv o.xlsx o"),
        ("lemmatize -l ru -c 2 --no-header in.csv", "o.csv o.xlsx o"),
        ("lemmatize -l ru -c text in.xlsx", "o.csv o.xlsx"),
        ("lemmatize -l ru -c 2 --no-header in.xlsx", "o.csv o.xlsx"),
        ("lemmatize -l ru -c text in.jsonl", "o.jsonl o"),
    ] {
        let folder = folder_with_inputs();
        for name in names.split(' ') {
            let path = folder.path().join(name);
            fs::write(&path, "").unwrap();
            for _ in 0..2 {
                let result = messages(&folder, &format!("{command} -o {name}"));
                assert!(result.is_ok(), "{command} -o {name}: {result:?}");
                assert!(path.metadata().unwrap().len() > 0);
            }
        }
    }
}

#[test]
fn a_result_with_a_header_is_replaced_by_that_of_another_input() {
    let folder = folder_with_inputs();
    fs::write(folder.path().join("other.csv"), OTHER_TABLE).unwrap();
    for name in ["o.xlsx", "o.csv"] {
        for input in ["in.csv", "other.csv"] {
            messages(
                &folder,
                &format!("lemmatize -l ru -c text {input} -o {name}"),
            )
            .unwrap();
        }
    }
    let result = fs::read_to_string(folder.path().join("o.csv")).unwrap();
    assert!(result.contains("мышь шуршать"), "{result}");
}

#[test]
fn an_input_is_replaced_only_by_a_result_that_contains_it() {
    let folder = folder_with_inputs();
    for name in ["in.csv", "in.jsonl"] {
        assert_refused(&folder, &format!("tag -l ru {name}"), name, "--force");
    }
    for name in ["in.csv", "in.jsonl", "in.xlsx"] {
        let command = format!("lemmatize -l ru -c text {name}");
        assert_refused(&folder, &format!("{command} --counts"), name, "--force");
        messages(&folder, &format!("{command} -o {name}")).unwrap();
    }
    for corpus in [blank("Кошки спят"), "1\tКошки\n2\tспят\n\n".into()] {
        fs::write(folder.path().join("corpus.tsv"), corpus).unwrap();
        assert_eq!(
            messages(&folder, "tag -l ru corpus.tsv -o corpus.tsv").unwrap(),
            ""
        );
    }
}

#[test]
fn only_lemmatize_writes_under_the_name_of_a_workbook() {
    let folder = folder_with_inputs();
    fs::write(folder.path().join("corpus"), "1\tкот\tкот\tNOUN\t_\n\n").unwrap();
    for name in ["new.xlsx", "new.XLS", "new.ods", "new.xlsx.gz", "in.xlsx"] {
        for command in [
            "tag -l ru in.txt",
            "tag -l ru in.txt --force",
            "train corpus",
            "dict build corpus",
        ] {
            assert_refused(&folder, command, name, "the name is that of a workbook");
        }
    }
    for command in [
        "eval corpus corpus --report",
        "explain -l ru кот --svg",
        "compare --train corpus --test corpus --methods tbl --tbl-rules",
    ] {
        let message = messages(&folder, &format!("{command} new.xlsx")).unwrap_err();
        assert!(
            message.contains("the name is that of a workbook"),
            "{message}"
        );
    }
}

#[test]
fn a_misleading_extension_gets_a_warning() {
    for (format, name, expected) in [
        ("conllu", "o.csv", "CSV, but the output is CoNLL-U"),
        (
            "conllu",
            "o.jsonl.gz",
            "JSON Lines, but the output is CoNLL-U",
        ),
        ("jsonl", "o.csv", "CSV, but the output is JSON Lines"),
        ("lemmas", "o.tsv", "TSV, but the output is lines of lemmas"),
        ("conllu", "o.tsv", ""),
        ("jsonl", "o.jsonl", ""),
        ("lemmas", "o.txt", ""),
    ] {
        let command = format!("tag -l ru --output-format {format} -o {name}");
        let expected = match expected {
            "" => String::new(),
            _ => format!("flexia: warning: {name}: the name suggests {expected}\n"),
        };
        assert_eq!(
            messages(&tempfile::tempdir().unwrap(), &command),
            Ok(expected)
        );
    }
}
