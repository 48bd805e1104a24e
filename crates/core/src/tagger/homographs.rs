//! The third stage: the words around a homograph choose among its lemmas, and so among its tags.

use super::CandidateStage;
use super::cache::CachedCandidate;
use crate::base::tag::TagId;
use crate::lemma::{HomographReading, Homographs, Neighbourhood, neighbour_features};
use crate::model::Model;
use crate::store::Key;

/// A candidate of the word at hand.
struct Weighed {
    candidate: CachedCandidate,
    /// p(t|w), up to a factor.
    weight: f32,
    /// How well the context suits its lemmas, and the row of the best. `None` if it has no rivals.
    context: Option<(f32, u32)>,
}

pub(super) struct HomographStage {
    model: Model,
    features: Vec<Key>,
    /// The odds of each sense of the word at hand.
    odds: Vec<(u32, f32)>,
    weighed: Vec<Weighed>,
}

impl HomographStage {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            features: Vec::new(),
            odds: Vec::new(),
            weighed: Vec::new(),
        }
    }

    pub fn apply<S: AsRef<str>>(&mut self, forms: &[S], candidates: &mut CandidateStage) {
        let Self {
            model,
            features,
            odds,
            weighed,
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
            weighed.clear();
            for &candidate in candidates.cache().candidates(candidates.of(at)) {
                let context = weigh(homographs, readings, candidate.tag, features, odds);
                let weight = context.map_or(0.0, |_| libm::expf(candidate.score));
                weighed.push(Weighed {
                    candidate,
                    weight,
                    context,
                });
            }
            let mut last_mean = None;
            let rescored = (0..weighed.len()).map(|own| {
                let Weighed {
                    mut candidate,
                    context,
                    ..
                } = weighed[own];
                let lemma = context.map(|(odds, lemma)| {
                    let upos = model.lexicon().tags.upos_key(candidate.tag);
                    let known = last_mean.filter(|&(last, _)| last == upos);
                    let (_, mean) =
                        known.unwrap_or_else(|| (upos, mean_odds(model, weighed, upos)));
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

/// The odds of the context under a tag, and the lemma that is likeliest then. `known` holds the
/// odds of the senses that have been scored.
fn weigh(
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
        if best.is_none_or(|(most, _)| weight > most) {
            best = Some((weight, reading.lemma));
        }
    }
    // Only a forged file gives no positive number.
    best.filter(|_| total > 0.0 && f32::is_finite(total))
        .map(|(_, lemma)| (total, lemma))
}

/// The mean odds among the tags with one UPOS. Dividing by it leaves the choice of UPOS to
/// the engine, which is better at it.
fn mean_odds(model: &Model, weighed: &[Weighed], upos: u64) -> f32 {
    let tags = &model.lexicon().tags;
    let (mut sum, mut weights) = (0.0, 0.0);
    for Weighed {
        candidate,
        weight,
        context,
    } in weighed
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
