//! Any bytes as the journal of a review. Recovery must not panic, must leave a valid file in which
//! only the reviewed columns differ, must change nothing when it refuses the journal, and must
//! have no further effect when it is repeated. Edits of boundaries come from the fixture of a real
//! journal, with a few of its bytes overwritten, and must leave a file that can be read.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use flexia::Model;
use flexia_fuzz::{MODEL, folder_with};
use flexia_review::editor::recover;

const TREEBANK: &str = "# sent_id = a\n\
    1\tКошки\tкошка\tNOUN\t_\t_\t2\tnsubj\t_\t_\n\
    2\tспят\tспать\tVERB\t_\t_\t0\troot\t_\t_\n\n";
/// The CRC-32 of the sentence's ID and forms, each followed by a tab.
const CHECKSUM: u32 = 323_359_604;
/// A decision on the first word. `@` marks where the fuzzer's text goes.
const DECISION: &str = concat!(
    r#"{"changes":[{"place":{"sent_id":"a","form":"Кошки","index":0,"checksum":CHECKSUM,"repeat":0},"#,
    r#""before":{"lemma":"кошка","upos":"NOUN","xpos":"_","feats":"_","misc":"_"},"#,
    r#""after":{"lemma":"@","upos":"@","xpos":"@","feats":"@","misc":"@"}}]}"#,
    "\n",
);
const VALID_CELLS: [&str; 5] = ["кот", "NOUN", "_", "_", "Feats=Complete|Reviewed=Yes"];

const STEPS_TREEBANK: &str = include_str!("../../tests/fixtures/v3/review/a.conllu");
const STEPS: &[u8] = include_bytes!("../../tests/fixtures/v3/review/.a.conllu.review.journal");

static OPENED_MODEL: LazyLock<Model> = LazyLock::new(|| Model::open(MODEL).unwrap());

fn decision<'a>(cells: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let template = DECISION.replace("CHECKSUM", &CHECKSUM.to_string());
    let mut cells = cells.into_iter().chain(std::iter::repeat("_"));
    let mut pieces = template.split('@');
    let mut record = String::from(pieces.next().unwrap());
    for piece in pieces {
        record.extend([cells.next().unwrap(), piece]);
    }
    record.into()
}

/// The file without the columns that a review may change.
fn fixed_columns(conllu: &str) -> Vec<Vec<&str>> {
    let fixed = |line| {
        let cells: Vec<&str> = str::split(line, '\t').collect();
        match cells[..] {
            [id, form, _, _, _, _, head, relation, deps, _] => vec![id, form, head, relation, deps],
            _ => cells,
        }
    };
    conllu.split('\n').map(fixed).collect()
}

/// Each three bytes of `input` are a position in the journal and the byte to put there.
fn recover_from_damaged_steps(input: &[u8]) {
    let mut journal = STEPS.to_vec();
    for part in input.chunks_exact(3) {
        journal[usize::from(u16::from_le_bytes([part[0], part[1]])) % STEPS.len()] = part[2];
    }
    let folder = folder_with(STEPS_TREEBANK.as_bytes());
    let [path, journal_path] = ["in", ".in.review.journal"].map(|name| folder.path().join(name));
    fs::write(&journal_path, &journal).unwrap();
    if recover(&path, &OPENED_MODEL).is_ok() {
        recover(&path, &OPENED_MODEL).unwrap();
    } else {
        assert_eq!(fs::read_to_string(&path).unwrap(), STEPS_TREEBANK);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    if choice >= 128 {
        return recover_from_damaged_steps(input);
    }
    // Random bytes would hardly ever form a record that matches a word of the file.
    let journal = match choice % 4 {
        0 => input.to_vec(),
        1 => decision(String::from_utf8_lossy(input).split(' ')),
        2 => [&decision(VALID_CELLS), input].concat(),
        _ => [&decision(VALID_CELLS)[..], b"{\"saved\":", input, b"}\n"].concat(),
    };
    let folder = folder_with(TREEBANK.as_bytes());
    let [path, journal_path] = ["in", ".in.review.journal"].map(|name| folder.path().join(name));
    fs::write(&journal_path, &journal).unwrap();

    let result = recover(&path, &OPENED_MODEL);
    let recovered = fs::read_to_string(&path).unwrap();
    // A write that was cut short must not lose the decision before it.
    if choice % 4 == 2 && !input.contains(&b'\n') {
        assert!(recovered.contains("\tкот\t"), "{result:?}");
    }
    if result.is_err() {
        assert_eq!(recovered, TREEBANK);
        assert_eq!(fs::read(&journal_path).unwrap(), journal);
        return;
    }
    assert_eq!(fixed_columns(&recovered), fixed_columns(TREEBANK));
    recover(&path, &OPENED_MODEL).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), recovered);
});
