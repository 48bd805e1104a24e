//! Chooses the most frequent words and precomputes their vectors, candidate tags and lemmas, which
//! are stored in the model.

use std::cmp::Reverse;

use flexia_core::lexicon::Place;
use flexia_core::model::{Model, PrecomputedCandidate, PrecomputedWords, form_key};
use flexia_core::store::stored_size;
use flexia_core::tagger::{CandidateStage, LemmaStage, Options};
use rustc_hash::FxHashMap;

use super::budget::SizeBudget;
use super::plain::PlainText;
use super::stop::StopFlag;
use super::text::TrainingText;

/// Each word takes about 110 bytes. More words make the file larger and tagging faster, but never
/// change the output.
const MAX_WORDS: usize = 38_000;

/// Precomputes as many words as fit within the `size` limit.
pub(super) fn commonest_words(
    size: SizeBudget,
    model: &Model,
    text: &TrainingText,
    plain: &PlainText,
    stop: &StopFlag,
) -> PrecomputedWords {
    of_words(size, model, ranked_words(text, plain), stop)
}

/// Precomputes as many of the first words as fit within the `size` limit.
pub(super) fn of_words<'a>(
    size: SizeBudget,
    model: &Model,
    words: impl Iterator<Item = (&'a str, Place)>,
    stop: &StopFlag,
) -> PrecomputedWords {
    let mut candidates = CandidateStage::new(model, &Options::default());
    let mut lemmas = LemmaStage::new(model);
    let mut records = Vec::new();
    for (form, place) in words.take(MAX_WORDS).take_while(|_| !stop.is_set()) {
        candidates.look_up_in_places(&[form], [place]);
        for id in candidates.of(0) {
            lemmas.ensure(&mut candidates, 0, form, id);
        }
        let cache = candidates.cache();
        let readings = candidates.of(0).map(|id| {
            let candidate = cache.candidate(id);
            PrecomputedCandidate {
                tag: candidate.tag,
                score: candidate.score,
                origin: candidate.origin,
                lemma: cache.lemma(id),
            }
        });
        let record =
            PrecomputedWords::encode(form, candidates.vector(0), &readings.collect::<Vec<_>>());
        records.extend(record.map(|record| (form_key(form, place), record)));
    }
    if size.0.is_some() {
        // The model's size already includes the names and padding of these sections, so this
        // slightly overestimates the total.
        let rest = model.size_without_dictionary();
        let fits = |&last: &usize| {
            size.allows(rest + stored_size(&PrecomputedWords::new(&records[..=last])))
        };
        let fitting = Vec::from_iter(0..records.len()).partition_point(fits);
        records.truncate(fitting);
    }
    PrecomputedWords::new(&records)
}

/// The word types of the annotated and plain texts, with those most likely to occur in new text
/// first.
fn ranked_words<'a>(
    text: &'a TrainingText,
    plain: &'a PlainText,
) -> impl Iterator<Item = (&'a str, Place)> {
    let mut lemma_counts = vec![0_u32; text.lemmas.len()];
    let mut words = FxHashMap::<(&str, Place), (u32, u32)>::default();
    for token in &text.tokens {
        lemma_counts[token.lemma as usize] += u32::from(token.lemma > 0);
        let word = words.entry((text.form(token), token.place));
        word.or_insert((0, token.lemma)).0 += 1;
    }
    for ((form, place), count) in plain.word_types() {
        words.entry((plain.form(form), place)).or_default().0 += count;
    }
    let mut words = Vec::from_iter(words);
    words.retain(|&((_, place), _)| place != Place::Shouted);
    words.sort_unstable_by_key(|&((form, place), (count, lemma))| {
        // A frequent lemma adds up to about one extra occurrence.
        let bonus = match place {
            Place::Inner => lemma_counts[lemma as usize].max(1).ilog2().min(5),
            _ => 0,
        };
        (
            Reverse(4 * u64::from(count) + u64::from(bonus)),
            form,
            place as u8,
        )
    });
    words.into_iter().map(|(word, _)| word)
}
