//! Which of a sentence's candidates get into the lattice, and with what scores.

use super::CandidateStage;
use super::cache::CachedCandidate;
use crate::base::simd::vectorized;
use crate::decode::{Hmm, Lattice, Node};
use crate::lexicon::Origin;
use crate::network::{ContextModel, SentenceEncoder};

/// How far below a word's best something may be and still count, in natural logarithms. Wider beams
/// trade speed for accuracy.
pub(super) struct Beams {
    /// For the second-best p(t|w). Without such a rival, a word's context is not consulted.
    pub rival: f32,
    /// For the p(t|w) of a candidate that the context model scores, and for that score.
    lexical: f32,
    in_context: f32,
    /// For the p(t|w) of the HMM's candidates, and how many of them it takes.
    hmm_lexical: f32,
    hmm_candidates: usize,
    /// For the HMM's paths.
    pub hmm_path: f32,
}

impl Beams {
    /// Tuned on GICRYA and the dev files of GSD and BTB.
    pub const USUAL: Self = Self {
        rival: 5.0,
        lexical: 6.5,
        in_context: 5.5,
        hmm_lexical: 5.5,
        hmm_candidates: 10,
        hmm_path: 4.5,
    };
    pub const UNLIMITED: Self = Self {
        rival: f32::INFINITY,
        lexical: f32::INFINITY,
        in_context: f32::INFINITY,
        hmm_lexical: f32::INFINITY,
        hmm_candidates: usize::MAX,
        hmm_path: f32::INFINITY,
    };
}

#[inline(always)]
pub(super) fn has_rival(candidates: &[CachedCandidate], beam: f32) -> bool {
    let (first, second) = (&candidates[0], &candidates[1.min(candidates.len() - 1)]);
    (candidates.len() > 1) & (second.score >= first.score - beam)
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
            let ids = candidates.of(at);
            let all = cache.candidates(ids.clone());
            let node = |place: usize, score| Node {
                tag: all[place].tag,
                score,
                source: ids.start + place as u32,
            };
            if !has_rival(all, beams.rival) {
                lattice.nodes.push(node(0, all[0].score));
                lattice.end_word();
                continue;
            }
            scores.resize(scores.len().max(all.len()), 0.0);
            let (context, least) = (encoder.context(word), all[0].score - beams.lexical);
            let (mut best, mut count) = (f32::NEG_INFINITY, 0);
            for (score, candidate) in scores.iter_mut().zip(all) {
                if candidate.score < least {
                    break;
                }
                *score = candidate.score + vectors.score(candidate.tag, context);
                best = if *score > best { *score } else { best };
                count += 1;
            }
            let nodes = (0..count).map(|place| node(place, scores[place]));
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
