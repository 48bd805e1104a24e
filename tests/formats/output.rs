//! Output formats and files.

use std::fs;

use assert_cmd::Command;

use crate::{FLEXIA, blank, column, json_lines, refusal, tag};

#[test]
fn lemma_markers_depend_on_the_format() {
    let text = "Детето се връща.\n";
    assert_eq!(column(&tag("-l bg", text), 2)[2], "връщам-(се)");
    assert_eq!(
        column(&tag("-l bg --lemma-style plain", text), 2)[2],
        "връщам"
    );
    assert_eq!(
        tag("-l bg --output-format lemmas", text),
        "дете се връщам .\n"
    );
    assert_eq!(
        tag("-l bg --output-format lemmas --lemma-style treebank", text),
        "дете се връщам-(се) .\n"
    );
    assert_eq!(
        json_lines(&tag("-l bg --output-format jsonl", text))[0]["words"][2]["lemma"],
        "връщам"
    );
}

#[test]
fn json_has_offsets_and_marks_guesses() {
    let sentences = json_lines(&tag(
        "-l ru --output-format jsonl",
        "\u{feff}Да.\r\n\r\n\"Кот\"  шмурдячит\\",
    ));
    assert_eq!(
        (&sentences[1]["id"], &sentences[1]["text"]),
        (&"2".into(), &"\"Кот\"  шмурдячит\\".into())
    );
    let word = |index: usize| {
        ["form", "start", "end", "guessed"].map(|key| sentences[1]["words"][index][key].to_string())
    };
    assert_eq!(word(1), ["\"Кот\"", "8", "11", "false"]);
    assert_eq!(word(3), ["\"шмурдячит\"", "14", "23", "true"]);
}

#[test]
fn confidence_joins_misc_and_replaces_an_old_value() {
    let input = blank("Кот спит").replacen("_\n", "Z=1|Confidence=0.1|A\n", 1);
    let output = tag("-l ru --confidence", input);
    let misc = column(&output, 9);
    for value in [
        misc[0].strip_prefix("Z=1|A|Confidence="),
        misc[1].strip_prefix("Confidence="),
    ] {
        assert!((0.5..=1.0).contains(&value.unwrap().parse::<f32>().unwrap()));
    }
    assert_eq!(tag("-l ru --confidence", &output), output);
    assert!(refusal("-l ru --confidence --output-format lemmas", "").contains("conllu or jsonl"));
}

#[test]
fn alternatives_agree_in_misc_and_json() {
    for word in ["стали", "книги"] {
        let json = json_lines(&tag("-l ru --alternatives 0 --output-format jsonl", word));
        let others = json[0]["words"][0]["alternatives"].as_array().unwrap();
        let spelled = others.iter().map(|other| {
            let [lemma, upos, feats] =
                ["lemma", "upos", "feats"].map(|key| other[key].as_str().unwrap());
            format!(
                "{lemma}/{upos}/{}/{:.3}",
                feats.replace('=', ":").replace('|', "+"),
                other["confidence"].as_f64().unwrap()
            )
        });
        let expected = format!("|Alternatives={}", spelled.collect::<Vec<_>>().join(";"));
        assert!(column(&tag("-l ru --alternatives 0", word), 9)[0].ends_with(&expected));
    }
}

#[test]
fn positional_tags_go_to_xpos() {
    assert!(column(&tag("-l ru --positional ru", "Кот спит."), 4)[0].starts_with("Ncmsn"));
}

#[test]
fn the_output_may_replace_its_input_but_only_on_success() {
    let folder = tempfile::tempdir().unwrap();
    let in_place = || {
        Command::new(FLEXIA)
            .current_dir(&folder)
            .args(["tag", "-l", "ru", "a", "-o", "a"])
            .assert()
    };
    let (path, good) = (folder.path().join("a"), blank("Кот спит").repeat(5000));
    fs::write(&path, good.clone() + "broken\n").unwrap();
    in_place().failure();
    assert!(fs::read_to_string(&path).unwrap() == good.clone() + "broken\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    fs::write(&path, &good).unwrap();
    in_place().success();
    assert!(fs::read_to_string(&path).unwrap() == tag("-l ru", good));
}

#[test]
fn several_texts_become_documents_and_gz_is_packed() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a"), "Кот спит").unwrap();
    fs::write(folder.path().join("b"), "Пёс лает").unwrap();
    Command::new(FLEXIA)
        .current_dir(&folder)
        .args(["tag", "-l", "ru", "a", "b", "-o", "out.gz"])
        .assert()
        .success();
    let packed = fs::File::open(folder.path().join("out.gz")).unwrap();
    let output = std::io::read_to_string(flate2::read::GzDecoder::new(packed)).unwrap();
    let comments: Vec<_> = output
        .lines()
        .filter(|line| line.contains("id ="))
        .collect();
    assert_eq!(
        comments,
        [
            "# newdoc id = a",
            "# sent_id = 1",
            "# newdoc id = b",
            "# sent_id = 2"
        ]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn devices_are_written_directly() {
    assert_eq!(
        tag("-l ru --output-format lemmas -o /dev/stdout", "Коты спят"),
        "кот спать\n"
    );
    assert!(refusal("-l ru -o /dev/full", "Коты спят").contains("/dev/full: No space left"));
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out"), "old").unwrap();
    let mut limited = Command::new("sh");
    limited.current_dir(&folder).args([
        "-c",
        "trap '' XFSZ; ulimit -f 8; exec \"$0\" tag -l ru -o out",
        FLEXIA,
    ]);
    limited
        .write_stdin("Кот спит. ".repeat(1000))
        .assert()
        .code(1);
    assert_eq!(
        fs::read_to_string(folder.path().join("out")).unwrap(),
        "old"
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
