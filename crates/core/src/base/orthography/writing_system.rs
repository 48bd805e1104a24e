//! The rules that differ between languages with the same letters: how capitals map to lower case,
//! and which combining accents and joiners are part of a word's spelling.
//!
//! Training infers them from the forms and lemmas of the corpus, and `dict build` from those of the
//! word list. The default suits Russian and Bulgarian, and applies to all files of format versions
//! 1 and 2.

use serde::{Deserialize, Serialize};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::letters::{is_capital, is_letter, is_small_cyrillic, lower, push_lower, upper};

/// The grave and acute accents. They remain after NFC only on letters that have no precomposed
/// form, where they may mark stress (Russian) or tone (Yoruba).
pub(super) const ACCENTS: [char; 2] = ['\u{300}', '\u{301}'];
/// The zero-width non-joiner, the zero-width joiner and the combining grapheme joiner.
const JOINERS: [char; 3] = [ZWNJ, '\u{200d}', '\u{34f}'];
pub(crate) const ZWNJ: char = '\u{200c}';
const CYRILLIC_VOWELS: &str = "аеёиоуъыэюяєіїѣ";
/// A rule is adopted only if at least one distinct word in this many supports it. Rarer evidence
/// is usually a foreign name or a copying error.
const MAX_WORDS_PER_EXAMPLE: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct WritingSystem {
    /// Whether `I` pairs with `ı` and `İ` with `i`, as in Turkish and Azerbaijani.
    #[serde(rename = "dotless_i")]
    dotless_i: bool,
    /// Whether `Σ` becomes `ς` at the end of a word, as in Greek.
    #[serde(rename = "final_sigma")]
    final_sigma: bool,
    /// The accents and joiners that are not removed before look-up, in code point order.
    #[serde(rename = "keep")]
    kept: Vec<char>,
}

impl WritingSystem {
    pub(super) const DEFAULT: Self = Self {
        dotless_i: false,
        final_sigma: false,
        kept: Vec::new(),
    };

    /// Infers the rules from distinct pairs of a form and its lemma.
    pub fn infer<'a>(words: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut votes = SpellingVotes::default();
        for (form, lemma) in words.filter(|(form, _)| form.chars().any(is_letter)) {
            votes.words += 1;
            if is_small_cyrillic(form) && is_small_cyrillic(lemma) {
                continue;
            } else if is_nfc(form) && is_nfc(lemma) {
                votes.add(form, lemma);
            } else {
                let [form, lemma] = [form, lemma].map(|word| String::from_iter(word.nfc()));
                votes.add(&form, &lemma);
            }
        }
        let mut kept = Vec::new();
        if votes.accents.wins(votes.words) {
            kept.extend(ACCENTS);
        }
        let joiners = JOINERS.into_iter().zip(&votes.joiners);
        kept.extend(joiners.filter_map(|(joiner, own)| own.wins(votes.words).then_some(joiner)));
        kept.sort_unstable();
        Self {
            dotless_i: votes.dotless_i.wins(votes.words),
            final_sigma: votes.final_sigma.wins(votes.words),
            kept,
        }
    }

    /// Adopts every rule of `other` as well.
    pub fn include(&mut self, other: &Self) {
        self.dotless_i |= other.dotless_i;
        self.final_sigma |= other.final_sigma;
        self.kept.extend(&other.kept);
        self.kept.sort_unstable();
        self.kept.dedup();
    }

    #[inline]
    pub fn is_default(&self) -> bool {
        !self.dotless_i && !self.final_sigma && self.kept.is_empty()
    }

    pub(super) fn keeps(&self, character: char) -> bool {
        self.kept.contains(&character)
    }

    /// Lower-cases a letter without regard to its position in the word.
    #[inline]
    pub(crate) fn lower(&self, letter: char) -> char {
        match letter {
            'I' if self.dotless_i => 'ı',
            _ => lower(letter),
        }
    }

    #[inline]
    pub fn upper(&self, letter: char) -> char {
        match letter {
            'i' if self.dotless_i => 'İ',
            _ => upper(letter),
        }
    }

    /// The text in lower case. It has exactly one character for each of the original.
    #[inline]
    pub(crate) fn lower_chars(&self, text: &str) -> impl Iterator<Item = char> {
        text.char_indices().map(move |(at, letter)| match letter {
            'Σ' if self.final_sigma && ends_word(text, at, letter) => 'ς',
            _ => self.lower(letter),
        })
    }

    /// Appends the text in lower case.
    #[inline]
    pub(crate) fn push_lower(&self, text: &str, out: &mut String) {
        if self.dotless_i || self.final_sigma {
            out.extend(self.lower_chars(text));
        } else {
            push_lower(text, out);
        }
    }

    /// A word with its first letter in upper case.
    pub fn capitalized(&self, word: &str) -> String {
        let mut letters = word.chars();
        let first = letters.next().map(|first| self.upper(first));
        first.into_iter().chain(letters).collect()
    }

    pub fn lowered(&self, text: &str) -> String {
        let mut lowered = String::with_capacity(text.len());
        self.push_lower(text, &mut lowered);
        lowered
    }
}

