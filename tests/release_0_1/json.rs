//! JSON outputs keep every key, with its type. They may gain others.

use std::collections::BTreeSet;

use serde_json::Value;

use super::Folder;

/// Adds a line such as `.words[].form string` for each value, and the bare path too, which is how a null is recorded.
fn describe(value: &Value, path: &str, lines: &mut BTreeSet<String>) {
    lines.insert(path.into());
    let kind = match value {
        Value::Object(object) => {
            return object
                .iter()
                .for_each(|(key, value)| describe(value, &format!("{path}.{key}"), lines));
        }
        Value::Array(items) => {
            return items
                .iter()
                .for_each(|item| describe(item, &format!("{path}[]"), lines));
        }
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    lines.insert(format!("{path} {kind}"));
}

#[test]
fn every_key_is_still_written() {
    let folder = Folder::new();
    for block in include_str!("json-keys.txt").split("\n\n") {
        let (arguments, keys) = block.split_once('\n').unwrap();
        let mut found = BTreeSet::new();
        for value in serde_json::Deserializer::from_str(&folder.run(arguments)).into_iter() {
            describe(&value.unwrap(), "", &mut found);
        }
        let lost: Vec<_> = keys.lines().filter(|&key| !found.contains(key)).collect();
        assert!(lost.is_empty(), "flexia {arguments} lost {lost:#?}");
    }
}

#[test]
fn streams_have_an_object_on_each_line() {
    let folder = Folder::new();
    for arguments in [
        "tag -m learned.model --output-format jsonl ru.conllu",
        "analyze -m learned.model --json кошки школе",
        "inflect -m learned.model --json кошка",
        "audit -m learned.model --json predicted.conllu",
        "score -m learned.model --json ru.conllu",
    ] {
        let output = folder.run(arguments);
        assert!(output.lines().count() > 1, "{arguments}");
        assert!(
            output
                .lines()
                .all(|line| serde_json::from_str::<Value>(line).unwrap().is_object()),
            "{arguments}"
        );
    }
}
