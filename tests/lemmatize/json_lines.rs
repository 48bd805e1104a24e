//! JSON Lines.

use super::Scratch;

#[test]
fn an_array_is_added_and_every_other_byte_stays() {
    let input = r#"{"id": 123456789012345678901234567890, "text":"\u041aошки спят.", "x": 1.50 }

{"text": null, "inner": {"text": "мыши"}}
{"score": NaN, "text": "\"ножи\""}
{}
"#;
    let expected = r#"{"id": 123456789012345678901234567890, "text":"\u041aошки спят.", "x": 1.50,"text_lemmas":["кошка","спать"] }

{"text": null, "inner": {"text": "мыши"},"text_lemmas":null}
{"score": NaN, "text": "\"ножи\"","text_lemmas":["нож"]}
{"text_lemmas":null}
"#;
    let scratch = Scratch::new("input", input);
    for flags in ["--input-format jsonl --column text", "--column TEXT"] {
        assert_eq!(scratch.lemmatize(flags), expected);
    }
    scratch.refuses(
        "--column body",
        "there is no key \"body\": the keys are \"id\"",
    );
}

#[test]
fn a_broken_line_is_reported_and_copied() {
    let scratch = Scratch::new("a.jsonl", "{\"text\": \"кошки\"}\n{\"text\": \"мы\n");
    let outcome = scratch.flexia("lemmatize -l ru --column text");
    assert!(outcome.output.ends_with("[\"кошка\"]}\n{\"text\": \"мы\n"));
    assert!(
        outcome
            .messages
            .contains("a.jsonl:2: the line is not a JSON object")
    );
}

#[test]
fn a_json_array_is_named() {
    let scratch = Scratch::new("a.json", "[\n  {\n    \"text\": \"кошки\"\n  }\n]\n");
    scratch.refuses("--column text", "jq -c");
}
