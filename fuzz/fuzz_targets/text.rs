//! Any bytes as running text: no panic, and what is written is CoNLL-U.
#![no_main]

use flexia_fuzz::{folder_with, succeeds};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let folder = folder_with(input);
    let run = |arguments: &str| succeeds(folder.path(), &format!("tag -m MODEL --threads 1 {arguments}"));
    let format = ["text", "text --sentence-per-line", "tokens"][input.len() % 3];
    if run(&format!("--input-format {format} @in -o @out")) {
        assert!(run("--input-format conllu --encoding utf-8 --engine hmm @out -o @again"));
    }
});
