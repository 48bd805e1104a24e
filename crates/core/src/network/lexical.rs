//! Word vectors, and the learned lexical model p(t|w): the probability of a tag given the word
//! alone.

use super::{Layer, TagVectors, Vector, WORD, quantize, tanh};
use crate::base::simd::{prefetch, vectorized};
use crate::base::tag::TagId;
use crate::lexicon::{EVIDENCE_SLOTS, Feature, Lexicon, TagCandidates, WordType};
use crate::store::{Array, Index, Json, stored};

/// The embedding table, with a quantized vector for each feature.
#[derive(Clone)]
pub struct Embeddings {
    pub index: Index,
    pub rows: Array<[i8; WORD]>,
    /// The quantization scale: the real value of a stored 1.
    pub unit: Json<f32>,
}
stored!(Embeddings as embeddings { index: INDEX, rows: ROWS, unit: UNIT });

/// A feature's row in the embedding table, and the feature's weight.
#[derive(Clone, Copy)]
pub struct WeightedRow {
    row: u32,
    weight: f32,
}

/// A word's vector is computed in three steps: `prefetch`, `find_rows` and `vector`. The first two
/// prefetch the memory that the next step reads, so it is faster to run each step for several words
/// before starting the next step.
impl Embeddings {
    #[inline]
    pub fn prefetch(&self, features: &[Feature]) {
        let index = self.index.table();
        features
            .iter()
            .for_each(|feature| index.prefetch(feature.key));
    }

    /// Replaces the contents of `found` with the rows of those features that have an embedding.
    #[inline]
    pub fn find_rows(&self, features: &[Feature], found: &mut Vec<WeightedRow>) {
        let (index, rows) = (self.index.table(), &*self.rows);
        found.clear();
        for &Feature { key, weight, .. } in features {
            if let Some(row) = index.get(key)
                && let Some(vector) = rows.get(row as usize)
            {
                prefetch(vector);
                found.push(WeightedRow { row, weight });
            }
        }
    }

    pub fn vector(&self, found: &[WeightedRow]) -> Vector {
        sum_rows(&self.rows, *self.unit, found)
    }
}

vectorized! {
    fn sum_rows(rows: &[[i8; WORD]], unit: f32, found: &[WeightedRow]) -> Vector {
        let mut sums = [0.0; WORD];
        for &WeightedRow { row, weight } in found {
            let row = &rows[row as usize];
            for lane in 0..WORD {
                sums[lane] += f32::from(row[lane]) * weight;
            }
        }
        let mut vector = [0; WORD];
        for lane in 0..WORD {
            vector[lane] = quantize(tanh(sums[lane] * unit));
        }
        vector
    }
}

/// The tags that an unknown word may have, with a dense layer that scores all of them at once.
#[derive(Clone)]
pub struct Shortlist {
    pub tags: Array<TagId>,
    pub layer: Layer,
}
stored!(Shortlist as shortlist { tags: TAGS, layer: LAYER });

impl Shortlist {
    /// Calls `add` for each of the most likely tags. `scores` is a scratch buffer.
    pub fn pick(&self, vector: &Vector, scores: &mut Vec<f32>, mut add: impl FnMut(TagId)) {
        scores.resize(self.layer.outputs(), 0.0);
        self.layer.apply(vector, scores);
        let threshold = threshold(scores);
        for (scores, tags) in scores.chunks(16).zip(self.tags.chunks(16)) {
            if scores
                .iter()
                .fold(false, |any, &score| any | (score >= threshold))
            {
                scores
                    .iter()
                    .zip(tags)
                    .filter(|pair| *pair.0 >= threshold)
                    .for_each(|pair| add(*pair.1));
            }
        }
    }
}

vectorized! {
    /// A score threshold that roughly `TARGET_TAGS` of the scores reach.
    fn threshold(scores: &[f32]) -> f32 {
        /// A higher value improves candidate recall but is slower. Tuned on dev files and by
        /// cross-validation.
        const TARGET_TAGS: u32 = 32;
        let mut lanes = [f32::NEG_INFINITY; 16];
        for scores in scores.as_chunks::<16>().0 {
            for lane in 0..16 {
                lanes[lane] = if scores[lane] > lanes[lane] { scores[lane] } else { lanes[lane] };
            }
        }
        let best = lanes.into_iter().fold(f32::NEG_INFINITY, f32::max);
        // Binary search for the threshold's distance from the best score, between 0 and 9.
        let (mut gap, mut step) = (4.5, 2.25);
        for _ in 0..5 {
            let passing: u32 = scores.iter().map(|&score| u32::from(score >= best - gap)).sum();
            gap += if passing > TARGET_TAGS { -step } else { step };
            step /= 2.0;
        }
        best - gap
    }
}

#[derive(Clone)]
pub struct LexicalModel {
    pub vectors: TagVectors,
    pub shortlist: Shortlist,
    pub evidence: Array<f32>,
}
stored!(LexicalModel as lexical_model {
    vectors: VECTORS,
    shortlist: SHORTLIST,
    evidence: EVIDENCE,
});

impl LexicalModel {
    /// Whether the tables have the expected sizes.
    pub fn has_valid_shape(&self) -> bool {
        self.evidence.len() == EVIDENCE_SLOTS
            && self
                .shortlist
                .layer
                .has_shape(WORD, self.shortlist.tags.len())
    }

    /// Sets each candidate's score to log p(t|w), up to an additive constant.
    pub fn score(
        &self,
        lexicon: &Lexicon,
        word: &WordType,
        vector: &Vector,
        candidates: &mut TagCandidates,
    ) {
        score(self, lexicon, word, &vector.map(i16::from), candidates);
    }
}

vectorized! {
    fn score(
        model: &LexicalModel,
        lexicon: &Lexicon,
        word: &WordType,
        vector: &[i16; WORD],
        candidates: &mut TagCandidates,
    ) {
        let (weights, vectors) = (&*model.evidence, model.vectors.table());
        let evidence = lexicon.evidence(word);
        for candidate in &mut candidates.list {
            let slots = evidence.slots(candidate);
            let [corpus, dictionary, frequency] = slots.map(|slot| weights[usize::from(slot)]);
            candidate.score = vectors.score(candidate.tag, vector) + (corpus + dictionary + frequency);
        }
    }
}
