//! The third stage of the tagger: word sense disambiguation. The words around a homograph choose
//! its lemma, and adjust the scores of its tags accordingly.

use super::CandidateStage;
use super::cache::CachedCandidate;
use crate::base::tag::TagId;
use crate::lemma::{HomographReading, Homographs, Neighbourhood, neighbour_features};
use crate::model::Model;
use crate::store::Key;

/// A candidate of the current word.
struct ScoredCandidate {
    candidate: CachedCandidate,
    /// p(t|w), up to a constant factor.
    weight: f32,
    /// The result of [`context_odds`]: how well the context fits the tag's lemmas, and the index of
    /// the best lemma. `None` if the homograph table has no readings for this tag.
    context: Option<(f32, u32)>,
}

pub(super) struct HomographStage {
    model: Model,
    features: Vec<Key>,
    /// The odds of each sense of the current word.
    odds: Vec<(u32, f32)>,
    scored: Vec<ScoredCandidate>,
}

impl HomographStage {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            features: Vec::new(),
            odds: Vec::new(),
            scored: Vec::new(),
        }
    }

    pub fn apply<S: AsRef<str>>(&mut self, forms: &[S], candidates: &mut CandidateStage) {
        let Self {
            model,
            features,
            odds,
            scored,
        } = self;
        let Some(homographs) = &model.parts().homographs else {
            return;
        };
        for at in 0..forms.len() {
            if !candidates.is_homograph(at) || candidates.has_user_readings(at) {
                continue;
            }
            let readings = homographs.readings.get(candidates.key(at));
            neighbour_features(forms, at, Neighbourhood::Collocations, features);
            odds.clear();
            scored.clear();
            for &candidate in candidates.cache().candidates(candidates.of(at)) {
                let context = context_odds(homographs, readings, candidate.tag, features, odds);
                let weight = context.map_or(0.0, |_| libm::expf(candidate.score));
                scored.push(ScoredCandidate {
                    candidate,
                    weight,
                    context,
                });
            }
            let mut last_mean = None;
            let rescored = (0..scored.len()).map(|index| {
                let ScoredCandidate {
                    mut candidate,
                    context,
                    ..
                } = scored[index];
                let lemma = context.map(|(odds, lemma)| {
                    let upos = model.lexicon().tags.upos_key(candidate.tag);
                    let known = last_mean.filter(|&(last, _)| last == upos);
                    let (_, mean) = known.unwrap_or_else(|| (upos, mean_odds(model, scored, upos)));
                    last_mean = Some((upos, mean));
                    candidate.score += libm::logf(odds / mean);
                    homographs.lemmas.get(lemma as usize)
                });
                (candidate, lemma)
            });
            candidates.replace(at, rescored);
        }
    }
}

/// The likelihood ratio of the context given a tag, averaged over the tag's lemmas, and the most
/// likely of those lemmas. `known` caches the odds of the senses that have already been scored.
fn context_odds(
    homographs: &Homographs,
    readings: &[HomographReading],
    tag: TagId,
    features: &[Key],
    known: &mut Vec<(u32, f32)>,
) -> Option<(f32, u32)> {
    let (mut total, mut best) = (0.0, None);
    for reading in readings.iter().filter(|reading| reading.tag == tag) {
        let found = known.iter().find(|(sense, _)| *sense == reading.sense);
        let odds = found.map(|&(_, odds)| odds).unwrap_or_else(|| {
            let odds = homographs.odds(reading, features);
            known.push((reading.sense, odds));
            odds
        });
        let weight = reading.probability * odds;
        total += weight;
        if best.is_none_or(|(max, _)| weight > max) {
            best = Some((weight, reading.lemma));
        }
    }
    // The total is positive and finite unless the model file is corrupt.
    best.filter(|_| total > 0.0 && f32::is_finite(total))
        .map(|(_, lemma)| (total, lemma))
}

/// The mean odds of the candidates with one UPOS, weighted by p(t|w). Dividing by it keeps the
/// total probability of each UPOS unchanged. That leaves the choice of UPOS to the search, which is
/// better at it.
fn mean_odds(model: &Model, scored: &[ScoredCandidate], upos: u64) -> f32 {
    let tags = &model.lexicon().tags;
    let (mut sum, mut weights) = (0.0, 0.0);
    for ScoredCandidate {
        candidate,
        weight,
        context,
    } in scored
    {
        if let Some((odds, _)) = context
            && tags.upos_key(candidate.tag) == upos
        {
            sum += weight * odds;
            weights += weight;
        }
    }
    sum / weights
}
