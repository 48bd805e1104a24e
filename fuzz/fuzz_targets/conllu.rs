//! Any bytes as CoNLL-U: no panic, and what is written can be read again.
#![no_main]

use flexia_fuzz::{folder_with, succeeds};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let folder = folder_with(input);
    let run = |arguments: &str| succeeds(folder.path(), &format!("tag -m MODEL --threads 1 {arguments}"));
    if run("--input-format conllu --keep --alternatives 0.1 @in -o @out") {
        assert!(run("--input-format conllu --encoding utf-8 @out -o @again"));
    }
    run("--on-error skip --output-format jsonl @in -o @skipped");
});
