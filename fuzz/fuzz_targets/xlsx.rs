//! Fuzzes the XML parts of a workbook. The input replaces a slot in a valid package, so it gets past
//! the zip layer and its checksums. There must be no panic. An edited copy must have the same parts,
//! leave the unrelated ones unchanged, and keep well-formed XML well-formed.
#![no_main]

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};

use flexia_fuzz::{folder_with, succeeds};
use quick_xml::events::Event;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// Each pair of `§` encloses a slot, with the content that it has when it is not being fuzzed.
const PARTS: [(&str, &str); 8] = [
    ("[Content_Types].xml", "<Types/>"),
    (
        "_rels/.rels",
        r#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
    ),
    (
        "xl/workbook.xml",
        r#"<workbook><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets><definedNames><definedName name="_xlnm._FilterDatabase" localSheetId="0">§S!$A$1:$B$3§</definedName></definedNames><calcPr fullCalcOnLoad="1"/></workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="a" Type="x/worksheet" Target="§worksheets/sheet1.xml§"/><Relationship Id="b" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>"#,
    ),
    (
        "xl/sharedStrings.xml",
        "<sst><si><t>id</t></si><si><t>text</t></si><si><r><t>§кошки§</t></r></si><si>§<t>спят</t>§</si></sst>",
    ),
    (
        "xl/worksheets/sheet1.xml",
        r#"<worksheet><dimension ref="A1:B3"/><cols><col §min="3" max="9"§ hidden="1"/></cols><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row><row r="2"><c r="A2"><v>§1§</v></c><c r="B2" t="s"><v>2</v></c>§§</row><row r="§3§"><c r="§B3§" t="s"><v>3</v></c></row>§§</sheetData><autoFilter ref="§A1:B3§"/><mergeCells><mergeCell ref="§E1:F2§"/></mergeCells>§§</worksheet>"#,
    ),
    (
        TABLE_LINKS,
        r#"<Relationships><Relationship Id="t" Type="x/table" Target="../tables/table1.xml"/></Relationships>"#,
    ),
    (
        "xl/tables/table1.xml",
        r#"<table displayName="T" §ref="A1:B3"§><autoFilter ref="A1:B3"/><tableColumns count="2"><tableColumn id="§1§" name="id"/><tableColumn id="2" name="text"/></tableColumns>§§</table>"#,
    ),
];
/// Without this part the sheet has no table, and its filter is extended instead.
const TABLE_LINKS: &str = "xl/worksheets/_rels/sheet1.xml.rels";
const EDITED_PARTS: [&str; 3] = [
    "xl/workbook.xml",
    "xl/worksheets/sheet1.xml",
    "xl/tables/table1.xml",
];

type PartMap = BTreeMap<String, Vec<u8>>;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [slot, choice, input @ ..] = input else {
        return;
    };
    let mut parts = parts_with(usize::from(*slot), input);
    if choice & 1 == 0 {
        parts.remove(TABLE_LINKS);
    }
    let folder = folder_with(&zipped(&parts));
    let column = if choice & 2 == 0 { "text" } else { "2" };
    let lemmatize = |output: &str| {
        let arguments = format!("lemmatize -m MODEL --threads 1 -c {column} @in -o @{output}");
        let is_success = succeeds(folder.path(), &arguments);
        let written = fs::read(folder.path().join(output)).ok();
        assert_eq!(written.is_some(), is_success);
        written
    };
    if let Some(csv) = lemmatize("out.csv") {
        let csv = String::from_utf8(csv).unwrap();
        assert!(csv.starts_with('\u{feff}'));
        // Splitting at quotes leaves the text outside quoted cells at the even positions.
        let mut cells = csv
            .split('"')
            .step_by(2)
            .flat_map(|text| text.split([',', '\n']));
        assert!(!cells.any(|cell| cell.starts_with(['=', '+', '@'])));
    }
    if let Some(copy) = lemmatize("out.xlsx") {
        let copy = unzipped(copy);
        assert!(copy.keys().eq(parts.keys()));
        for (name, old) in &parts {
            assert!(copy[name] == *old || EDITED_PARTS.contains(&name.as_str()));
            assert!(
                is_well_formed(&copy[name]) || !is_well_formed(old),
                "{name}"
            );
        }
    }
});

/// The parts, with `input` in one of the slots.
fn parts_with(slot: usize, input: &[u8]) -> PartMap {
    let slots: usize = PARTS
        .iter()
        .map(|part| part.1.matches('§').count() / 2)
        .sum();
    let (mut parts, mut next_slot) = (PartMap::new(), 0);
    for (name, template) in PARTS {
        let mut content = Vec::new();
        for (index, piece) in template.split('§').enumerate() {
            let is_slot = index % 2 == 1;
            let is_fuzzed = is_slot && next_slot == slot % slots;
            next_slot += usize::from(is_slot);
            content.extend_from_slice(if is_fuzzed { input } else { piece.as_bytes() });
        }
        parts.insert(name.into(), content);
    }
    parts
}

fn zipped(parts: &PartMap) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name.as_str(), options).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn unzipped(bytes: Vec<u8>) -> PartMap {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let read = |index| {
        let (mut part, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut content).unwrap();
        (part.name().unwrap().into_owned(), content)
    };
    (0..count).map(read).collect()
}

/// Whether the tags are balanced and their attributes can be parsed.
fn is_well_formed(xml: &[u8]) -> bool {
    let (mut reader, mut depth) = (quick_xml::Reader::from_reader(xml), 0);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag))
                if tag.attributes().any(|own| own.is_err()) =>
            {
                return false;
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth -= 1,
            Ok(Event::Eof) => return depth == 0,
            Ok(_) => {}
            Err(_) => return false,
        }
    }
}
