//! The last resort for a word that is in neither the dictionary nor the corpus: finding a standard
//! word of which it is a stretched, obsolete or misspelled form.

use super::{Lexicon, WordType, word_key};
use crate::base::orthography::{Capitals, corrections, modernized, unstretched};
use crate::dictionary::{Dictionary, Entries};

// Stricter limits correct fewer misspellings, but also mistake fewer new words for misspellings.
// They were checked on the words of the dev files and GICRYA that are not in the dictionaries.
/// The minimum length in letters of a word that is corrected. A short word is one edit away from
/// too many others.
const MIN_CORRECTED_LENGTH: usize = 6;
/// The minimum corpus frequency of the corrected word's lemma.
const MIN_LEMMA_COUNT: u32 = 3;
/// If the typed word occurs in plain text, that lemma must be this many times as frequent.
const MIN_FREQUENCY_RATIO: u32 = 6;

impl Lexicon {
    /// The dictionary word of which this word is a nonstandard spelling. `entries` is a scratch
    /// buffer.
    pub(super) fn standard_spelling(
        &self,
        dictionary: &Dictionary,
        word: &WordType,
        entries: &mut Entries,
    ) -> Option<String> {
        let orthography = dictionary.orthography();
        let modern = modernized(&word.lower, &orthography.obsolete);
        let typed = modern.as_deref().unwrap_or(&word.lower);
        let mut reliable = modern.iter().cloned().chain(unstretched(typed));
        let is_listed = |spelling: &String| {
            dictionary.look_up(spelling, entries);
            entries.found_by().is_some()
        };
        if let Some(spelling) = reliable.find(is_listed) {
            return Some(spelling);
        }
        if orthography.misspellings.is_empty() || !self.may_be_misspelled(word) {
            return None;
        }
        let counted = corrections(
            typed,
            &orthography.misspellings,
            dictionary.known_start(typed),
        )
        .into_iter()
        .map(|spelling| (self.lemma_count(dictionary, &spelling, entries), spelling));
        let (count, spelling) = counted.max()?;
        let needed = MIN_LEMMA_COUNT.max(MIN_FREQUENCY_RATIO.saturating_mul(self.text_count(word)));
        (count >= needed).then_some(spelling)
    }

    fn text_count(&self, word: &WordType) -> u32 {
        let text = self.text.as_ref();
        text.map_or(0, |text| text.word_count(word.key))
    }

    /// A capitalized word may be a name. Models that are not tied learned from edited text, where a
    /// word that occurs several times is probably spelled correctly.
    fn may_be_misspelled(&self, word: &WordType) -> bool {
        let is_in_text = !self.is_tied() && self.text_count(word) > 0;
        word.shape.letters >= MIN_CORRECTED_LENGTH
            && word.shape.capitals == Capitals::None
            && !is_in_text
    }

    /// The corpus frequency of a spelling's most frequent lemma. Proper names are ignored.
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
