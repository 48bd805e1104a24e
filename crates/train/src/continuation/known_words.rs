//! Recovers the words that the parent has precomputed, or lists as homographs.
//!
//! Those tables hold only the hashes of their words. So the dictionary's forms and the corpus's
//! lemmas are tried against them, which finds nearly all the words of running text.

use std::cmp::Reverse;

use flexia_core::lexicon::{Place, word_key};
use flexia_core::model::{Model, form_key};
use rustc_hash::FxHashMap;

use crate::text::TrainingText;

/// Longer forms are seldom frequent, and trying them would take most of the time.
const MAX_FORM_LENGTH: usize = 11;

/// The words of the batch and, if `searches` is set, those of the parent's tables. The most
/// frequent comes first.
pub(super) fn collect(parent: &Model, text: &TrainingText, searches: bool) -> Vec<(String, Place)> {
    let mut counts = FxHashMap::<(String, Place), u32>::default();
    let mut batch = FxHashMap::<_, u32>::default();
    for token in &text.tokens {
        *batch.entry((text.form(token), token.place)).or_default() += 1;
    }
    if searches {
        each_stored_word(parent, |form, place, count| {
            counts.insert((form.into(), place), count);
        });
    }
    for ((form, place), count) in batch {
        let total = counts.entry((form.into(), place)).or_default();
        *total = total.saturating_add(count);
    }
    let mut words = Vec::from_iter(counts);
    words.sort_unstable_by(|((a, here), first), ((b, there), second)| {
        (Reverse(first), a, *here as u8).cmp(&(Reverse(second), b, *there as u8))
    });
    words.into_iter().map(|(word, _)| word).collect()
}

/// Calls `each` with a form, its place and its count in the parent's corpus.
fn each_stored_word(parent: &Model, mut each: impl FnMut(&str, Place, u32)) {
    let (parts, lexicon) = (parent.parts(), parent.lexicon());
    let is_stored = |form: &str, place| {
        let key = form_key(form, place);
        let homographs = parts.homographs.as_ref();
        parts.precomputed.get(form, key).is_some()
            || homographs.is_some_and(|own| !own.readings.get(key).is_empty())
    };
    let mut try_spellings = |lower: &str| {
        let seen = lexicon.corpus.words.get(word_key(lower));
        if seen.is_empty() && !is_stored(lower, Place::Inner) {
            return;
        }
        let count = seen
            .iter()
            .fold(0_u32, |sum, own| sum.saturating_add(own.count));
        let orthography = lexicon.orthography();
        for lower in [lower, &orthography.without_marks(lower)] {
            for form in [lower, &orthography.writing.capitalized(lower)] {
                for place in [Place::Inner, Place::Start] {
                    if is_stored(form, place) {
                        each(form, place, count);
                    }
                }
            }
        }
    };
    if let Some(dictionary) = &lexicon.dictionary {
        let letters = dictionary.letters();
        let letters: Vec<_> = letters.chars().filter(|own| own.is_alphabetic()).collect();
        dictionary.each_form(&letters, MAX_FORM_LENGTH, &mut try_spellings);
    }
    let spellings = &lexicon.corpus.spellings;
    for row in 0..spellings.len() {
        try_spellings(&lexicon.orthography().normalized(spellings.get(row)));
    }
}
