//! A word's distribution over tags, as `tag --alternatives` and the teacher write it in MISC.

use crate::base::tag::{EMPTY, join_features};

pub struct SoftLabel {
    /// The probability of the tag in the word's columns.
    pub confidence: f32,
    pub alternatives: Vec<AlternativeTag>,
}

pub struct AlternativeTag {
    pub upos: String,
    pub feats: String,
    pub probability: f32,
}

impl SoftLabel {
    /// Returns `None` if MISC lists no alternatives. Without `Confidence`, the word's own tag gets
    /// the remaining probability.
    pub fn parse(misc: &str) -> Result<Option<Self>, String> {
        let item = |name| misc.split('|').find_map(|item| item.strip_prefix(name));
        let Some(list) = item("Alternatives=") else {
            return Ok(None);
        };
        let alternatives: Vec<_> = list
            .split(';')
            .map(AlternativeTag::parse)
            .collect::<Result<_, _>>()?;
        let confidence = match item("Confidence=") {
            Some(text) => probability(text)?,
            None => f32::max(
                1.0 - alternatives
                    .iter()
                    .map(|other| other.probability)
                    .sum::<f32>(),
                0.0,
            ),
        };
        Ok(Some(Self {
            confidence,
            alternatives,
        }))
    }
}

impl AlternativeTag {
    fn parse(text: &str) -> Result<Self, String> {
        let [_lemma, upos, feats, share] = text.split('/').collect::<Vec<_>>()[..] else {
            return Err(format!(
                "expected an alternative as lemma/UPOS/features/probability, found {text:?}"
            ));
        };
        let mut pairs = Vec::new();
        for feature in feats
            .split('+')
            .filter(|feature| !["", EMPTY].contains(feature))
        {
            let (name, value) = feature.split_once(':').unwrap_or((feature, ""));
            pairs.push((unescape(name), unescape(value)));
        }
        Ok(Self {
            upos: unescape(upos),
            feats: join_features(
                pairs
                    .iter()
                    .map(|(name, value)| (name.as_str(), value.as_str())),
            ),
            probability: probability(share)?,
        })
    }
}

fn probability(text: &str) -> Result<f32, String> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number));
    number.ok_or_else(|| format!("expected a probability from 0 to 1, found {text:?}"))
}

/// Undoes the percent-encoding of ASCII characters.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let code = piece
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        match code.filter(u8::is_ascii) {
            Some(code) => plain.extend([char::from(code).encode_utf8(&mut [0; 4]), &piece[2..]]),
            None => plain.extend(["%", piece]),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alternatives_are_read_with_their_escapes() {
        let misc =
            "SpaceAfter=No|Alternatives=a%2Fb/NOUN/Number:Sing+Case:Gen/0.25;%25/%3A/_/0.125";
        let label = SoftLabel::parse(misc).unwrap().unwrap();
        let tags: Vec<_> = label
            .alternatives
            .iter()
            .map(|tag| (&*tag.upos, &*tag.feats, tag.probability))
            .collect();
        assert_eq!(
            tags,
            [("NOUN", "Case=Gen|Number=Sing", 0.25), (":", "_", 0.125)]
        );
        assert_eq!(label.confidence, 0.625);
        assert!(SoftLabel::parse("Confidence=0.9").unwrap().is_none());
    }

    #[test]
    fn malformed_alternatives_are_refused() {
        for misc in [
            "Alternatives=",
            "Alternatives=a/X/_",
            "Alternatives=a/X/_/NaN",
            "Confidence=7|Alternatives=a/X/_/0.1",
        ] {
            assert!(SoftLabel::parse(misc).is_err(), "{misc}");
        }
    }
}
