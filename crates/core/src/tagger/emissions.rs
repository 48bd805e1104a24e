//! Fills the lattice: prunes a sentence's candidates and computes their emission scores.

use super::CandidateStage;
use super::cache::CachedCandidate;
use crate::base::simd::vectorized;
use crate::decode::{Hmm, Lattice, Node};
use crate::lexicon::Origin;
use crate::network::{ContextModel, SentenceEncoder};

/// How many words ahead to prefetch candidates.
const PREFETCH_DISTANCE: usize = 3;

/// Beam widths: how far a log score may be below the best one for its word before it is pruned.
/// Wider beams are more accurate but slower.
pub(super) struct Beams {
    /// The beam on a candidate's score in context. Pruning by p(t|w) first would save a fifteenth
    /// of the time, but would lose rare readings of frequent words, such as the noun `стали`.
    in_context: f32,
    /// The beam on p(t|w) for the HMM's candidates.
    hmm_lexical: f32,
    /// The maximum number of candidates for each word in the HMM.
    hmm_candidates: usize,
    /// The beam on the HMM's partial paths.
    pub hmm_path: f32,
}

impl Beams {
    /// Tuned on dev files and by cross-validation.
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
    /// Fills the lattice for the context engine. If a word has several candidates, the context
    /// model's score is added to the lexical score of each. `scores` is a scratch buffer.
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
            let node = |rank: usize, score| Node {
                tag: all[rank].tag,
                score,
                source: ids.start + rank as u32,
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
            let nodes = (0..all.len()).map(|rank| node(rank, scores[rank]));
            lattice.add_word(nodes, best - beams.in_context);
        }
    }
}

/// Fills the lattice for the HMM, with the emission scores log p(t|w) - log p(t). Readings from the
/// user dictionary are never pruned.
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
        let is_from_user = all[0].origin == Origin::User;
        for (rank, (source, &CachedCandidate { tag, score, .. })) in ids.zip(all).enumerate() {
            let is_unlikely = rank >= beams.hmm_candidates || score < -beams.hmm_lexical;
            if is_unlikely && rank > 0 && !is_from_user {
                break;
            }
            let score = score - hmm.prior(tag);
            lattice.nodes.push(Node { tag, score, source });
        }
        lattice.end_word();
    }
}
