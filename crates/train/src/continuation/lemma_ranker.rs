//! Fine-tunes the lemma ranker. The parent's scores serve as priors, so the weights that are
//! learned are corrections to the parent's.

use flexia_core::base::Result;
use flexia_core::lemma::{LemmaQuery, LemmaScratch, Lemmatizer, Ranking};
use flexia_core::lexicon::WordType;
use flexia_core::store::Key;
use rayon::prelude::*;

use super::sightings::Sighting;
use crate::counts::Fold;
use crate::ranker::{self, RankerSchedule, RankingExample};
use crate::stop::StopFlag;

/// Smaller corrections are dropped.
const MIN_CORRECTION: f32 = 0.01;

pub(super) fn fine_tune(
    parent: &Lemmatizer,
    sightings: &[Sighting],
    folds: &[Fold],
    schedule: RankerSchedule,
    stop: &StopFlag,
) -> Result<Lemmatizer> {
    let sightings = sightings.par_iter();
    let sightings = sightings.filter(|seen| !seen.lemma.is_empty() && !stop.is_set());
    let examples = sightings.map_init(
        <(WordType, LemmaScratch)>::default,
        |(word, scratch), seen| {
            let mut examples = Vec::new();
            for (number, Fold { lexicon, .. }) in folds.iter().enumerate() {
                if seen.by_fold[number] > 0 {
                    lexicon.look_up(seen.form, seen.place, word);
                    let tag = seen.tag;
                    let query = LemmaQuery { lexicon, word, tag };
                    examples.extend(
                        both_steps(parent, query, seen, scratch)
                            .into_iter()
                            .flatten(),
                    );
                }
            }
            examples
        },
    );
    let corrections = ranker::train(examples.flatten_iter().collect(), schedule, stop)?;
    let corrections = corrections
        .into_iter()
        .filter(|own| own.1.abs() > MIN_CORRECTION);
    let weights = corrections.map(|(key, correction)| {
        let weight = parent.weights.get(key).map_or(0.0, f32::from_bits);
        (key, (weight + correction).to_bits())
    });
    Ok(Lemmatizer {
        weights: parent.weights.updated(|weight| weight, weights),
    })
}

/// The examples of choosing the lexeme and of choosing its spelling.
fn both_steps(
    parent: &Lemmatizer,
    query: LemmaQuery,
    seen: &Sighting,
    scratch: &mut LemmaScratch,
) -> [Option<RankingExample<Key>>; 2] {
    if query.corpus_lemma().is_some() {
        return [None, None];
    }
    scratch.candidates.gather(query);
    let spelling = scratch
        .candidates
        .ranking
        .find(&seen.bare)
        .and_then(|winner| {
            scratch.spellings.gather(query, &scratch.candidates, winner);
            scored(parent, &mut scratch.spellings.ranking, seen.lemma)
        });
    [
        scored(parent, &mut scratch.candidates.ranking, &seen.bare),
        spelling,
    ]
}

fn scored(parent: &Lemmatizer, ranking: &mut Ranking, answer: &str) -> Option<RankingExample<Key>> {
    let has_choice = (2..1 << 16).contains(&ranking.len());
    let answer = ranking.find(answer).filter(|_| has_choice)?;
    ranking.best(&parent.weights);
    let features = ranking.features.iter();
    Some(RankingExample {
        priors: (0..ranking.len()).map(|own| ranking.score(own)).collect(),
        features: features.map(|&(own, key)| (own as u16, key)).collect(),
        answer,
        weight: 1.0,
    })
}
