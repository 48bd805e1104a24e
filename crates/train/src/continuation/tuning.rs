//! How strongly the parent's weights are changed.
//!
//! Fine-tuning on a small batch follows the accidents of that batch, and there is no other text to
//! correct them. So the learning rates grow with the number of words that the parent gets wrong. A
//! short batch in the parent's own conventions changes the weights hardly at all, and teaches
//! through its counts and the embeddings of the words that it corrects.
//!
//! All values were tuned on the dev files of GSD, BTB, Taiga and EWT.

use super::sightings::Sighting;
use crate::network::{FineTuning, Rates};
use crate::ranker::RankerSchedule;

/// The learning rates at full strength, relative to those of training from nothing.
const RATES: Rates = Rates {
    embeddings: 0.15,
    corrections: 50.0,
    evidence: 0.03,
    tags: 0.1,
    layers: 0.03,
};
/// With this many surprising words, the strength is one half.
const HALF_STRENGTH_WORDS: f32 = 100.0;
/// Beyond this many, it grows with their cube root, up to a limit.
const FULL_STRENGTH_WORDS: f32 = 200.0;
const MAX_STRENGTH: f32 = 4.0;
const NOISE: f32 = 0.3;
const EPOCHS: usize = 6;
/// A batch with at least this many words gets fewer epochs.
const LARGE_BATCH_WORDS: usize = 30_000;
const LARGE_BATCH_EPOCHS: usize = 4;
/// The ranker's full learning rate, and the number of wrong lemmas with which it is halved.
const RANKER_RATE: f32 = 0.25;
const HALF_RATE_LEMMAS: f32 = 80.0;

/// `surprises` is the number of the batch's `words` whose tag the parent found implausible.
pub(super) fn of_network(words: usize, surprises: usize) -> FineTuning {
    let surprises = surprises as f32;
    let odds = (surprises / HALF_STRENGTH_WORDS) * (surprises / HALF_STRENGTH_WORDS);
    let growth = libm::cbrtf(surprises / FULL_STRENGTH_WORDS).clamp(1.0, MAX_STRENGTH);
    FineTuning {
        epochs: if words < LARGE_BATCH_WORDS {
            EPOCHS
        } else {
            LARGE_BATCH_EPOCHS
        },
        rates: Rates {
            // These rows affect no other word, so they can always learn fast.
            corrections: RATES.corrections,
            ..RATES.times(growth * odds / (1.0 + odds))
        },
        noise: NOISE,
    }
}

pub(super) fn of_ranker(sightings: &[Sighting], has_new_convention: bool) -> RankerSchedule {
    let is_wrong = |seen: &&Sighting| !seen.lemma.is_empty() && seen.lemma != seen.parent_lemma;
    let wrong = sightings.iter().filter(is_wrong).count() as f32;
    let strength = if has_new_convention {
        1.0
    } else {
        wrong / (wrong + HALF_RATE_LEMMAS)
    };
    RankerSchedule {
        epochs: EPOCHS,
        learning_rate: strength * RANKER_RATE,
    }
}
