//! Any bytes as text, tokens or vertical input, or as a compressed or foreign file: no panic, what
//! is written is CoNLL-U, and padded gzip gives what its content gives.
#![no_main]

use std::fs;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use flexia_fuzz::{folder_with, succeeds};

const FORMATS: [&str; 4] = ["text", "text --sentence-per-line", "tokens", "vertical"];
/// Nothing, or the start of gzip, zstd or zip.
const STARTS: [&[u8]; 4] = [b"", b"\x1f\x8b\x08", b"\x28\xb5\x2f\xfd", b"PK\x03\x04"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    let (format, start) = (
        FORMATS[usize::from(choice % 4)],
        STARTS[usize::from(choice / 4 % 4)],
    );
    let folder = folder_with(&[start, input].concat());
    let tag = |arguments: &str| {
        succeeds(
            folder.path(),
            &format!("tag -m MODEL --threads 1 {arguments}"),
        )
    };
    if tag(&format!("--input-format {format} @in -o @out")) {
        assert!(tag(
            "--input-format conllu --encoding utf-8 --engine hmm @out -o @again"
        ));
        // Other encodings are told from as much as has arrived, which compression changes.
        if start.is_empty() && str::from_utf8(input).is_ok() {
            fs::write(folder.path().join("compressed"), padded_gzip(input)).unwrap();
            assert!(tag(&format!(
                "--input-format {format} @compressed -o @decompressed"
            )));
            let [plain, decompressed] =
                ["out", "decompressed"].map(|name| fs::read(folder.path().join(name)).unwrap());
            assert_eq!(plain, decompressed);
        }
    }
});

fn padded_gzip(bytes: &[u8]) -> Vec<u8> {
    let mut compressed = GzEncoder::new(Vec::new(), Compression::fast());
    compressed.write_all(bytes).unwrap();
    [compressed.finish().unwrap(), vec![0; bytes.len() % 7]].concat()
}
