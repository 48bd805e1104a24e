//! Outputs that only `/process` has: token ranges, untagged CoNLL-U, and word forms.

use crate::{Server, TEXT, document, long_text};

const MULTIWORD: &str = "# text = al mar.\n1-2\tal\t_\t_\t_\t_\t_\t_\t_\t_\n\
    1\ta\ta\tADP\t_\t_\t_\t_\t_\t_\n2\tel\tel\tDET\t_\t_\t_\t_\t_\t_\n\
    3\tmar\tmar\tNOUN\t_\t_\t_\t_\t_\tSpaceAfter=No\n4\t.\t.\tPUNCT\t_\t_\t_\t_\t_\t_\n\n";

fn rows(conllu: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = conllu.lines().filter(|line| line.contains('\t'));
    lines.map(|line| line.split('\t').collect())
}

/// Each form, with the part of the text that its range covers.
fn ranged(conllu: &str, text: &str) -> Vec<(String, Option<String>)> {
    let characters: Vec<_> = text.chars().collect();
    let slice = |misc: &str| {
        let (start, end) = misc.split_once("TokenRange=")?.1.split_once(':')?;
        Some(String::from_iter(
            &characters[start.parse().ok()?..end.parse().ok()?],
        ))
    };
    rows(conllu)
        .map(|row| (row[1].into(), slice(row[9])))
        .collect()
}

fn without_ranges(conllu: &str) -> String {
    let line = |line: &str| match line.split_once("TokenRange=") {
        None => format!("{line}\n"),
        Some((row, _)) if row.ends_with('|') => format!("{}\n", row.trim_end_matches('|')),
        Some((row, _)) => format!("{row}_\n"),
    };
    conllu.lines().map(line).collect()
}

#[test]
fn ranges_count_characters_through_the_whole_text_and_change_nothing_else() {
    let server = Server::start("--timeout 600");
    let text = format!(" \t🙂 Кот\r\nспит _ 7.\r\n\r\n{}{TEXT}", long_text());
    for (options, flags) in [
        ("ranges", "-l ru"),
        ("presegmented;ranges", "-l ru --sentence-per-line"),
    ] {
        let result = server
            .process(&format!("tagger=&tokenizer={options}"), &text)
            .result();
        for (form, slice) in ranged(&result, &text) {
            assert_eq!(Some(form), slice);
        }
        assert!(without_ranges(&result) == document(flags, &text));
    }
}

#[test]
fn a_range_covers_the_text_as_it_was_sent_and_not_as_it_is_composed() {
    let text = "Мои\u{306} кот";
    let result = Server::start("").process("tokenizer=ranges", text).result();
    let expected = [("Мой", "Мои\u{306}"), ("кот", "кот")];
    let expected = expected.map(|(form, sent)| (form.into(), Some(sent.into())));
    assert_eq!(ranged(&result, text), expected);
}

#[test]
fn a_multiword_token_has_the_range_and_its_words_have_none() {
    let folder = tempfile::tempdir().unwrap();
    let model = crate::models::train(&folder, "tiny.model", &MULTIWORD.repeat(20));
    let (server, text) = (Server::start_with(["-m", &model]), "al mar.");
    let result = server.process("tokenizer=ranges&tagger=", text).result();
    let slices: Vec<_> = ranged(&result, text).into_iter().map(|row| row.1).collect();
    let slices: Vec<_> = slices.iter().map(Option::as_deref).collect();
    assert_eq!(slices, [Some("al"), None, None, Some("mar"), Some(".")]);
}

#[test]
fn without_a_tagger_nothing_is_annotated_and_no_annotation_is_lost() {
    let (server, tagged) = (Server::start(""), document("-l ru", TEXT));
    for arguments in ["tokenizer=", "tokenizer=&tagger=none"] {
        let result = server.process(arguments, TEXT).result();
        assert!(rows(&result).all(|row| row[2..9] == ["_"; 7]));
        assert_eq!(crate::tag("-l ru", result), tagged);
    }
    let plus = "# global.columns = FORM NE\nМоскве\tB-LOC\n\n";
    for conllu in [&tagged, MULTIWORD, plus] {
        assert_eq!(server.process("", conllu).result(), conllu);
    }
}

#[test]
fn forms_are_written_as_udpipe_writes_them() {
    let (server, text) = (Server::start(""), " Кот  спит. Да!\n\nНет.\n");
    let spaced = "# newpar\n1\t10 000\t_\t_\t_\t_\t_\t_\t_\t_\n\n";
    let conllu = format!("# newdoc id = a\n{MULTIWORD}{spaced}");
    for (output, of_text, of_conllu) in [
        (
            "horizontal",
            "Кот спит .\nДа !\nНет .\n",
            "a el mar .\n10\u{a0}000\n",
        ),
        (
            "horizontal=paragraphs",
            "Кот спит .\nДа !\n\nНет .\n",
            "a el mar .\n\n10\u{a0}000\n",
        ),
        (
            "vertical",
            "Кот\nспит\n.\n\nДа\n!\n\nНет\n.\n\n",
            "a\nel\nmar\n.\n\n10 000\n\n",
        ),
        ("plaintext", text, "al mar. 10 000 "),
        (
            "plaintext=normalized_spaces",
            "Кот спит.\nДа!\n\nНет.\n",
            "al mar.\n\n10 000\n",
        ),
    ] {
        let result = server.process(&format!("tokenizer=&tagger=&output={output}"), text);
        assert_eq!(result.result(), of_text);
        let result = server.process(&format!("output={output}"), &conllu);
        assert_eq!(result.result(), of_conllu);
    }
}

#[test]
fn paragraphs_stay_apart_from_batch_to_batch() {
    let (server, text) = (Server::start("--timeout 600"), long_text());
    let result = server.process("tokenizer=&output=plaintext=normalized_spaces", &text);
    assert!(result.result() + "\n" == text.replace(". ", ".\n"));
}
