//! The user's rules, which restrict the tags of words and phrases, and adjust the scores of
//! adjacent pairs of tags.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;

use super::phrase_patterns::PhrasePatterns;
use super::word_pattern::{MatchCache, WordPatterns, WordPatternsBuilder};
use crate::base::tag::{Pattern, TagId};
use crate::base::{Error, Result};
use crate::decode::{Node, Transitions};
use crate::lexicon::TagSet;
use crate::model::Model;

/// The penalty for a forbidden pair. It outweighs all other scores of a sentence, but is finite, so
/// that the path with the fewest violations wins if every path has some.
const FORBIDDEN: f32 = -1000.0;
/// Large enough to decide a close case, but not to overturn a clear one.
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
    form: Option<String>,
    pattern: Option<Spanned<String>>,
    tags: Spanned<Vec<Spanned<Pattern>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PhraseRule {
    words: Option<String>,
    /// A regular expression for each word, separated by spaces.
    pattern: Option<Spanned<String>>,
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

/// A phrase that is given by its words, with a pattern for the tag of each.
#[derive(Debug)]
struct Phrase {
    words: Vec<String>,
    tags: Vec<Pattern>,
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    words: FxHashMap<String, Vec<Pattern>>,
    /// Indexed by their first word. The longest come first, and equally long ones in file order.
    phrases: FxHashMap<String, Vec<Phrase>>,
    /// The regular expressions of all rules. Those of the word rules come first, in file order.
    expressions: Option<WordPatterns>,
    /// The tags of the word rules, indexed by the number of their expression.
    pattern_tags: Vec<Vec<Pattern>>,
    phrase_patterns: PhrasePatterns,
    pairs: Vec<(Pattern, Pattern, f32)>,
}

/// Normalizes a form, so that the user's words can be compared with those of the text.
pub(super) fn fold(form: &str, model: &Model) -> String {
    let orthography = model.lexicon().orthography();
    let clean = orthography.cleaned(form);
    let letters = orthography.writing.lower_chars(&clean);
    letters.map(|letter| orthography.unmarked(letter)).collect()
}

impl Rules {
    pub fn parse(text: &str, name: &str, model: &Model) -> Result<Self> {
        let file: RulesFile = crate::io::parse_toml(text, name)?;
        let error_at = |span: std::ops::Range<usize>, cause: String| {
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
                .ok_or_else(|| error_at(pattern.span(), cause()))
        };
        let all_checked = |patterns: &Spanned<Vec<_>>| {
            patterns
                .get_ref()
                .iter()
                .map(checked)
                .collect::<Result<Vec<_>>>()
        };
        let mut expressions = WordPatternsBuilder::default();
        let mut add_expression = |expression: &str, source: &Spanned<String>| {
            expressions
                .add(expression)
                .map_err(|cause| error_at(source.span(), cause))
        };
        let needs_one_key = |key: &str, pattern: &Option<Spanned<String>>, tags: &Spanned<_>| {
            let (span, found) = match pattern {
                Some(pattern) => (pattern.span(), "both"),
                None => (tags.span(), "neither"),
            };
            error_at(
                span,
                format!("expected `{key}` or `pattern`, found {found}"),
            )
        };
        let mut rules = Self::default();
        for WordRule {
            form,
            pattern,
            tags,
        } in &file.word
        {
            if tags.get_ref().is_empty() {
                return Err(error_at(
                    tags.span(),
                    "a word rule needs at least one tag".into(),
                ));
            }
            match (form, pattern) {
                (Some(form), None) => {
                    let listed = rules.words.entry(fold(form, model)).or_default();
                    listed.extend(all_checked(tags)?);
                }
                (None, Some(pattern)) => {
                    let number = add_expression(pattern.get_ref(), pattern)?;
                    let tags = all_checked(tags)?;
                    // If an earlier rule has the same expression, that rule wins.
                    if number as usize == rules.pattern_tags.len() {
                        rules.pattern_tags.push(tags);
                    }
                }
                _ => return Err(needs_one_key("form", pattern, tags)),
            }
        }
        for PhraseRule {
            words,
            pattern,
            tags,
        } in &file.phrase
        {
            let tags_for = |expected: usize| {
                let found = tags.get_ref().len();
                if expected == 0 || expected != found {
                    let cause =
                        format!("expected a tag for each of {expected} words, found {found}");
                    return Err(error_at(tags.span(), cause));
                }
                all_checked(tags)
            };
            match (words, pattern) {
                (Some(words), None) => {
                    let words = words.split_whitespace().map(|word| fold(word, model));
                    let words: Vec<_> = words.collect();
                    let tags = tags_for(words.len())?;
                    let phrases = rules.phrases.entry(words[0].clone()).or_default();
                    let place = phrases.partition_point(|other| other.words.len() >= words.len());
                    phrases.insert(place, Phrase { words, tags });
                }
                (None, Some(pattern)) => {
                    let words = pattern.get_ref().split_whitespace();
                    let words = words.map(|expression| add_expression(expression, pattern));
                    let words = words.collect::<Result<Vec<_>>>()?;
                    let tags = tags_for(words.len())?;
                    rules.phrase_patterns.insert(&words, tags);
                }
                _ => return Err(needs_one_key("words", pattern, tags)),
            }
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
                return Err(error_at(
                    weight.span(),
                    "a weight must be from 0 to 100, and is allowed only with favour or disfavour"
                        .into(),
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
        rules.expressions = expressions
            .build()
            .map_err(|cause| Error::input(name, cause))?;
        Ok(rules)
    }

    /// For each word that a rule applies to, the patterns of which its tag must fit at least one.
    /// A phrase overrides the rules for its words. The list may be empty if no rule applies.
    pub fn limits<S: AsRef<str>>(
        &self,
        forms: &[S],
        model: &Model,
        cache: &mut MatchCache,
    ) -> Vec<Option<&[Pattern]>> {
        let mut folded = Vec::new();
        if !self.words.is_empty() || !self.phrases.is_empty() {
            folded.extend(forms.iter().map(|form| fold(form.as_ref(), model)));
        }
        let matches = match &self.expressions {
            Some(expressions) => cache.matches(expressions, forms),
            None => Vec::new(),
        };
        let mut limits = Vec::new();
        while limits.len() < folded.len().max(matches.len()) {
            let folded = folded.get(limits.len()..).unwrap_or_default();
            let matches = matches.get(limits.len()..).unwrap_or_default();
            match self.phrase_tags(folded, matches) {
                [] => limits.push(self.word_tags(folded, matches)),
                tags => limits.extend(tags.chunks(1).map(Some)),
            }
        }
        limits
    }

    /// The tags of the longest phrase that starts at the first word, or none. A phrase that is
    /// given by its words wins over an equally long pattern.
    fn phrase_tags(&self, folded: &[String], matches: &[&[u32]]) -> &[Pattern] {
        let phrases = folded.first().and_then(|first| self.phrases.get(first));
        let mut phrases = phrases.into_iter().flatten();
        let listed = phrases.find(|phrase| folded.starts_with(&phrase.words));
        let listed = listed.map_or(&[][..], |phrase| &phrase.tags);
        let matched = self.phrase_patterns.longest(matches);
        if matched.len() > listed.len() {
            matched
        } else {
            listed
        }
    }

    /// The tags that are listed for the first word, or else those of the first matching pattern.
    fn word_tags(&self, folded: &[String], matches: &[&[u32]]) -> Option<&[Pattern]> {
        let listed = folded.first().and_then(|form| self.words.get(form));
        let matched = || self.pattern_tags.get(*matches.first()?.first()? as usize);
        listed.or_else(matched).map(Vec::as_slice)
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

/// The pair rules. Each has a flag for every tag that fits its first pattern, the same for its
/// second pattern, and its score.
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