/// Whether the letter at a byte offset is the last of several. A letter before an apostrophe is
/// not, because the rest of its word is elided.
fn ends_word(text: &str, at: usize, letter: char) -> bool {
    let continues = |next| is_letter(next) || matches!(next, '\'' | '’');
    text[..at].ends_with(is_letter) && !text[at + letter.len_utf8()..].starts_with(continues)
}

/// The numbers of words that support a rule and that contradict it.
#[derive(Default)]
struct RuleVotes {
    supporting: usize,
    contradicting: usize,
}

impl RuleVotes {
    fn add(&mut self, supports: bool) {
        self.supporting += usize::from(supports);
        self.contradicting += usize::from(!supports);
    }

    fn wins(&self, words: usize) -> bool {
        self.supporting > self.contradicting && self.supporting * MAX_WORDS_PER_EXAMPLE >= words
    }
}

#[derive(Default)]
struct SpellingVotes {
    words: usize,
    dotless_i: RuleVotes,
    final_sigma: RuleVotes,
    accents: RuleVotes,
    joiners: [RuleVotes; JOINERS.len()],
}

impl SpellingVotes {
    fn add(&mut self, form: &str, lemma: &str) {
        let either_has = |test: &dyn Fn(&str) -> bool| test(form) || test(lemma);
        if either_has(&|word| word.contains(['ı', 'İ'])) {
            self.dotless_i.add(true);
        } else if matches!(
            form.chars().zip(lemma.chars()).next(),
            Some(('I', 'i') | ('i', 'I'))
        ) {
            self.dotless_i.add(false);
        }
        if either_has(&|word| word.ends_with(['ς', 'σ']) && word.chars().nth(1).is_some()) {
            self.final_sigma
                .add(either_has(&|word| word.ends_with('ς')));
        }
        if either_has(&|word| word.contains(ACCENTS)) {
            self.accents.add(has_spelling_accent(lemma));
        }
        for (joiner, votes) in JOINERS.into_iter().zip(&mut self.joiners) {
            if either_has(&|word| word.contains(joiner)) {
                votes.add(!lemma_drops(joiner, form, lemma));
            }
        }
    }
}

/// Whether a lemma has an accent that is no stress mark. An accent on a Cyrillic vowel marks
/// stress, which ordinary text omits even where a treebank copies it into the lemma.
fn has_spelling_accent(lemma: &str) -> bool {
    let mut pairs = lemma.chars().zip(lemma.chars().skip(1));
    pairs.any(|(base, mark)| ACCENTS.contains(&mark) && !CYRILLIC_VOWELS.contains(lower(base)))
}

/// Whether the lemma omits a joiner that the form has inside the stem or at its edge. A joiner
/// that only attaches an affix, as in the Persian plural, is not expected in the lemma.
fn lemma_drops(joiner: char, form: &str, lemma: &str) -> bool {
    if lemma.contains(joiner) {
        return false;
    }
    let Some((before, after)) = form.split_once(joiner) else {
        return false;
    };
    let neighbours = before.chars().next_back().zip(after.chars().next());
    neighbours.is_none_or(|(left, right)| {
        let is_same = |own: char, other| own == other || (is_capital(own) && lower(own) == other);
        let mut pairs = lemma.chars().zip(lemma.chars().skip(1));
        pairs.any(|pair| is_same(left, pair.0) && is_same(right, pair.1))
    })
}
