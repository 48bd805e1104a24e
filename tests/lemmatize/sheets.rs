//! Sheets with tables, filters, merged or hidden cells, formulas and rich text.

use std::io::{Cursor, Read, Write};

use calamine::{Reader, Xlsx, open_workbook};
use rust_xlsxwriter::{Format, Formula, Table, TableColumn, Workbook, Worksheet};
use zip::{ZipArchive, ZipWriter};

use super::{BOM, Scratch};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const TABLE: &str = "xl/tables/table1.xml";
const EDIT: &str = "-c text -o b.xlsx";

/// A workbook with a header and two rows in A1:B3, and whatever `change` adds.
fn workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "id").unwrap();
    sheet.write_column(1, 0, [1, 2]).unwrap();
    sheet.write_column(0, 1, ["text", "кошки", "ножи"]).unwrap();
    change(sheet);
    workbook.save_to_buffer().unwrap()
}

fn scratch(change: impl FnOnce(&mut Worksheet)) -> Scratch {
    Scratch::new("a.xlsx", workbook(change))
}

/// The plain workbook, with `old` replaced by `new` in its XML.
fn patched(old: &str, new: &str) -> Scratch {
    let mut source = ZipArchive::new(Cursor::new(workbook(|_| {}))).unwrap();
    let (mut zip, mut is_found) = (ZipWriter::new(Cursor::new(Vec::new())), false);
    for index in 0..source.len() {
        let (mut part, mut xml) = (source.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        is_found |= xml.contains(old);
        zip.start_file(
            part.name().unwrap(),
            zip::write::SimpleFileOptions::default(),
        )
        .unwrap();
        zip.write_all(xml.replace(old, new).as_bytes()).unwrap();
    }
    assert!(is_found);
    Scratch::new("a.xlsx", zip.finish().unwrap().into_inner())
}

#[track_caller]
fn assert_part_has(scratch: &Scratch, part: &str, expected: &[&str]) {
    let file = std::fs::File::open(scratch.path("b.xlsx")).unwrap();
    let xml =
        std::io::read_to_string(ZipArchive::new(file).unwrap().by_name(part).unwrap()).unwrap();
    for text in expected {
        assert!(xml.contains(text), "{text} is not in {xml}");
    }
}

/// The cells of one column of the result, separated by `/`.
fn column(scratch: &Scratch, column: usize) -> String {
    let mut workbook: Xlsx<_> = open_workbook(scratch.path("b.xlsx")).unwrap();
    let cells = workbook.worksheet_range("Sheet1").unwrap();
    Vec::from_iter(cells.rows().map(|row| row[column].to_string())).join("/")
}

#[test]
fn a_table_is_extended_and_its_totals_row_is_skipped() {
    let scratch = scratch(|sheet| {
        let columns = [
            TableColumn::new(),
            TableColumn::new().set_total_label("Итого"),
        ];
        let table = Table::new().set_total_row(true).set_columns(&columns);
        sheet.add_table(0, 0, 3, 1, &table).unwrap();
        sheet.write(1, 5, "заметка").unwrap();
    });
    scratch.lemmatize(EDIT);
    assert_eq!(column(&scratch, 2), "text_lemmas/кошка/нож/");
    let expected = [
        r#"ref="A1:C4""#,
        r#"<autoFilter ref="A1:C3""#,
        r#"<tableColumns count="3""#,
        r#"<tableColumn id="3" name="text_lemmas"/>"#,
    ];
    assert_part_has(&scratch, TABLE, &expected);
}

#[test]
fn a_table_that_cannot_be_extended_gets_a_warning() {
    let scratch = scratch(|sheet| {
        sheet.add_table(0, 0, 2, 1, &Table::new()).unwrap();
        sheet.write(1, 2, "заметка").unwrap();
    });
    scratch.warns(EDIT, "the table \"Table1\" cannot be extended");
    assert_eq!(column(&scratch, 3), "text_lemmas/кошка/нож");
    assert_part_has(&scratch, TABLE, &[r#"<tableColumns count="2""#]);
}

#[test]
fn a_filter_is_extended() {
    let scratch = scratch(|sheet| {
        sheet.autofilter(0, 0, 2, 1).unwrap();
    });
    scratch.lemmatize(EDIT);
    assert_part_has(&scratch, SHEET, &[r#"<autoFilter ref="A1:C3""#]);
    assert_part_has(&scratch, "xl/workbook.xml", &["Sheet1!$A$1:$C$3"]);
}

#[test]
fn lemmas_go_to_the_right_of_merged_cells() {
    for (row, text) in [(0, "text"), (2, "ножи")] {
        let scratch = scratch(|sheet| {
            sheet
                .merge_range(row, 1, row, 3, text, &Format::new())
                .unwrap();
        });
        scratch.lemmatize(EDIT);
        assert_eq!(column(&scratch, 4), "text_lemmas/кошка/нож");
    }
}

#[test]
fn a_hidden_column_that_receives_lemmas_is_shown() {
    let scratch = patched(
        "<sheetData>",
        r#"<cols><col min="2" max="16384" hidden="1"/></cols><sheetData>"#,
    );
    scratch.lemmatize(EDIT);
    let expected = [
        r#"<col hidden="1" min="2" max="2"/>"#,
        r#"<col width="30" customWidth="1" min="3" max="3"/>"#,
        r#"<col hidden="1" min="4" max="16384"/>"#,
    ];
    assert_part_has(&scratch, SHEET, &[&expected.concat()]);
}

#[test]
fn errors_and_formulas_without_results_get_no_lemmas() {
    let scratch = scratch(|sheet| {
        sheet
            .write(3, 1, Formula::new("1/0").set_result("#DIV/0!"))
            .unwrap();
        sheet.write(4, 1, "#N/A").unwrap();
        sheet.write(5, 1, Formula::new("B2")).unwrap();
        sheet
            .write(6, 1, Formula::new("B3").set_result("ножи"))
            .unwrap();
    });
    scratch.warns(
        EDIT,
        "a.xlsx[Sheet1]:6: the file does not contain the result of the formula in B6,",
    );
    assert_eq!(column(&scratch, 2), "text_lemmas/кошка/нож////нож");
    assert!(scratch.warns("-c text", "B6").contains("\n,'=B2,\n"));
}

#[test]
fn a_column_of_notes_without_a_name_does_not_move_the_header() {
    let scratch = scratch(|sheet| {
        sheet.write_column(1, 2, ["да", "нет"]).unwrap();
    });
    scratch.lemmatize("-c 2 -o b.xlsx");
    assert_eq!(column(&scratch, 3), "text_lemmas/кошка/нож");
}

#[test]
fn spaces_between_runs_of_rich_text_are_kept() {
    let runs = "<r><t>кош</t></r><r><t>ки</t></r><r><t> </t></r><r><t>спят</t></r>";
    let inline = format!(r#"<c r="B2" t="inlineStr"><is>{runs}</is></c>"#);
    for scratch in [
        patched("<t>кошки</t>", runs),
        patched(r#"<c r="B2" t="s"><v>2</v></c>"#, &inline),
    ] {
        assert!(
            scratch
                .lemmatize("-c text")
                .contains("\n1,кошки спят,кошка спать\n")
        );
    }
}

#[test]
fn the_path_of_a_sheet_may_contain_dots() {
    let scratch = patched(r#"Target="worksheets/"#, r#"Target="../xl/./worksheets/"#);
    assert_eq!(
        scratch.lemmatize("-c text"),
        format!("{BOM}id,text,text_lemmas\n1,кошки,кошка\n2,ножи,нож\n")
    );
    scratch.lemmatize(EDIT);
    assert_part_has(&scratch, SHEET, &["<t>кошка</t>"]);
}
