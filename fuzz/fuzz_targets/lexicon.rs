//! Any bytes as a lexicon or a user dictionary: no panic, and every entry that is accepted comes
//! back.
#![no_main]

use flexia_fuzz::{folder_with, succeeds};

/// How spreadsheets start a file, which random bytes would hardly find.
const STARTS: [&[u8]; 6] = [
    b"",
    b"form\tlemma\ttag\n",
    b"Form,Lemma,UPOS,Feats\r\n",
    b"\xef\xbb\xbfMy words;;;;\n;;;;\nnote;\"lemma\";form;upos;feats\n",
    b"\xff\xfea\0\t\0a\0\t\0X\0\t\0_\0\n\0",
    b"\xea\xee\xf2\t\xea\xee\xf2\tnoun\t",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    let folder = folder_with(&[STARTS[usize::from(choice) % STARTS.len()], input].concat());
    if succeeds(folder.path(), "dict build @in -o @dict") {
        assert!(succeeds(folder.path(), "dict check @dict @in"));
    }
    succeeds(
        folder.path(),
        "tag -m MODEL --threads 1 --user-dict @in --input-format tokens @in -o @out",
    );
});
