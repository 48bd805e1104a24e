//! The formats `tokens` and `vertical`.

use crate::{column, flexia, json_lines, refusal, tag};

#[test]
fn a_no_break_space_stays_inside_its_token() {
    for space in ['\u{a0}', '\u{202f}', '\u{2007}'] {
        let output = tag(
            "-l ru --input-format tokens",
            "~Нужно ~ 25~000~ рублей~\n".replace('~', &space.to_string()),
        );
        assert_eq!(
            column(&output, 1),
            ["Нужно", &format!("25{space}000"), "рублей"]
        );
        assert_eq!(column(&output, 3)[1], "NUM");
    }
    let explained = flexia(
        &tempfile::tempdir().unwrap(),
        "explain -l ru --tokens",
        "25\u{a0}000 рублей",
    );
    assert_eq!(explained.matches(" * ").count(), 2, "{explained}");
}

#[test]
fn vertical_has_a_token_on_each_line() {
    let input = "Нужно\n 25 000 \nрублей\tNOUN\tx\n\n\n#\n1\n# text = a";
    let output = tag("-l ru --input-format vertical", input);
    assert_eq!(
        column(&output, 1),
        ["Нужно", "25 000", "рублей", "#", "1", "# text = a"]
    );
    assert_eq!(column(&output, 0), ["1", "2", "3", "", "1", "2", "3", ""]);
    assert!(
        output.starts_with("# sent_id = 1\n# text = Нужно 25 000 рублей\n"),
        "{output}"
    );
    let word = &json_lines(&tag(
        "-l ru --input-format vertical --output-format jsonl",
        input,
    ))[0]["words"][1];
    assert_eq!(
        (&word["start"], &word["end"], &word["upos"]),
        (&7.into(), &13.into(), &"NUM".into())
    );
}

#[test]
fn a_vertical_token_holds_no_line_break() {
    assert!(refusal("-l ru --input-format vertical", "Кот\nспит\rдома\n").contains("<stdin>:2: "));
}
