//! Fuzzes JSON Lines input. No line may be lost or added. A line that is a JSON object must keep its
//! members and gain `text_lemmas`, and any other line must stay invalid.
#![no_main]

use std::fs;

use flexia_fuzz::{folder_with, succeeds};
use serde_json::{Map, Value};

/// Text to put around the input, so that it often lands inside an object.
const FRAMES: [(&str, &str); 4] = [
    ("", ""),
    ("{\"text\": \"", "\"}"),
    ("{\"text\": ", "}"),
    ("{\"id\": 1, ", ", \"text\": \"кошки\" }\r"),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    let (before, after) = FRAMES[usize::from(choice) % FRAMES.len()];
    // The first line fixes the spelling of the key and the kind of line end.
    let first = "{\"text\": \"кошки спят\"}\n";
    let input = [
        first.as_bytes(),
        before.as_bytes(),
        input,
        after.as_bytes(),
        b"\n",
    ]
    .concat();
    let folder = folder_with(&input);
    let arguments = "lemmatize -m MODEL --threads 1 --input-format jsonl --encoding utf-8 \
                     --punctuation -c text @in -o @out";
    if !succeeds(folder.path(), arguments) {
        assert!(!folder.path().join("out").exists());
        return;
    }
    let output = fs::read_to_string(folder.path().join("out")).unwrap();
    let input = String::from_utf8(input).expect("invalid UTF-8 is refused");
    assert_eq!(input.lines().count(), output.lines().count());
    for (old, new) in input.lines().zip(output.lines()) {
        let parse = |line| serde_json::from_str::<Map<String, Value>>(line).ok();
        let (Some(old), new) = (parse(old), parse(new)) else {
            assert!(parse(new).is_none());
            assert!(new == old || new.contains("\"text_lemmas\":"));
            continue;
        };
        let mut new = new.expect("the line is still an object");
        match new.remove("text_lemmas").expect("the lemmas are added") {
            Value::Array(lemmas) => assert!(lemmas.iter().all(Value::is_string)),
            Value::Null => assert!(!old.get("text").is_some_and(Value::is_string)),
            other => panic!("the lemmas are {other}"),
        }
        assert_eq!(new, old);
    }
});
