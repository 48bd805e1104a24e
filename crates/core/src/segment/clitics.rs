//! Rules that split clitics off a token that the treebank does not contain, and the features for
//! deciding whether a rule applies.
//!
//! A rule replaces an affix of the token by one or more clitics, and restores any letters of the
//! host word that changed when they were attached. In Spanish, `ándolo` becomes `ando` and `lo`.
//! All text here is [folded](super::folded).

use bytemuck::{Pod, Zeroable};

use super::classifier::{feature, magnitude};
use super::known_words::KnownWords;
use super::pretokens::leading_letters;
use super::prior::SLIGHTLY_UNLIKELY;
use super::word_keys::folded_key;
use crate::store::format::segment_features::{CliticTemplate, SegmenterWordKey};
use crate::store::{Index, Key, Keyed, Strings, stored};

// Lengths are in characters. The values were checked by cross-validation on the Italian and Tamil
// training files, but not tuned.

/// The longest affix that a rule may have. It limits the number of lookups for a token.
const MAX_AFFIX_LENGTH: usize = 24;
/// The minimum length of what remains of the token once the affix is removed.
const MIN_STEM_LENGTH: usize = 2;
/// How many letters next to the affix are used in features.
const CONTEXT_LETTERS: usize = 4;
/// The length features of hosts and affixes are capped at this value.
const LENGTH_FEATURE_CAP: usize = 6;
/// The cap on the [`magnitude`] of a rule's counts.
const MAX_MAGNITUDE: u64 = 5;

/// The side of the host on which clitics attach. Model files use the numbers as feature values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CliticSide {
    Before = 0,
    After = 1,
}

impl CliticSide {
    /// The letters of a text, starting from this side.
    fn letters(self, text: &str) -> impl Iterator<Item = char> {
        let mut letters = text.chars();
        std::iter::from_fn(move || match self {
            Self::Before => letters.next(),
            Self::After => letters.next_back(),
        })
    }

    /// Removes `bytes` bytes from this side of a text.
    fn strip(self, text: &str, bytes: usize) -> &str {
        match self {
            Self::Before => &text[bytes..],
            Self::After => &text[..text.len() - bytes],
        }
    }

    /// Removes one letter from this side of a text.
    pub fn clip(self, text: &str) -> &str {
        self.strip(text, self.letters(text).next().map_or(0, char::len_utf8))
    }

    /// The key of each affix that could be removed from a form, shortest first, with the remaining
    /// stem.
    pub fn affixes(self, form: &str) -> impl Iterator<Item = (Key, &str)> {
        let max_length = form.chars().count().saturating_sub(MIN_STEM_LENGTH);
        let letters = self.letters(form).take(max_length.min(MAX_AFFIX_LENGTH));
        let kind = match self {
            Self::Before => SegmenterWordKey::Proclitics,
            Self::After => SegmenterWordKey::Enclitics,
        };
        letters.scan((kind.key(), form), move |(key, stem), letter| {
            *key = key.number(letter.into());
            *stem = self.strip(stem, letter.len_utf8());
            Some((*key, *stem))
        })
    }
}

/// The ways in which a form can occur in the corpus. Model files store the numbers as bit flags.
#[derive(Clone, Copy)]
pub enum Occurrence {
    /// As a single-word token.
    Token = 1,
    /// As the host in a multiword token.
    Host = 2,
    /// As a token or a host with its last letter removed.
    Clipped = 4,
}

/// One rule for an affix.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct RuleEntry {
    /// The rule's index in [`CliticRules::rewrites`].
    pub rewrite: u32,
    /// The number of distinct tokens that follow the rule.
    pub followers: u32,
    /// The number of distinct tokens that have the affix but do not follow the rule.
    pub exceptions: u32,
}

#[derive(Clone)]
pub struct CliticRules {
    pub affixes: Keyed<RuleEntry>,
    /// For each rule, the letters to restore to the host and then the clitics, separated by tabs.
    pub rewrites: Strings,
    /// Maps each form to its [`Occurrence`] flags.
    pub vocabulary: Index,
}
stored!(CliticRules as segmenter {
    affixes: AFFIXES,
    rewrites: REWRITES,
    vocabulary: VOCABULARY,
});

/// The result of applying one rule to a form.
pub struct CliticSplit<'a> {
    pub host: String,
    /// The clitics, separated by tabs.
    pub clitics: &'a str,
    pub features: Vec<Key>,
}

impl CliticRules {
    /// The prior log-odds that a rule applies to a token that has its affix.
    pub const PRIOR: f32 = SLIGHTLY_UNLIKELY;

    /// Excludes addresses and hashtags, whose endings may look like clitics by accident.
    pub fn may_apply(token: &str) -> bool {
        !token.contains(['/', '@', '#'])
    }

    pub fn has(&self, key: Key, occurrence: Occurrence) -> bool {
        self.occurrences(key) & occurrence as u64 != 0
    }

    fn occurrences(&self, key: Key) -> u64 {
        self.vocabulary.get(key).unwrap_or(0).into()
    }

    /// Applies each rule that matches `form`, which is the whole of `token` or a part of it.
    pub fn splits(
        &self,
        side: CliticSide,
        form: &str,
        token: &str,
        words: &dyn KnownWords,
    ) -> Vec<CliticSplit<'_>> {
        use CliticTemplate::*;
        let key = |template: CliticTemplate| template.key().number(side as u64);
        let length = |text: &str| text.chars().take(LENGTH_FEATURE_CAP).count() as u64;
        let has_rules = |&(affix, _): &(Key, &str)| !self.affixes.get(affix).is_empty();
        let affixes: Vec<_> = side.affixes(form).filter(has_rules).collect();
        let mut splits = Vec::new();
        for (index, &(affix, stem)) in affixes.iter().enumerate() {
            for rule in self.affixes.get(affix) {
                let rewrite = self.rewrites.get(rule.rewrite as usize);
                let (restored, clitics) = rewrite.split_once('\t').unwrap_or_default();
                let (host, nearest) = match side {
                    CliticSide::Before => ([restored, stem].concat(), clitics.rsplit('\t').next()),
                    CliticSide::After => ([stem, restored].concat(), clitics.split('\t').next()),
                };
                let support = [rule.followers, rule.exceptions];
                let support = support.map(|count| magnitude(count, MAX_MAGNITUDE));
                let affix_length =
                    (form.chars().count() - stem.chars().count()).min(LENGTH_FEATURE_CAP);
                let is_longest = index + 1 == affixes.len();
                let in_corpus = [&host, CliticSide::After.clip(&host)]
                    .map(|form| self.occurrences(folded_key(form)));
                let rule = key(Rule).number(affix.0).text(rewrite);
                let clitic = key(Clitic).text(nearest.unwrap_or_default());
                let mut features = vec![
                    feature(key(Shape), [leading_letters(token).1 as u64]),
                    feature(key(Support), support),
                    feature(key(Affix), [affix_length as u64, is_longest.into()]),
                    feature(key(HostInCorpus), in_corpus),
                    feature(key(HostLength), [length(&host)]),
                    feature(
                        key(Dictionary),
                        [words.has(form).into(), words.has(&host).into()],
                    ),
                    rule,
                    clitic,
                ];
                for (start, text) in [(rule, stem), (clitic, &host), (key(HostEdge), &host)] {
                    features.extend(start.prefixes(side.letters(text).take(CONTEXT_LETTERS)));
                }
                splits.push(CliticSplit {
                    host,
                    clitics,
                    features,
                });
            }
        }
        splits
    }
}
