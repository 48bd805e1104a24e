//! The weights of the word vectors and the lexical model, their gradients, and the update steps.

use flexia_core::base::simd::vectorized;
use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{EVIDENCE_SLOTS, frequency_slot, initial_evidence};
use flexia_core::network::{Layer, Shortlist, WORD};

use super::algebra::Random;
use super::data::NetworkData;
use super::parameters::{DenseWeights, SparseWeights};
use super::schedule::Rates;
use super::tag_table::{TagBatch, TagTable};
use crate::examples::Term;

// The learning rates were tuned on dev files and by cross-validation.
const EMBEDDING_RATE: f32 = 0.04;
const EVIDENCE_RATE: f32 = 0.03;
/// AdaGrad's initial accumulator for the embeddings.
const EMBEDDING_INITIAL_ACCUMULATOR: f32 = 1.5;

/// The shortlist is rebuilt after this many steps. A longer interval is faster, but leaves the
/// shortlist more out of date.
const SHORTLIST_STEPS: usize = 24;

pub(super) struct LexicalWeights<'a> {
    data: &'a NetworkData<'a>,
    /// The last row belongs to the domain feature, which marks pseudo-labelled text.
    pub embeddings: SparseWeights<WORD>,
    pub tags: TagTable<'a, WORD>,
    pub evidence: DenseWeights,
    /// Built from the weights of a few steps ago.
    pub recent_shortlist: Shortlist,
    steps: usize,
}

/// The gradient of one word's vector.
pub(super) struct WordGradient {
    pub values: [f32; WORD],
    pub mean_square: f32,
    /// The number of consecutive entries in [`LexicalGradients::terms`] that belong to this word.
    pub terms: usize,
}

/// The gradients that one replica has accumulated since the last update.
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
        Self::of(data, tags, evidence)
    }

    pub fn inherited(data: &'a NetworkData<'a>, tags: &'a [[f32; WORD]], evidence: &[f32]) -> Self {
        let tags = TagTable::inherited(data.parts, tags);
        Self::of(data, tags, DenseWeights::new(evidence.into()))
    }

    fn of(data: &'a NetworkData<'a>, tags: TagTable<'a, WORD>, evidence: DenseWeights) -> Self {
        let mut rows = vec![[0.0; WORD]; data.examples.rows + 1];
        for &(row, vector) in &data.examples.inherited_rows {
            rows[row as usize] = vector;
        }
        Self {
            data,
            embeddings: SparseWeights::new(rows, EMBEDDING_INITIAL_ACCUMULATOR),
            recent_shortlist: shortlist(data, &tags, &evidence),
            tags,
            evidence,
            steps: 0,
        }
    }

    /// Builds the shortlist, which scores the tags that an unknown word may have, from the current
    /// weights.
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
    /// Updates the embeddings one word at a time.
    pub(super) fn update_embeddings(
        weights: &mut LexicalWeights,
        replicas: &mut [&mut LexicalGradients],
        rates: &Rates,
    ) {
        let corrected = &weights.data.examples.corrected_rows;
        for gradients in replicas {
            let mut terms = gradients.terms.drain(..);
            for WordGradient { values, mean_square, terms: count } in gradients.words.drain(..) {
                for Term { row, weight, .. } in terms.by_ref().take(count) {
                    let is_corrected = corrected.contains(&row);
                    let rate = EMBEDDING_RATE * if is_corrected { rates.corrections } else { rates.embeddings };
                    weights.embeddings.update(row as usize, weight, &values, mean_square, rate);
                }
            }
        }
    }
}

vectorized! {
    /// Applies the replicas' gradients at the end of a batch.
    pub(super) fn step(
        weights: &mut LexicalWeights,
        replicas: &mut [&mut LexicalGradients],
        rates: &Rates,
    ) {
        for gradients in replicas {
            weights.evidence.absorb(&mut gradients.evidence);
            weights.tags.absorb(&mut gradients.tags);
        }
        weights.evidence.step(EVIDENCE_RATE * rates.evidence, 0.0);
        weights.tags.step(rates.tags);
        weights.steps += 1;
        if weights.steps.is_multiple_of(SHORTLIST_STEPS) || weights.steps < SHORTLIST_STEPS {
            weights.recent_shortlist = weights.shortlist();
        }
    }
}
