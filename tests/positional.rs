//! `--positional` sees each word's form and its later neighbours, in every format.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

use assert_cmd::Command;

fn tag(language: &str, format: &str, input: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
    command
        .args([
            "tag",
            "-l",
            language,
            "--positional",
            language,
            "--output-format",
            format,
        ])
        .write_stdin(input);
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

#[test]
fn forms_and_neighbours_choose_the_tag() {
    for (language, text, expected) in [
        (
            "ru",
            "Она вошла в комнату и сидит в кресле.",
            "P-3fsn Vmis-sfa-e Sp-a Ncfsan C Vmip3s-a-p Sp-l Ncnsln Z",
        ),
        ("bg", "Ученикът е в града.", "Ncms-f Vaip3s Sp Ncms-s Z"),
    ] {
        let from_text = tag(language, "conllu", text);
        for conllu in [&from_text, &tag(language, "conllu", &from_text)] {
            let tags: Vec<_> = conllu
                .lines()
                .filter_map(|line| line.split('\t').nth(4))
                .collect();
            assert_eq!(tags.join(" "), expected);
        }
        let sentence: serde_json::Value =
            serde_json::from_str(&tag(language, "jsonl", text)).unwrap();
        let words = sentence["words"].as_array().unwrap();
        assert_eq!(
            words
                .iter()
                .map(|word| word["xpos"].as_str().unwrap())
                .collect::<Vec<_>>()
                .join(" "),
            expected
        );
    }
}
