//! A word's vector, and the learned p(t|w).

use super::{Layer, TagVectors, Vector, WORD, quantize, tanh};
use crate::base::simd::{prefetch, vectorized};
use crate::base::tag::TagId;
use crate::lexicon::{EVIDENCE_SLOTS, Feature, Lexicon, TagCandidates, WordType};
use crate::store::{Array, Index, Json, stored};

/// A vector for each cue.
#[derive(Clone)]
pub(crate) struct Embeddings {
    pub index: Index,
    pub rows: Array<[i8; WORD]>,
    /// What a stored 1 stands for.
    pub unit: Json<f32>,
}
stored!(Embeddings { index, rows, unit });

impl Embeddings {
    pub fn vector(&self, cues: &[Feature]) -> Vector {
        sum_rows(self, cues)
    }
}

vectorized! {
    fn sum_rows(embeddings: &Embeddings, cues: &[Feature]) -> Vector {
        let mut sums = [0.0; WORD];
        // Finding many rows before reading any lets their cache misses overlap.
        for cues in cues.chunks(32) {
            let mut found = [u32::MAX; 32];
            cues.iter().for_each(|cue| embeddings.index.prefetch(cue.key));
            for (row, cue) in found.iter_mut().zip(cues) {
                *row = embeddings.index.get(cue.key).unwrap_or(u32::MAX);
                embeddings.rows.get(*row as usize).into_iter().for_each(prefetch);
            }
            for (&row, cue) in found.iter().zip(cues) {
                if let Some(row) = embeddings.rows.get(row as usize) {
                    for lane in 0..WORD {
                        sums[lane] += f32::from(row[lane]) * cue.weight;
                    }
                }
            }
        }
        let (mut vector, unit) = ([0; WORD], *embeddings.unit);
        for lane in 0..WORD {
            vector[lane] = quantize(tanh(sums[lane] * unit));
        }
        vector
    }
}

/// The tags that a new word may have, in a form that scores them all at once.
#[derive(Clone)]
pub(crate) struct Shortlist {
    pub tags: Array<TagId>,
    pub layer: Layer,
}
stored!(Shortlist { tags, layer });

impl Shortlist {
    /// Calls `add` with the likeliest tags. `scores` is memory to reuse.
    pub fn pick(&self, vector: &Vector, scores: &mut Vec<f32>, mut add: impl FnMut(TagId)) {
        scores.resize(self.layer.outputs(), 0.0);
        self.layer.apply(vector, scores);
        let floor = floor(scores);
        for (scores, tags) in scores.chunks(16).zip(self.tags.chunks(16)) {
            if scores
                .iter()
                .fold(false, |any, &score| any | (score >= floor))
            {
                scores
                    .iter()
                    .zip(tags)
                    .filter(|pair| *pair.0 >= floor)
                    .for_each(|pair| add(*pair.1));
            }
        }
    }
}

vectorized! {
    /// A score that not too many reach.
    fn floor(scores: &[f32]) -> f32 {
        const MOST: u32 = 32;
        let mut lanes = [f32::NEG_INFINITY; 16];
        for scores in scores.as_chunks::<16>().0 {
            for lane in 0..16 {
                lanes[lane] = if scores[lane] > lanes[lane] { scores[lane] } else { lanes[lane] };
            }
        }
        let best = lanes.into_iter().fold(f32::NEG_INFINITY, f32::max);
        let (mut gap, mut step) = (4.5, 2.25);
        for _ in 0..5 {
            let reach: u32 = scores.iter().map(|&score| u32::from(score >= best - gap)).sum();
            gap += if reach > MOST { -step } else { step };
            step /= 2.0;
        }
        best - gap
    }
}

#[derive(Clone)]
pub(crate) struct LexicalModel {
    pub vectors: TagVectors,
    pub shortlist: Shortlist,
    pub evidence: Array<f32>,
}
stored!(LexicalModel {
    vectors,
    shortlist,
    evidence
});

impl LexicalModel {
    pub fn is_sound(&self) -> bool {
        self.evidence.len() == EVIDENCE_SLOTS
            && self
                .shortlist
                .layer
                .has_shape(WORD, self.shortlist.tags.len())
    }

    /// Gives each proposal log p(t|w), give or take a constant.
    pub fn score(
        &self,
        lexicon: &Lexicon,
        word: &WordType,
        vector: &Vector,
        proposals: &mut TagCandidates,
    ) {
        score(self, lexicon, word, vector, proposals);
    }
}

vectorized! {
    fn score(model: &LexicalModel, lexicon: &Lexicon, word: &WordType, vector: &Vector, proposals: &mut TagCandidates) {
        let weights = &*model.evidence;
        for proposal in &mut proposals.list {
            let [corpus, dictionary, frequency] = lexicon.evidence(word, proposal);
            let evidence = weights[usize::from(corpus)] + weights[usize::from(dictionary)] + weights[usize::from(frequency)];
            proposal.score = model.vectors.score(proposal.tag, vector) + evidence;
        }
    }
}
