//! Which of a sentence's candidates get into the lattice, and with what scores.

use super::CandidateStage;
use super::cache::CachedCandidate;
use crate::base::simd::vectorized;
use crate::decode::{Hmm, Lattice, Node};
use crate::lexicon::Origin;
use crate::network::{ContextModel, SentenceEncoder};

/// How many words ahead their candidates are asked for.
const PREFETCH_DISTANCE: usize = 3;

/// How far below a word's best something may be and still count, in natural logarithms. Wider beams
/// trade speed for accuracy.
pub(super) struct Beams {
    /// For a candidate's score in context. A beam on p(t|w) before that would save a fifteenth of the
    /// time, but lose the rare readings of common words, such as the noun `стали`.
    in_context: f32,
    /// For the p(t|w) of the HMM's candidates, and how many of them it takes.
    hmm_lexical: f32,
    hmm_candidates: usize,
    /// For the HMM's paths.
    pub hmm_path: f32,
}

impl Beams {
    /// Tuned on dev files and folds.
    pub const USUAL: Self = Self {
        in_context: 5.5,
        hmm_lexical: 6.5,
        hmm_candidates: 10,
        hmm_path: 5.5,
    };
    pub const UNLIMITED: Self = Self {
        in_context: f32::INFINITY,
        hmm_lexical: f32::INFINITY,
        hmm_candidates: usize::MAX,
        hmm_path: f32::INFINITY,
    };
}

vectorized! {
    /// Fills the lattice with the candidates, and adds what the rest of the sentence says to those
    /// that have rivals. `scores` is memory to reuse.
    pub(super) fn fill_in_context(
        context_model: (&ContextModel, &SentenceEncoder),
        candidates: &CandidateStage,
        beams: &Beams,
        scores: &mut Vec<f32>,
        lattice: &mut Lattice,
    ) {
        let (model, encoder) = context_model;
        let (vectors, cache) = (model.vectors.table(), candidates.cache());
        for (at, word) in candidates.sentence().enumerate() {
            candidates.prefetch(word + PREFETCH_DISTANCE);
            let ids = candidates.of(at);
            let all = cache.candidates(ids.clone());
            let node = |place: usize, score| Node {
                tag: all[place].tag,
                score,
                source: ids.start + place as u32,
            };
            if all.len() == 1 {
                lattice.nodes.push(node(0, all[0].score));
                lattice.end_word();
                continue;
            }
            scores.resize(scores.len().max(all.len()), 0.0);
            let (context, mut best) = (encoder.context(word), f32::NEG_INFINITY);
            for (score, candidate) in scores.iter_mut().zip(all) {
                *score = candidate.score + vectors.score(candidate.tag, context);
                best = if *score > best { *score } else { best };
            }
            let nodes = (0..all.len()).map(|place| node(place, scores[place]));
            lattice.add_word(nodes, best - beams.in_context);
        }
    }
}

/// Fills the lattice with log p(t|w) - log p(t). All of a user's readings get in.
pub(super) fn fill_with_emissions(
    hmm: &Hmm,
    candidates: &CandidateStage,
    beams: &Beams,
    lattice: &mut Lattice,
) {
    let (hmm, cache) = (hmm.transitions(), candidates.cache());
    for at in 0..candidates.words() {
        let ids = candidates.of(at);
        let all = cache.candidates(ids.clone());
        let is_users = all[0].origin == Origin::User;
        for (place, (source, &CachedCandidate { tag, score, .. })) in ids.zip(all).enumerate() {
            let is_unlikely = place >= beams.hmm_candidates || score < -beams.hmm_lexical;
            if is_unlikely && place > 0 && !is_users {
                break;
            }
            let score = score - hmm.prior(tag);
            lattice.nodes.push(Node { tag, score, source });
        }
        lattice.end_word();
    }
}
