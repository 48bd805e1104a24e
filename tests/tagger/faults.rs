//! Damaged files and failed writes.

use flexia::{Model, Tagger};

use super::formats::{DICTIONARY, MODEL};
use super::{Desk, SAMPLE};

#[test]
fn the_message_says_what_is_wrong_with_a_file() {
    let desk = Desk::new(&[("corpus", SAMPLE)]);
    for (whole, other, command) in [
        (MODEL, DICTIONARY, "tag -m file"),
        (DICTIONARY, MODEL, "train -o out --dict file corpus"),
    ] {
        let changed = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
        for (bytes, cause) in [
            (vec![], "empty"),
            (whole[..5].to_vec(), "cut short"),
            (whole[..whole.len() / 2].to_vec(), "cut short"),
            (changed(700, !whole[700]), "altered: expected checksum"),
            ([whole, b"\n"].concat(), "altered"),
            (changed(8, 200), "newer Flexia: found format version 200"),
            (SAMPLE.into(), "not a Flexia"),
            (other.into(), "found a Flexia"),
        ] {
            desk.write("file", bytes);
            let message = desk.refusal(command);
            assert!(
                message.starts_with("flexia: file: ") && message.contains(cause),
                "{message}"
            );
        }
    }
}

#[test]
fn the_bundled_files_have_valid_checksums() {
    let desk = Desk::new(&[]);
    for file in [
        "models/ru/ru.model",
        "models/bg/bg.model",
        "dictionaries/ru/ru.dict",
        "dictionaries/bg/bg.dict",
    ] {
        desk.command("info")
            .arg(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(file))
            .assert()
            .success();
    }
}

#[test]
fn a_forged_model_with_a_valid_checksum_does_not_panic() {
    let (mut random, mut opened) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..400 {
        let mut bytes = MODEL.to_vec();
        for _ in 0..random.usize(1..200) {
            bytes[random.usize(32..MODEL.len() - 4000)] = random.u8(..);
        }
        let checksum = crc32fast::hash(&bytes[16..]);
        bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
        if let Ok(model) = Model::from_bytes(bytes) {
            let words = ["Кошки", "ловят", "серых", "мышей-полёвок", "🙂", "."];
            assert_eq!(Tagger::new(&model).tag(&words).len(), words.len());
            opened += 1;
        }
    }
    assert!(opened > 20, "only {opened} forgeries got as far as tagging");
}

/// A file size limit makes writing fail as a full disk does. If its signal is not ignored, it kills
/// the process instead.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_leaves_the_old_file() {
    let desk = Desk::new(&[("corpus", SAMPLE), ("lexicon", "а\tа\tx\n"), ("out", "old")]);
    for arguments in [
        "train --epochs 1 corpus",
        "dict build lexicon",
        "tag -l ru corpus",
    ] {
        for trap in ["trap '' XFSZ;", ""] {
            let script = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" {arguments} -o out");
            let mut shell = assert_cmd::Command::new("sh");
            let run = shell
                .current_dir(desk.path())
                .args(["-c", &script, env!("CARGO_BIN_EXE_flexia")])
                .assert()
                .failure();
            assert!(trap.is_empty() || run.get_output().stderr.starts_with(b"flexia: out: "));
            assert_eq!(desk.read("out"), b"old");
        }
    }
}
