//! The vertical format of CWB and Sketch Engine, with its tags.

use super::*;

const VERTICAL: &str = "-l ru --output-format vertical";
const CORPUS: &str = "<?xml version=\"1.0\"?>\n<doc author='Ли' id=\"d1\">\n<p>\n<s id=\"s7\">\nКошки\n<name>\nспят\n</name>\n\
                      <g/>\n.\n</s>\n<s>\nA\n&amp;\nB\n</s>\n</p>\n</doc>\n";

/// The tags and the forms, separated by spaces.
fn outline(vertical: &str) -> String {
    column(vertical, 0).join(" ")
}

#[test]
fn text_becomes_documents_paragraphs_and_sentences() {
    let output = tag(VERTICAL, "Кошки спят. Да.\n\nA < B & C\n");
    assert_eq!(
        outline(&output),
        "<doc id=\"stdin\"> <p> <s> Кошки спят <g/> . </s> <s> Да <g/> . </s> </p> \
         <p> <s> A &lt; B &amp; C </s> </p> </doc>"
    );
    let cells = Vec::from_iter(output.lines().nth(3).unwrap().split('\t'));
    assert_eq!(cells[..3], ["Кошки", "NOUN", "кошка"]);
    assert!(cells[3].contains("Case=Nom") && cells.len() == 5);
    assert_eq!(tag(VERTICAL, "\n"), "");
}

#[test]
fn conllu_keeps_its_documents_ids_and_spacing() {
    let glued = blank("Да !").replacen("_\n", "SpaceAfter=No\n", 1);
    let input = format!(
        "# newdoc id = a\"b\n# newpar\n# sent_id = x\n{glued}# newdoc id = c\n{}",
        blank("Нет")
    );
    assert_eq!(
        outline(&tag(VERTICAL, input)),
        "<doc id=\"a&quot;b\"> <p> <s id=\"x\"> Да <g/> ! </s> </p> </doc> <doc id=\"c\"> <s> Нет </s> </doc>"
    );
}

#[test]
fn structure_lines_pass_through() {
    for flags in ["", " --input-format vertical"] {
        let output = tag(&format!("{VERTICAL}{flags}"), CORPUS);
        assert_eq!(outline(&output), outline(CORPUS));
        assert_eq!(column(&output, 2)[..2], ["кошка", "спать"]);
        assert_eq!(tag(VERTICAL, &output), output);
    }
}

#[test]
fn structure_lines_are_no_words_in_other_formats() {
    let output = tag("-l ru --input-format vertical", CORPUS);
    assert!(
        output.starts_with("# newdoc id = d1\n# newpar\n# sent_id = 1\n# text = Кошки спят.\n")
    );
    assert!(output.contains("# sent_id = 2\n# text = A & B\n"));
    assert_eq!(column(&output, 1), ["Кошки", "спят", ".", "A", "&", "B"]);
    assert_eq!(
        json_lines(&tag("-l ru --output-format jsonl", CORPUS))[0]["id"],
        "s7"
    );
}

#[test]
fn running_text_between_tags_is_not_taken_for_vertical() {
    let input = "<doc id=\"1\">\nКошка\n\nКошка спит на окне.\n</doc>\n";
    assert!(column(&run("-l ru", input).out, 1).contains(&"окне"));
}

#[test]
fn a_malformed_sentence_keeps_its_words_and_tags() {
    let input = b"<s>\na\xffb\n</s>\n<s>\ncat\n</s>\n";
    let flags = format!("{VERTICAL} --input-format vertical --encoding utf-8");
    assert!(refusal(&flags, input).contains("<stdin>:2: "));
    let output = run(&format!("{flags} --on-error skip"), input).out;
    assert_eq!(outline(&output), "<s> a\u{fffd}b </s> <s> cat </s>");
    assert!(column(&output, 1)[0] == "_" && column(&output, 1)[1] != "_");
}
