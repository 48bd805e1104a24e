//! The weights of the word vectors and of the lexical model, and how their gradients move them.

use flexia_core::base::simd::vectorized;
use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{EVIDENCE_SLOTS, frequency_slot, initial_evidence};
use flexia_core::network::{Layer, Shortlist, WORD};

use super::algebra::Random;
use super::data::NetworkData;
use super::parameters::{DenseWeights, SparseWeights};
use super::tag_table::{TagBatch, TagTable};
use crate::examples::Term;

// These trade the speed of learning for noise, and were tuned on dev files and folds.
const EMBEDDING_RATE: f32 = 0.04;
const EVIDENCE_RATE: f32 = 0.03;
/// AdaGrad's initial accumulator, which shortens all the steps of a rare feature.
const EMBEDDING_DAMPING: f32 = 1.5;

/// Steps after which the shortlist is made anew. More trade its freshness for time.
const SHORTLIST_STEPS: usize = 24;

pub(super) struct LexicalWeights<'a> {
    data: &'a NetworkData<'a>,
    /// The last row is the domain feature's.
    pub embeddings: SparseWeights<WORD>,
    pub tags: TagTable<'a, WORD>,
    pub evidence: DenseWeights,
    /// As the weights were a few steps ago.
    pub recent_shortlist: Shortlist,
    steps: usize,
}

/// The gradient of one word's vector.
pub(super) struct WordGradient {
    pub values: [f32; WORD],
    pub mean_square: f32,
    /// How many of [`LexicalGradients::terms`] made the vector.
    pub terms: usize,
}

/// What one replica has gathered since the weights last moved.
pub(super) struct LexicalGradients {
    pub words: Vec<WordGradient>,
    pub terms: Vec<Term>,
    pub tags: TagBatch<WORD>,
    pub evidence: Vec<f32>,
}

impl LexicalGradients {
    pub fn new(data: &NetworkData) -> Self {
        Self {
            words: Vec::new(),
            terms: Vec::new(),
            tags: TagBatch::new(data.parts),
            evidence: vec![0.0; EVIDENCE_SLOTS],
        }
    }
}

impl<'a> LexicalWeights<'a> {
    pub fn new(data: &'a NetworkData<'a>, random: &mut Random) -> Self {
        let (tags, evidence) = (
            TagTable::new(data.parts, random),
            DenseWeights::new(initial_evidence()),
        );
        Self {
            data,
            embeddings: SparseWeights::new(
                vec![[0.0; WORD]; data.examples.rows + 1],
                EMBEDDING_DAMPING,
            ),
            recent_shortlist: shortlist(data, &tags, &evidence),
            tags,
            evidence,
            steps: 0,
        }
    }

    /// The open tags with their present weights.
    pub fn shortlist(&self) -> Shortlist {
        shortlist(self.data, &self.tags, &self.evidence)
    }
}

fn shortlist(data: &NetworkData, table: &TagTable<WORD>, evidence: &DenseWeights) -> Shortlist {
    let (tags, corpus) = (&data.open_tags, &data.folds[0].lexicon.corpus);
    let vectors: Vec<_> = tags.iter().map(|&tag| table.sum(tag)).collect();
    let bias = |&tag: &TagId| evidence.values[usize::from(frequency_slot(corpus.tag_count(tag)))];
    let outputs = vectors
        .iter()
        .map(|vector| &vector[..])
        .zip(tags.iter().map(bias));
    Shortlist {
        tags: tags.clone().into(),
        layer: Layer::new(WORD, outputs),
    }
}

vectorized! {
    /// Moves the embeddings word by word. `rate` is the schedule's factor.
    pub(super) fn update_embeddings(
        weights: &mut LexicalWeights,
        replicas: &mut [&mut LexicalGradients],
        rate: f32,
    ) {
        let rate = EMBEDDING_RATE * rate;
        for gradients in replicas {
            let mut terms = gradients.terms.drain(..);
            for WordGradient { values, mean_square, terms: count } in gradients.words.drain(..) {
                for Term { row, weight, .. } in terms.by_ref().take(count) {
                    weights.embeddings.update(row as usize, weight, &values, mean_square, rate);
                }
            }
        }
    }
}

vectorized! {
    /// Ends a batch. `rate` is the schedule's factor.
    pub(super) fn step(
        weights: &mut LexicalWeights,
        replicas: &mut [&mut LexicalGradients],
        rate: f32,
    ) {
        for gradients in replicas {
            weights.evidence.absorb(&mut gradients.evidence);
            weights.tags.absorb(&mut gradients.tags);
        }
        weights.evidence.step(EVIDENCE_RATE * rate, 0.0);
        weights.tags.step(rate);
        weights.steps += 1;
        if weights.steps.is_multiple_of(SHORTLIST_STEPS) || weights.steps < SHORTLIST_STEPS {
            weights.recent_shortlist = weights.shortlist();
        }
    }
}
