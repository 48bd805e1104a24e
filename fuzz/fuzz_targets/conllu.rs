//! Any bytes as CoNLL-U or CoNLL-U Plus: no panic, and what is written can be read again.
#![no_main]

use flexia_fuzz::{folder_with, succeeds};

/// Starts that random bytes would hardly find: headers, and split words inside and outside a
/// multiword token.
const STARTS: [&str; 6] = [
    "",
    "# global.columns = ",
    "# global.columns = FORM\n",
    "# global.columns = NE DEPREL FORM HEAD\nO\troot\ta\t0\nO\tgoeswith\tb\t1\n",
    "# global.columns = ID FORM UPOS DEPREL\n1\ta\tX\t_\n2\tb\tX\tgoeswith\n3-4\tcd\t_\t_\n3\tc\tX\tgoeswith\n",
    "1\tко\tкошка\tNOUN\t_\tTypo=Yes\t0\troot\t_\t_\n2\tшки\t_\tX\t_\t_\t1\tgoeswith\t_\t_\n",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    let folder =
        folder_with(&[STARTS[usize::from(choice) % STARTS.len()].as_bytes(), input].concat());
    let tag = |arguments: &str| {
        succeeds(
            folder.path(),
            &format!("tag -m MODEL --threads 1 {arguments}"),
        )
    };
    let flags = if choice < 128 {
        "--keep --alternatives 0.1"
    } else {
        "--placeholder-tree"
    };
    if tag(&format!("--input-format conllu {flags} @in -o @out")) {
        assert!(tag("--input-format conllu --encoding utf-8 @out -o @again"));
    }
    tag("--on-error skip --output-format jsonl @in -o @skipped");
    // This reads the file as training does, and joins its split words.
    succeeds(folder.path(), "audit -m MODEL --limit 0 @in");
    flexia::evaluate(
        folder.path().join("in"),
        folder.path().join("out"),
        flexia::Metric::Ud,
    )
    .ok();
});
