//! Archives and documents.

use crate::encodings::{gzip, zstd};
use crate::{column, refusal, tag};

/// An archive of one file, with or without the signature that POSIX added.
fn tar(signature: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; 2048];
    for (at, field) in [
        (0, &b"a.txt"[..]),
        (124, b"00000000004"),
        (148, b"        "),
        (257, signature),
    ] {
        bytes[at..at + field.len()].copy_from_slice(field);
    }
    let sum: u32 = bytes.iter().map(|&byte| u32::from(byte)).sum();
    bytes[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    bytes[512..516].copy_from_slice(b"cat\n");
    bytes
}

/// The start of a zip archive. Its "version needed" field happens to be the byte of a line feed.
fn zip(name: &str) -> Vec<u8> {
    [b"PK\x03\x04\n", &[0; 25][..], name.as_bytes()].concat()
}

#[test]
fn each_is_named_whether_compressed_or_not() {
    for (bytes, name) in [
        (tar(b"ustar\x0000"), "a tar archive"),
        (tar(b""), "a tar archive"),
        (format!("070701{:0104}a.txt\0", 0).into(), "a cpio archive"),
        (zip("a.txt"), "a zip archive"),
        (zip("word/document.xml"), ".docx"),
        (zip("xl/workbook.xml"), ".xlsx"),
        (
            zip("mimetypeapplication/vnd.oasis.opendocument.text"),
            ".odt",
        ),
        (zip("mimetypeapplication/epub+zip"), "EPUB"),
        (
            b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(),
            "an office document",
        ),
        (b"Rar!\x1a\x07\x01\0".into(), "RAR"),
        (b"BZh11AY&SY".into(), "bzip2"),
        (b"%PDF-1.7\n".into(), "PDF"),
        (b"{\\rtf1}".into(), "RTF"),
    ] {
        for input in [gzip(&bytes), zstd(&bytes), bytes] {
            let message = refusal("-l ru --input-format text --encoding cp1251", input);
            assert!(
                message.contains("<stdin>: this is ") && message.contains(name),
                "{name}: {message}"
            );
        }
    }
}

#[test]
fn text_that_starts_alike_is_text() {
    for text in [
        "PK",
        "BZh",
        "070701",
        "LZIP",
        &format!("{}ustar {}", "a".repeat(257), "b".repeat(300)),
    ] {
        assert_eq!(
            column(&tag("-l ru --input-format tokens", text), 1).join(" "),
            text
        );
    }
}

#[test]
fn compression_within_compression_has_a_limit() {
    let packed = (0..5).fold(b"cat\n".to_vec(), |bytes, _| gzip(&bytes));
    assert!(refusal("-l ru", packed).contains("more than 4 times"));
}
