//! CoNLL-U Plus.

use std::fs;

use crate::{blank, flexia, refusal, run, tabbed, tag};

const SAMPLE: &str = include_str!("../../ud-data/sample-ru.conllu");
const NAMES: [&str; 10] = [
    "ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC",
];
const ORDERS: [&str; 4] = [
    "ID FORM NE UPOS LEMMA FEATS HEAD DEPREL DEPS MISC",
    "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC PARSEME:MWE NE",
    "MISC FEATS NE UPOS LEMMA FORM ID",
    "FORM LEMMA UPOS FEATS MISC",
];

/// CoNLL-U with its columns rearranged. A column that CoNLL-U lacks holds its own name.
fn arranged(conllu: &str, order: &str) -> String {
    let line = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let cell = |name| {
            NAMES
                .iter()
                .position(|own| *own == name)
                .map_or(name, |at| cells[at])
        };
        (if cells.len() == 10 {
            order.split(' ').map(cell).collect::<Vec<_>>().join("\t")
        } else {
            line.into()
        }) + "\n"
    };
    format!(
        "# global.columns = {order}\n{}",
        conllu.lines().map(line).collect::<String>()
    )
}

#[test]
fn tagging_commutes_with_rearranging() {
    // The header comes in the first batch only.
    let long = SAMPLE.repeat(20);
    for flags in ["-l ru --threads 2", "-l ru --keep --alternatives 0.1"] {
        let expected = tag(flags, &long);
        for order in ORDERS {
            assert!(
                tag(flags, arranged(&long, order)) == arranged(&expected, order),
                "{flags}: {order}"
            );
        }
    }
}

#[test]
fn every_command_reads_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let results = |corpus: &str| {
        fs::write(folder.path().join("in"), corpus).unwrap();
        let commands = [
            "train --epochs 1 -o model in",
            "tag -m model --output-format lemmas in",
            "eval in -",
            "audit -l bg --json in",
            "score -l ru in",
        ];
        commands.map(|command| {
            flexia(
                &folder,
                command,
                if command == "eval in -" { SAMPLE } else { "" },
            )
        })
    };
    let expected = results(&format!("# as many lines as with a header\n{SAMPLE}"));
    assert_eq!(results(&arranged(SAMPLE, ORDERS[2])), expected);
}

#[test]
fn missing_columns_are_added_on_the_right() {
    let (input, order) = (blank("# Кот #кот #a=b"), "FORM NE");
    for (flags, added) in [
        ("", "LEMMA UPOS FEATS"),
        (
            " --positional ru --confidence --placeholder-tree",
            "LEMMA UPOS XPOS FEATS HEAD DEPREL MISC",
        ),
    ] {
        let flags = format!("-l ru{flags}");
        assert_eq!(
            tag(&flags, arranged(&input, order)),
            arranged(&tag(&flags, &input), &format!("{order} {added}"))
        );
    }
    let skipped = run(
        "-l ru --on-error skip",
        "# global.columns = ID FORM \n7\tКот\n\n1\tда\n",
    )
    .out;
    assert!(
        skipped.starts_with("# global.columns = ID FORM LEMMA UPOS FEATS\n7\tКот\n\n1\tда\tда\t"),
        "{skipped}"
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (input, expected) in [
        ("# global.columns = ID NE\n1 O", ":1: expected FORM"),
        (
            "# global.columns = ID FORM form\n1 a a",
            ":1: global.columns names FORM twice",
        ),
        (
            "# global.columns = ID FORM NE\n1 a O\n2 b",
            ":3: expected the 3 tab-separated columns",
        ),
        (
            "# global.columns = ID NE FORM\n1  a",
            ":2: the NE column is empty",
        ),
        (
            "# global.columns = ID FORM\n1 a\n\n# global.columns = ID\n1",
            ":4: expected FORM",
        ),
    ] {
        let message = refusal("-l ru", tabbed(input));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn files_in_other_columns_do_not_share_an_output() {
    let folder = tempfile::tempdir().unwrap();
    let (path, plus) = (
        folder.path().join("plus"),
        arranged(&blank("Кот"), ORDERS[0]),
    );
    fs::write(&path, &plus).unwrap();
    let files = format!("-l ru {} -", path.display());
    assert!(refusal(&files, blank("спит")).contains("<stdin>:1: its columns differ"));
    assert_eq!(tag(&files, &plus), tag("-l ru", &plus).repeat(2));
    assert_eq!(
        tag(&format!("{files} --output-format lemmas"), blank("спит")),
        "кот\nспать\n"
    );
}
