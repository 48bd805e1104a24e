//! Any bytes as a lexicon or a user dictionary: no panic, and every entry that is accepted comes back.
#![no_main]

use flexia_fuzz::{folder_with, succeeds};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let folder = folder_with(input);
    if succeeds(folder.path(), "dict build @in -o @dict") {
        assert!(succeeds(folder.path(), "dict check @dict @in"));
    }
    succeeds(folder.path(), "tag -m MODEL --threads 1 --user-dict @in --input-format tokens @in -o @out");
});
