//! Excel workbooks, as input and as output.

use calamine::{Data, Reader, Xlsx, open_workbook};
use rust_xlsxwriter::{Format, Formula, Workbook};

use super::{BOM, Scratch};

/// Reviews under a title, with a code, a number and a formula; then a sheet without them.
fn workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Май").unwrap();
    sheet.write(0, 0, "Отзывы за май").unwrap();
    sheet.write_row(2, 0, ["код", "Отзыв", "цена"]).unwrap();
    sheet
        .write_with_format(3, 0, 7, &Format::new().set_num_format("000"))
        .unwrap();
    sheet.write(3, 1, "Кошки спят").unwrap();
    sheet.write(3, 2, 1.5).unwrap();
    sheet.write(5, 1, "=ножи <из> стали").unwrap();
    sheet
        .write(5, 2, Formula::new("=C4*2").set_result("3"))
        .unwrap();
    let other = workbook.add_worksheet().set_name("Итог").unwrap();
    other.write(0, 0, "всего").unwrap();
    workbook.save_to_buffer().unwrap()
}

fn opened(scratch: &Scratch, name: &str) -> Xlsx<std::io::BufReader<std::fs::File>> {
    open_workbook(scratch.path(name)).unwrap()
}

#[test]
fn a_workbook_keeps_its_values_formulas_and_other_sheets() {
    let scratch = Scratch::new("a.xlsx", workbook());
    scratch.lemmatize("--column отзыв --punctuation -o b.xlsx");
    let (mut old, mut new) = (opened(&scratch, "a.xlsx"), opened(&scratch, "b.xlsx"));
    for name in ["Май", "Итог"] {
        let cells = new.worksheet_range(name).unwrap();
        for (row, column, value) in old.worksheet_range(name).unwrap().cells() {
            assert_eq!(&cells[(row, column)], value);
        }
    }
    let cells = new.worksheet_range("Май").unwrap();
    let added: Vec<_> = cells.rows().map(|row| row[3].to_string()).collect();
    assert_eq!(added[..5], ["", "", "Отзыв_lemmas", "кошка спать", ""]);
    assert!(added[5].starts_with("= нож <"), "{}", added[5]);
    let formulas = new.worksheet_formula("Май").unwrap();
    assert_eq!(
        Vec::from_iter(formulas.used_cells().map(|cell| cell.2)),
        ["C4*2"]
    );
}

#[test]
fn a_sheet_becomes_csv_that_excel_opens() {
    let scratch = Scratch::new("a.xlsx", workbook());
    let output = scratch.lemmatize("--column отзыв --sheet май --pos NOUN");
    let expected = "Отзывы за май\n\nкод,Отзыв,цена,Отзыв_lemmas\n007,Кошки спят,1.5,кошка\n";
    assert!(output.starts_with(&format!("{BOM}{expected}")), "{output}");
    scratch.refuses("--column текст", "no sheet has the columns \"текст\"");
    scratch.refuses(
        "--column отзыв --sheet Июнь",
        "the sheets are \"Май\", \"Итог\"",
    );
}

#[test]
fn csv_becomes_a_workbook_whose_cells_are_all_text() {
    let scratch = Scratch::new("a.csv", "id,text\n007,кошки\n=A1,\"1,50\"\n");
    scratch.lemmatize("--column text -o b.xlsx");
    let mut workbook = opened(&scratch, "b.xlsx");
    let cells = workbook.worksheet_range_at(0).unwrap().unwrap();
    let expected = [["007", "кошки", "кошка"], ["=A1", "1,50", "1,50"]];
    let expected = expected.map(|row| row.map(|text| Data::String(text.into())));
    assert_eq!(Vec::from_iter(cells.rows().skip(1)), expected);
    let name = workbook.sheet_names().remove(0);
    assert!(workbook.worksheet_formula(&name).unwrap().is_empty());
}

#[test]
fn what_excel_cannot_hold_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new("a.csv", format!("id,text\n1,{}\n", "да ".repeat(11_000)));
    scratch.refuses("--column text -o b.xlsx", "32,767 characters");
    assert!(!scratch.path("b.xlsx").exists());
}

#[test]
fn a_damaged_workbook_is_named() {
    let whole = workbook();
    let scratch = Scratch::new("a.xlsx", &whole[..whole.len() / 2]);
    scratch.refuses("--column отзыв", "a.xlsx: the workbook is damaged");
    Scratch::new("a.xlsx", whole).refuses("", "--column");
}
