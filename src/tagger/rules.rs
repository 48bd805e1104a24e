//! The user's rules: tags of words and phrases, and tags after tags.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;

use crate::base::orthography::lower;
use crate::base::tag::{Pattern, TagId};
use crate::base::{Error, Result};
use crate::decode::{Node, Transitions};
use crate::lexicon::TagSet;
use crate::model::Model;

/// More than any sentence can make up for, yet finite: if every path is forbidden, the least
/// forbidden wins.
const FORBIDDEN: f32 = -1000.0;
/// Enough to settle a close case and not a clear one. No tuning is on record.
const DEFAULT_WEIGHT: f32 = 5.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RulesFile {
    #[serde(default)]
    word: Vec<WordRule>,
    #[serde(default)]
    phrase: Vec<PhraseRule>,
    #[serde(default)]
    pair: Vec<PairRule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WordRule {
    form: Spanned<String>,
    tags: Spanned<Vec<Spanned<Pattern>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PhraseRule {
    words: Spanned<String>,
    tags: Spanned<Vec<Spanned<Pattern>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PairRule {
    first: Spanned<Pattern>,
    second: Spanned<Pattern>,
    effect: Effect,
    weight: Option<Spanned<f32>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Effect {
    Forbid,
    #[serde(alias = "favor")]
    Favour,
    #[serde(alias = "disfavor")]
    Disfavour,
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    words: FxHashMap<String, Vec<Pattern>>,
    /// By their first word, the longest first.
    phrases: FxHashMap<String, Vec<Vec<(String, Pattern)>>>,
    pairs: Vec<(Pattern, Pattern, f32)>,
}

/// The spelling under which the user's words are compared with the text's.
pub(super) fn fold(form: &str, model: &Model) -> String {
    let orthography = model.lexicon().orthography();
    orthography
        .cleaned(form)
        .chars()
        .map(|letter| orthography.unmarked(lower(letter)))
        .collect()
}

impl Rules {
    pub fn parse(text: &str, name: &str, model: &Model) -> Result<Self> {
        let file: RulesFile = crate::io::parse_toml(text, name)?;
        let fault = |span: std::ops::Range<usize>, cause: String| {
            Error::at_offset(name, text, span.start, cause)
        };
        let checked = |pattern: &Spanned<Pattern>| {
            let fits = model
                .lexicon()
                .tags
                .iter()
                .any(|(_, tag)| pattern.get_ref().fits(&tag.upos, &tag.feats));
            let cause = || format!("no tag of the model fits {}", &text[pattern.span()]);
            fits.then(|| pattern.get_ref().clone())
                .ok_or_else(|| fault(pattern.span(), cause()))
        };
        let all_checked = |patterns: &Spanned<Vec<_>>| {
            patterns
                .get_ref()
                .iter()
                .map(checked)
                .collect::<Result<Vec<_>>>()
        };
        let mut rules = Self::default();
        for WordRule { form, tags } in &file.word {
            if tags.get_ref().is_empty() {
                return Err(fault(tags.span(), "a word needs at least one tag".into()));
            }
            rules
                .words
                .entry(fold(form.get_ref(), model))
                .or_default()
                .extend(all_checked(tags)?);
        }
        for PhraseRule { words, tags } in &file.phrase {
            let words: Vec<_> = words
                .get_ref()
                .split_whitespace()
                .map(|word| fold(word, model))
                .collect();
            let (expected, found) = (words.len(), tags.get_ref().len());
            if words.is_empty() || expected != found {
                return Err(fault(
                    tags.span(),
                    format!("expected a tag for each of {expected} words, found {found}"),
                ));
            }
            let phrases = rules.phrases.entry(words[0].clone()).or_default();
            phrases.push(words.into_iter().zip(all_checked(tags)?).collect());
            phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.len()));
        }
        for PairRule {
            first,
            second,
            effect,
            weight,
        } in &file.pair
        {
            if let Some(weight) = weight.as_ref().filter(|weight| {
                *effect == Effect::Forbid || !(0.0..=100.0).contains(weight.get_ref())
            }) {
                return Err(fault(
                    weight.span(),
                    "a weight is from 0 to 100, and only for favour or disfavour".into(),
                ));
            }
            let weight = weight
                .as_ref()
                .map_or(DEFAULT_WEIGHT, |weight| *weight.get_ref());
            let score = match effect {
                Effect::Forbid => FORBIDDEN,
                Effect::Favour => weight,
                Effect::Disfavour => -weight,
            };
            rules.pairs.push((checked(first)?, checked(second)?, score));
        }
        Ok(rules)
    }

    /// For each word, the patterns of which its tag must fit one. A phrase overrides the rules for
    /// its words.
    pub fn limits<S: AsRef<str>>(&self, forms: &[S], model: &Model) -> Vec<Option<&[Pattern]>> {
        if self.words.is_empty() && self.phrases.is_empty() {
            return Vec::new();
        }
        let words: Vec<_> = forms
            .iter()
            .map(|form| fold(form.as_ref(), model))
            .collect();
        let mut limits = Vec::new();
        while let rest @ [word, ..] = &words[limits.len()..] {
            let mut phrases = self.phrases.get(word).into_iter().flatten();
            match phrases.find(|phrase| {
                phrase
                    .iter()
                    .map(|own| &own.0)
                    .eq(rest.iter().take(phrase.len()))
            }) {
                Some(phrase) => {
                    limits.extend(phrase.iter().map(|own| Some(std::slice::from_ref(&own.1))))
                }
                None => limits.push(self.words.get(word).map(Vec::as_slice)),
            }
        }
        limits
    }

    pub fn pairs(&self, tags: &TagSet) -> PairRules {
        let fits = |pattern: &Pattern| {
            tags.iter()
                .map(|(_, tag)| pattern.fits(&tag.upos, &tag.feats))
                .collect()
        };
        PairRules(
            self.pairs
                .iter()
                .map(|(first, second, score)| (fits(first), fits(second), *score))
                .collect(),
        )
    }
}

/// The rules for pairs of tags, with the tags that each side fits.
#[derive(Default)]
pub(super) struct PairRules(Vec<(Vec<bool>, Vec<bool>, f32)>);

impl PairRules {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn score(&self, last: TagId, next: TagId) -> f32 {
        let fits = |tags: &[bool], tag: TagId| tags.get(tag.index()) == Some(&true);
        self.0
            .iter()
            .filter(|rule| fits(&rule.0, last) && fits(&rule.1, next))
            .map(|rule| rule.2)
            .sum()
    }
}

/// An engine's transitions with the user's rules added.
pub(super) struct WithRules<'a, T>(pub &'a T, pub &'a PairRules);

impl<T: Transitions> Transitions for WithRules<'_, T> {
    const TRIGRAMS: bool = T::TRIGRAMS;
    type History = (T::History, Option<TagId>);

    fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> Self::History {
        (self.0.history(second_last, last), last.map(|node| node.tag))
    }

    fn score(&self, (history, last): Self::History, next: Option<&Node>) -> f32 {
        self.0.score(history, next)
            + last
                .zip(next)
                .map_or(0.0, |(last, next)| self.1.score(last, next.tag))
    }
}
