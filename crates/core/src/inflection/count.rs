//! Agreement with a number.

use std::str::FromStr;

use crate::base::Error;
use crate::dictionary::grammar::bundle::{Concord, ud};
use crate::dictionary::grammar::rules::{CountingRule, CountingRules};

/// What a fraction counts as in the grammar's rules.
const FRACTION: &str = ".";

/// A number as the grammar's counting rules see it: its digits, without a sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(pub(super) String);

impl FromStr for Count {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
        let is_digits =
            |part: &str| !part.is_empty() && part.bytes().all(|own| own.is_ascii_digit());
        match unsigned.split_once(['.', ',']) {
            None if is_digits(unsigned) => {
                let last = unsigned.len() - 1;
                let zeros = unsigned[..last].bytes().take_while(|&own| own == b'0');
                Ok(Self(unsigned[zeros.count()..].into()))
            }
            Some((whole, part)) if is_digits(whole) && is_digits(part) => Ok(Self(FRACTION.into())),
            _ => Err(Error::usage(format!(
                "expected a number such as 22 or 1.5, found {text:?}"
            ))),
        }
    }
}

/// The features of the words that a number governs.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Governed {
    pub noun: Concord,
    pub modifier: Concord,
}

impl Count {
    /// `phrase` has the case of the whole phrase, and the gender and animacy of its noun. If no rule
    /// applies, the noun is singular after 1 and plural otherwise.
    pub(super) fn govern(&self, phrase: Concord, lemma: &str, rules: &CountingRules) -> Governed {
        let is_among = |text: &str, patterns: &[String]| {
            let fits = |pattern: &String| match pattern.strip_prefix('*') {
                Some(end) => text.ends_with(end),
                None => text == pattern,
            };
            patterns.is_empty() || patterns.iter().any(fits)
        };
        let applies = |rule: &&CountingRule| {
            is_among(&self.0, &rule.numbers)
                && rule.when.bundle.holds_for(|name| phrase.get(name))
                && is_among(lemma, &rule.lemmas)
        };
        let number = if self.0 == "1" { ud::SING } else { ud::PLUR };
        let plain = Concord { number, ..phrase };
        let Some(rule) = rules.rules.iter().find(applies) else {
            return Governed {
                noun: plain,
                modifier: plain,
            };
        };
        let modifier = rule.modifier.as_ref().unwrap_or(&rule.noun);
        Governed {
            noun: Concord::of(&rule.noun.bundle).or(plain),
            modifier: Concord::of(&modifier.bundle).or(plain),
        }
    }
}
