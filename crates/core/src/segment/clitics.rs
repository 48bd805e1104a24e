//! Rules that take clitics off a token which the treebank lacks, and the features that judge them.
//!
//! A rule replaces an affix of the token by clitics, and by the letters that their host lost to
//! them. In Spanish, `ándolo` becomes `ando` and `lo`. All text here is folded.

use bytemuck::{Pod, Zeroable};

use super::classifier::{IsWord, feature, magnitude};
use super::pretokens::leading_letters;
use super::prior::SLIGHTLY_UNLIKELY;
use super::word_keys::folded_key;
use crate::store::format::segment_features::{CliticTemplate, SegmenterWordKey};
use crate::store::{Index, Key, Keyed, Strings, stored};

// Lengths are in characters. They were checked on folds of the Italian and Tamil train files, and
// not tuned.

/// No rule has a longer affix, which bounds the look-ups for a token.
const MAX_AFFIX_LENGTH: usize = 24;
/// A rule leaves at least this much of the token.
const MIN_STEM_LENGTH: usize = 2;
/// The letters next to an affix that features see.
const CONTEXT_LETTERS: usize = 4;
/// Longer hosts and affixes share one feature value.
const MAX_COUNTED_LENGTH: usize = 6;
const LARGEST_MAGNITUDE: u64 = 5;

/// Where clitics stand. The numbers are feature values in model files.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CliticSide {
    Before = 0,
    After = 1,
}

impl CliticSide {
    /// The letters of a text from this side on.
    fn letters(self, text: &str) -> impl Iterator<Item = char> {
        let mut letters = text.chars();
        std::iter::from_fn(move || match self {
            Self::Before => letters.next(),
            Self::After => letters.next_back(),
        })
    }

    /// A text less so many bytes on this side.
    fn strip(self, text: &str, bytes: usize) -> &str {
        match self {
            Self::Before => &text[bytes..],
            Self::After => &text[..text.len() - bytes],
        }
    }

    /// A text less its letter on this side.
    pub fn clip(self, text: &str) -> &str {
        self.strip(text, self.letters(text).next().map_or(0, char::len_utf8))
    }

    /// The key of each affix that a form may lose, the shortest first, with the stem that is left.
    pub fn affixes(self, form: &str) -> impl Iterator<Item = (Key, &str)> {
        let most = form.chars().count().saturating_sub(MIN_STEM_LENGTH);
        let letters = self.letters(form).take(most.min(MAX_AFFIX_LENGTH));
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

/// The ways in which a corpus has a form. The numbers are bits in model files.
#[derive(Clone, Copy)]
pub enum Occurrence {
    /// As a token of one word.
    Token = 1,
    /// As the host in a multiword token.
    Host = 2,
    /// As either, with one more letter at its end.
    Clipped = 4,
}

/// One rule for an affix.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct RuleEntry {
    /// Its row of [`CliticRules::rewrites`].
    pub rewrite: u32,
    /// The distinct tokens that follow the rule.
    pub followers: u32,
    /// The other distinct tokens with the affix.
    pub exceptions: u32,
}

#[derive(Clone)]
pub struct CliticRules {
    pub affixes: Keyed<RuleEntry>,
    /// The letters that the host gets back, and then the clitics, all apart by tabs.
    pub rewrites: Strings,
    /// Forms to the bits of their [`Occurrence`]s.
    pub vocabulary: Index,
}
stored!(CliticRules as segmenter {
    affixes: AFFIXES,
    rewrites: REWRITES,
    vocabulary: VOCABULARY,
});

/// What one rule makes of a form.
pub struct CliticSplit<'a> {
    pub host: String,
    /// Apart by tabs.
    pub clitics: &'a str,
    pub features: Vec<Key>,
}

impl CliticRules {
    /// The log-odds that a rule applies where its affix is found.
    pub const PRIOR: f32 = SLIGHTLY_UNLIKELY;

    /// Addresses and hashtags may end like any word.
    pub fn may_apply(token: &str) -> bool {
        !token.contains(['/', '@', '#'])
    }

    pub fn has(&self, key: Key, occurrence: Occurrence) -> bool {
        self.occurrences(key) & occurrence as u64 != 0
    }

    fn occurrences(&self, key: Key) -> u64 {
        self.vocabulary.get(key).unwrap_or(0).into()
    }

    /// The result of each rule that fits a form, which is all or a part of `token`.
    pub fn splits(
        &self,
        side: CliticSide,
        form: &str,
        token: &str,
        is_word: IsWord,
    ) -> Vec<CliticSplit<'_>> {
        use CliticTemplate::*;
        let key = |template: CliticTemplate| template.key().number(side as u64);
        let length = |text: &str| text.chars().take(MAX_COUNTED_LENGTH).count() as u64;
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
                let support = support.map(|count| magnitude(count, LARGEST_MAGNITUDE));
                let affix_length =
                    (form.chars().count() - stem.chars().count()).min(MAX_COUNTED_LENGTH);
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
                        [is_word(form).into(), is_word(&host).into()],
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
