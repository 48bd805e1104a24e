//! Fuzzes CSV and TSV input in two ways. Arbitrary bytes must not cause a panic. A well-formed table
//! built from the bytes must come back with every cell unchanged and one cell added to each row.
#![no_main]

use std::fs;

use flexia_fuzz::{folder_with, succeeds};

/// Beginnings that random bytes are unlikely to produce.
const STARTS: [&str; 8] = [
    "",
    "id,text\n",
    "id;text;n\r\n",
    "id\ttext\n",
    "id,text\r1,\"",
    "\"text\"\t\"n\"\n\"1\"\t",
    "sep=;\ntitle\n\nid;text\n",
    "id,text\n1,\"a \\\"",
];
const FLAGS: [&str; 4] = ["-c text", "-c 1", "-c 2 --punctuation", "-c 1 --no-header"];
const OUTPUTS: [&str; 4] = ["out", "out.csv", "out.tsv", "out.xlsx"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    let choice = usize::from(choice);
    match choice < 128 {
        true => arbitrary_bytes(choice, input),
        false => well_formed_table([',', ';', '|'][choice % 3], input),
    }
});

fn arbitrary_bytes(choice: usize, input: &[u8]) {
    let folder = folder_with(&[STARTS[choice % 8].as_bytes(), input].concat());
    let (flags, output) = (FLAGS[choice / 8 % 4], OUTPUTS[choice / 32 % 4]);
    let arguments = format!("lemmatize -m MODEL --threads 1 --input-format csv {flags} @in");
    let is_success = succeeds(folder.path(), &format!("{arguments} -o @{output}"));
    let written = fs::read(folder.path().join(output)).ok();
    assert_eq!(written.is_some(), is_success);
    if let Some(written) = written.filter(|_| output != "out.xlsx") {
        assert!(str::from_utf8(&written).is_ok());
    }
}

/// The byte 0xFF, which UTF-8 never contains, separates the cells in `input`.
fn well_formed_table(separator: char, input: &[u8]) {
    // Other control characters would make the file look binary.
    let is_binary = |c: char| c.is_control() && !matches!(c, '\t' | '\n');
    let cells = input.split(|&byte| byte == 0xff);
    let cells = cells.map(|cell| String::from_utf8_lossy(cell).replace(is_binary, " "));
    let cells = Vec::from_iter(cells.map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))));
    let rows = cells.chunks_exact(2);
    let mut rows = Vec::from_iter(rows.map(|pair| format!("{}{separator}{}", pair[0], pair[1])));
    rows.insert(0, format!("id{separator}text"));

    let folder = folder_with((rows.join("\n") + "\n").as_bytes());
    let arguments = "lemmatize -m MODEL --threads 1 --input-format csv --encoding utf-8 \
                     --punctuation -c text @in -o @out";
    assert!(succeeds(folder.path(), arguments));
    let output = fs::read_to_string(folder.path().join("out")).unwrap();
    let mut rest = output.trim_start_matches('\u{feff}');
    for row in &rows {
        let added = rest.strip_prefix(&format!("{row}{separator}"));
        let (lemmas, later) = added.expect("the row is copied").split_once('\n').unwrap();
        let text = match lemmas.strip_prefix('"') {
            Some(quoted) => {
                let text = quoted.strip_suffix('"').expect("the quote is closed");
                assert!(!text.replace("\"\"", "").contains('"'));
                text
            }
            None => {
                assert!(!lemmas.contains([separator, '"']));
                lemmas
            }
        };
        assert!(!text.starts_with(['=', '+', '-', '@']));
        rest = later;
    }
    assert_eq!(rest, "");
}
