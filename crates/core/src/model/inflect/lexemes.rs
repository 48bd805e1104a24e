//! Generates the full paradigms of a lemma, from the dictionary or by guessing.

use crate::dictionary::{Dictionary, Entries, NEVER_GENERATED};
use crate::lexicon::Origin;

/// When the word to inflect is not a lemma (a participle, for example), only this many of its final
/// letters may change. A higher value would include forms from other parts of the lexeme's
/// paradigm.
const ENDING_LETTERS: usize = 2;

/// A form with one of the dictionary's tags.
pub(super) struct Slot {
    pub form: String,
    pub tag: u32,
}

/// The slots of every lexeme that has this lemma, best first. For an unknown lemma, the lexemes are
/// guessed from similar words.
pub(super) fn lexemes(dictionary: &Dictionary, lemma: &str) -> (Vec<Vec<Slot>>, Origin) {
    let lowered = |text: &str| dictionary.lowered(text);
    let unmarked = |text: &str| dictionary.orthography().without_marks(&lowered(text));
    let (lower, mut entries) = (lowered(lemma), Entries::default());
    dictionary.look_up(&lower, &mut entries);
    let origin = match entries.found_by() {
        Some(_) => Origin::Dictionary,
        None => {
            dictionary.analyze(&lower, &mut entries);
            Origin::Guess
        }
    };
    let wanted = unmarked(&lower);
    let mut found: Vec<_> = entries.iter().collect();
    found.retain(|entry| unmarked(entries.lemma(entry)) == wanted);
    // A known form that is not a lemma, such as a participle, is inflected within its lexeme.
    let is_inflected_form = origin == Origin::Dictionary && found.is_empty();
    if is_inflected_form {
        found.extend(entries.iter());
    }
    // Lexemes whose lemma has exactly the requested spelling come first.
    found.sort_by_key(|entry| {
        let entry_lemma = entries.lemma(entry);
        (entry_lemma != lemma, lowered(entry_lemma) != lower)
    });
    let kept_letters = lower.chars().count().saturating_sub(ENDING_LETTERS);
    let kept = unmarked(&String::from_iter(lower.chars().take(kept_letters)));

    let mut lexemes = Vec::new();
    for entry in found {
        let stem = entries.stem(entry);
        let lexeme_lemma = dictionary.lemma(entry.cell, stem);
        let mut slots = Vec::new();
        for cell in dictionary.siblings(entry.cell) {
            if dictionary.lemma(cell, stem) != lexeme_lemma {
                continue;
            }
            let form = dictionary.form(cell, stem);
            if is_inflected_form && !unmarked(&form).starts_with(&kept) {
                continue;
            }
            for &tag in dictionary.tags(cell) {
                if dictionary.rarity(tag) != NEVER_GENERATED {
                    let form = form.clone();
                    slots.push(Slot { form, tag });
                }
            }
        }
        lexemes.push(slots);
    }
    (lexemes, origin)
}
