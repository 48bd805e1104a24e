//! Parsing TOML that may have been pasted from a web page, a chat or a word processor.

use serde::de::DeserializeOwned;

use crate::base::{Error, Result};

/// Parses a settings file. It is repaired only if it is not valid TOML.
pub fn parse_toml<T: DeserializeOwned>(text: &str, name: &str) -> Result<T> {
    let parse = |text: &str| toml::from_str(text).map_err(|error| Error::toml(name, text, &error));
    parse(text).or_else(|error| match toml::from_str::<toml::Table>(text) {
        Ok(_) => Err(error),
        Err(_) => parse(
            &text
                .split_inclusive('\n')
                .map(repair_line)
                .collect::<String>(),
        ),
    })
}

/// Replaces typographic quotes and no-break spaces by ASCII ones, and turns a Markdown code fence
/// into a comment. The length in bytes is unchanged, so error spans still apply to the original.
fn repair_line(line: &str) -> String {
    if let Some(rest) = line.strip_prefix("```") {
        return format!("###{rest}");
    }
    let has_plain_quotes = line.contains(['"', '\'']);
    let (mut plain, mut quoted) = (String::new(), false);
    for character in line.chars() {
        match character {
            '“' | '”' | '„' if !has_plain_quotes => {
                plain.push_str(if quoted { "\"  " } else { "  \"" });
                quoted = !quoted;
            }
            '\u{a0}' | '\u{202f}' => plain.push_str(&" ".repeat(character.len_utf8())),
            _ => plain.push(character),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn value(text: &str) -> Result<String> {
        parse_toml::<BTreeMap<String, String>>(text, "file").map(|table| table["key"].clone())
    }

    #[test]
    fn pasted_settings_read_as_typed_ones() {
        for text in [
            "key\u{a0}=\u{a0}'a b'",
            "```toml\nkey = 'a b'\n```\n",
            "key = “a b”",
            "key = „a b“",
        ] {
            assert_eq!(value(text).unwrap(), "a b", "{text}");
        }
        assert_eq!(value("key = '“a\u{a0}b”'").unwrap(), "“a\u{a0}b”");
        assert_eq!(
            value("```\nkey\u{a0}= 'a'\nother =\n").unwrap_err().line(),
            Some(3)
        );
    }
}
