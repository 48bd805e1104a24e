//! The last resort for a word that neither the dictionary nor the corpus has: a standard word that
//! it may be a stretched, old or slipped spelling of.

use super::{Lexicon, WordType, word_key};
use crate::base::orthography::{Capitals, modernized, unstretched, without_slip};
use crate::dictionary::{Dictionary, Entries};

// Stricter limits correct fewer slips, and mistake fewer new words for slips. They were checked
// on the words of the dev files and GICRYA that the dictionaries lack.
/// The letters that a word must have for a slip to be undone. Short words have too many neighbours.
const MIN_SLIPPED_WORD_LENGTH: usize = 6;
/// How often the corpus must have had the lemma of the standard word.
const MIN_LEMMA_COUNT: u32 = 3;

impl Lexicon {
    /// The word of the dictionary that stands for this one. `entries` is memory to reuse.
    pub(super) fn standard_spelling(
        &self,
        dictionary: &Dictionary,
        word: &WordType,
        entries: &mut Entries,
    ) -> Option<String> {
        let orthography = dictionary.orthography();
        let modern = modernized(&word.lower, &orthography.obsolete);
        let typed = modern.as_deref().unwrap_or(&word.lower);
        let mut sure = modern.iter().cloned().chain(unstretched(typed));
        let is_listed = |spelling: &String| {
            dictionary.look_up(spelling, entries);
            entries.found_by().is_some()
        };
        if let Some(spelling) = sure.find(is_listed) {
            return Some(spelling);
        }
        if orthography.slips.is_empty() || !self.may_have_slip(word) {
            return None;
        }
        let counted = without_slip(typed, &orthography.slips, dictionary.known_start(typed))
            .into_iter()
            .map(|spelling| (self.lemma_count(dictionary, &spelling, entries), spelling));
        let (count, spelling) = counted.max()?;
        (count >= MIN_LEMMA_COUNT).then_some(spelling)
    }

    /// A capital may mark a name, and what edited text has several times is a word of its own.
    fn may_have_slip(&self, word: &WordType) -> bool {
        let is_in_text = self
            .text
            .as_ref()
            .is_some_and(|text| text.word_count(word.key) > 0);
        word.shape.letters >= MIN_SLIPPED_WORD_LENGTH
            && word.shape.capitals == Capitals::None
            && !is_in_text
    }

    /// How often the corpus had the commonest lemma of a spelling. Names do not count.
    fn lemma_count(&self, dictionary: &Dictionary, spelling: &str, entries: &mut Entries) -> u32 {
        dictionary.look_up(spelling, entries);
        let common_words = entries
            .iter()
            .filter(|entry| !dictionary.is_name(entries, entry));
        let count = |lemma| {
            let uses = self.corpus.lemmas.get(word_key(&self.bare_lemma(lemma)));
            uses.iter()
                .fold(0_u32, |sum, seen| sum.saturating_add(seen.count))
        };
        common_words
            .map(|entry| count(entries.lemma(entry)))
            .max()
            .unwrap_or(0)
    }
}
