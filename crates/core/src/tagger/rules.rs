//! The user's rules: tags of words and phrases, and tags after tags.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;

use super::word_pattern::WordPattern;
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
    form: Option<String>,
    pattern: Option<Spanned<String>>,
    tags: Spanned<Vec<Spanned<Pattern>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PhraseRule {
    words: Option<String>,
    /// An expression for each word, apart by spaces.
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

/// Words that stand together, and a pattern for the tag of each.
#[derive(Debug)]
struct Phrase<W> {
    words: Vec<W>,
    tags: Vec<Pattern>,
}

impl<W> Phrase<W> {
    /// Keeps a list in order of length, and phrases of one length in the file's order.
    fn insert_into(self, phrases: &mut Vec<Self>) {
        let place = phrases.partition_point(|other| other.words.len() >= self.words.len());
        phrases.insert(place, self);
    }

    fn starts<S>(&self, text: &[S], matches: impl Fn(&W, &S) -> bool) -> bool {
        let mut pairs = self.words.iter().zip(text);
        self.words.len() <= text.len() && pairs.all(|(own, word)| matches(own, word))
    }
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    words: FxHashMap<String, Vec<Pattern>>,
    /// In the file's order.
    word_patterns: Vec<(WordPattern, Vec<Pattern>)>,
    /// By their first word, the longest first.
    phrases: FxHashMap<String, Vec<Phrase<String>>>,
    /// The longest first.
    phrase_patterns: Vec<Phrase<WordPattern>>,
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
        let compiled = |expression: &str, source: &Spanned<String>| {
            WordPattern::new(expression).map_err(|cause| fault(source.span(), cause))
        };
        let not_one_key = |key: &str, pattern: &Option<Spanned<String>>, tags: &Spanned<_>| {
            let (span, found) = match pattern {
                Some(pattern) => (pattern.span(), "both"),
                None => (tags.span(), "neither"),
            };
            fault(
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
                return Err(fault(tags.span(), "a word needs at least one tag".into()));
            }
            match (form, pattern) {
                (Some(form), None) => {
                    let listed = rules.words.entry(fold(form, model)).or_default();
                    listed.extend(all_checked(tags)?);
                }
                (None, Some(pattern)) => {
                    let pattern = compiled(pattern.get_ref(), pattern)?;
                    rules.word_patterns.push((pattern, all_checked(tags)?));
                }
                _ => return Err(not_one_key("form", pattern, tags)),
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
                    return Err(fault(tags.span(), cause));
                }
                all_checked(tags)
            };
            match (words, pattern) {
                (Some(words), None) => {
                    let words = words.split_whitespace().map(|word| fold(word, model));
                    let words: Vec<_> = words.collect();
                    let tags = tags_for(words.len())?;
                    let phrases = rules.phrases.entry(words[0].clone()).or_default();
                    Phrase { words, tags }.insert_into(phrases);
                }
                (None, Some(pattern)) => {
                    let expressions = pattern.get_ref().split_whitespace();
                    let words = expressions.map(|expression| compiled(expression, pattern));
                    let words = words.collect::<Result<Vec<_>>>()?;
                    let tags = tags_for(words.len())?;
                    Phrase { words, tags }.insert_into(&mut rules.phrase_patterns);
                }
                _ => return Err(not_one_key("words", pattern, tags)),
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
        let has_forms = !self.words.is_empty() || !self.phrases.is_empty();
        if !has_forms && self.word_patterns.is_empty() && self.phrase_patterns.is_empty() {
            return Vec::new();
        }
        let folded: Vec<_> = forms
            .iter()
            .map(|form| fold(form.as_ref(), model))
            .collect();
        let mut limits = Vec::new();
        while limits.len() < forms.len() {
            let (forms, folded) = (&forms[limits.len()..], &folded[limits.len()..]);
            match self.phrase_tags(forms, folded) {
                [] => limits.push(self.word_tags(forms[0].as_ref(), &folded[0])),
                tags => limits.extend(tags.chunks(1).map(Some)),
            }
        }
        limits
    }

    /// The tags of the longest phrase that starts some words, or none. Listed words win a tie.
    fn phrase_tags<S: AsRef<str>>(&self, forms: &[S], folded: &[String]) -> &[Pattern] {
        let mut listed = self.phrases.get(&folded[0]).into_iter().flatten();
        let listed = listed.find(|phrase| phrase.starts(folded, String::eq));
        let listed = listed.map_or(&[][..], |phrase| &phrase.tags);
        self.phrase_patterns
            .iter()
            .take_while(|phrase| phrase.words.len() > listed.len())
            .find(|phrase| phrase.starts(forms, |own, form| own.matches(form.as_ref())))
            .map_or(listed, |phrase| &phrase.tags)
    }

    /// The tags that are listed for a form, or else for the first pattern that matches it.
    fn word_tags(&self, form: &str, folded: &str) -> Option<&[Pattern]> {
        let matched = || {
            let mut rules = self.word_patterns.iter();
            rules.find_map(|(pattern, tags)| pattern.matches(form).then_some(tags))
        };
        self.words.get(folded).or_else(matched).map(Vec::as_slice)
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
