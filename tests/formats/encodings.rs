//! Code pages, line ends and compression.

use std::io::Write;

use encoding_rs::{IBM866, KOI8_R, WINDOWS_1251};
use flate2::Compression;
use flate2::write::GzEncoder;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::{blank, refusal, run, tag};

const TEXT: &str = "Нож сделан из\nстали.\n\nЁжик спит под ёлкой.\n";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

fn variants(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{clean}");
    let (head, tail) = clean.as_bytes().split_at(5);
    vec![
        ("BOM", marked.clone().into()),
        (
            "UTF-16LE",
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(clean, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(clean, u16::to_be_bytes)),
        ("CP1251", WINDOWS_1251.encode(clean).0.into()),
        ("KOI8-R", KOI8_R.encode(clean).0.into()),
        ("CP866", IBM866.encode(clean).0.into()),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("no final newline", clean.trim_end().into()),
        (
            "blank lines",
            format!("\n \n{}\n\n", clean.replace("\n\n", "\n \t\n\u{a0}\n")).into(),
        ),
        ("trailing spaces", clean.replace('\n', " \n").into()),
        ("two gzip members", [gzip(head), gzip(tail)].concat()),
        (
            "padded gzip",
            [gzip(head), vec![0; 3], gzip(tail), vec![0; 10_240]].concat(),
        ),
        (
            "padded zstd",
            [zstd(clean.as_bytes()), vec![0; 512]].concat(),
        ),
        ("gzip twice", gzip(&gzip(clean.as_bytes()))),
        (
            "CR, and CRLF at the end",
            (clean.trim_end().replace('\n', "\r") + "\r\n").into(),
        ),
        (
            "zstd frames",
            [
                b"\x50\x2a\x4d\x18\x01\0\0\0x".to_vec(),
                zstd(head),
                zstd(tail),
            ]
            .concat(),
        ),
        ("CP1251 in gzip", gzip(&WINDOWS_1251.encode(clean).0)),
    ]
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let conllu = blank("Нож сделан из стали") + &blank("Ёжик спит");
    let columns = "1\tНож\n2\tсделан\n\n1\tЁжик\n2\tспит\n\n";
    for (flags, clean) in [
        ("-l ru", TEXT),
        ("-l ru", &conllu),
        ("-l ru", columns),
        ("-l ru --input-format tokens", TEXT),
        (
            "-l ru --input-format vertical",
            "Нож\nсделан\n\nЁжик\nспит\n",
        ),
    ] {
        let expected = tag(flags, clean);
        for (name, bytes) in variants(clean) {
            assert_eq!(tag(flags, bytes), expected, "{name}");
        }
    }
}

#[test]
fn capitals_are_not_taken_for_another_code_page() {
    let text = "ПРАВИТЕЛЬСТВО ПРИНЯЛО НОВЫЕ ЗАКОНЫ\n";
    for page in [WINDOWS_1251, KOI8_R, IBM866] {
        let run = run("-l ru", page.encode(text).0);
        assert!(
            run.out == tag("-l ru", text) || page == KOI8_R && run.err.contains("--encoding"),
            "{}",
            run.out
        );
    }
}

#[test]
fn a_code_page_is_found_after_much_ascii() {
    let text = "A cat sat.\n".repeat(10_000) + TEXT;
    assert!(tag("-l ru", KOI8_R.encode(&text).0) == tag("-l ru", &text));
}

#[test]
fn an_unclear_encoding_must_be_named() {
    let bytes = WINDOWS_1251.encode("\nда\n").0;
    assert!(
        refusal("-l ru", &bytes).contains(":2: ")
            && refusal("-l ru", &bytes).contains("--encoding")
    );
    assert_eq!(
        tag("-l ru --encoding cp1251 --output-format lemmas", &bytes),
        "да\n"
    );
    assert!(refusal("-l ru --encoding utf-8", &bytes).contains(":2: invalid bytes"));
}

#[test]
fn damage_is_refused() {
    assert!(refusal("-l ru", [TEXT.as_bytes(), b"\xd0 \n"].concat()).contains(":5: invalid bytes"));
    for packed in [gzip(TEXT.as_bytes()), zstd(TEXT.as_bytes())] {
        assert!(refusal("-l ru", &packed[..packed.len() - 6]).contains("damaged or cut short"));
        let mut altered = packed.clone();
        altered[packed.len() - 12] ^= 1;
        assert!(refusal("-l ru", altered).contains("<stdin>"));
    }
    assert!(
        refusal(
            "-l ru",
            [gzip(TEXT.as_bytes()), b"\0\0appended text".into()].concat()
        )
        .contains("damaged")
    );
}

#[test]
fn stray_returns_are_white_space() {
    let clean = "Наш старый кот спит.\nПёс лает\nна луну.\nВсе дома.\n";
    for flags in [
        "-l ru",
        "-l ru --sentence-per-line",
        "-l ru --input-format tokens",
    ] {
        for end in ["\n", "\r\n"] {
            for strays in 1..=3 {
                let stray = clean.replace('\n', end).replacen(' ', "\r", strays);
                assert_eq!(tag(flags, &stray), tag(flags, clean), "{stray:?}");
            }
        }
    }
}
