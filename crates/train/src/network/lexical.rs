//! The word vectors and the lexical model in training: a bag of feature embeddings under a sampled
//! softmax over tags, with feature dropout. Where a word has a soft label, the loss is the
//! cross-entropy against that distribution.

use std::ops::Range;

use flexia_core::base::simd::vectorized;
use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{FeatureGroup, frequency_slot};
use flexia_core::network::{WORD, dot, quantize, tanh};

use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::data::NetworkData;
use super::lexical_weights::{LexicalGradients, LexicalWeights, WordGradient};
use super::noise::Noise;
use crate::examples::{Example, ExampleScratch, ExampleTag, Term};
use crate::text::{LabelledToken, Sequence};

// These trade the time of training for the precision of its gradients.
/// Negative samples for a word that may have any tag.
const NEGATIVE_SAMPLES: usize = 8;
/// Smaller gradients are skipped: of a tag's score, and the mean square of a word vector's.
const MIN_GRADIENT: f32 = 3e-4;
const MIN_SQUARE: f32 = 1e-9;

/// The tags of one word that was not masked.
pub(super) struct ScoredWord {
    /// Places in [`LexicalOutput::tags`], without the negative samples that follow them.
    pub tags: Range<usize>,
    /// The place of the right tag. If tagging could not have found it either, the nearest stands in
    /// for it.
    pub gold: usize,
    pub is_exact: bool,
}

/// A sequence as the context model gets it. Vectors and their gradients have a row for each word.
#[derive(Default)]
pub(super) struct LexicalOutput {
    pub vectors: Vec<f32>,
    pub vector_gradients: Vec<f32>,
    /// The vectors after dropout.
    pub inputs: Vec<f32>,
    pub input_gradients: Vec<f32>,
    /// `None` for a masked word.
    pub words: Vec<Option<ScoredWord>>,
    pub tags: Vec<ExampleTag>,
    /// For each of the tags: what the model gives it, and what the label does.
    pub probabilities: Vec<f32>,
    pub targets: Vec<f32>,
}

impl LexicalOutput {
    fn start(&mut self, words: usize) {
        for rows in [
            &mut self.vectors,
            &mut self.vector_gradients,
            &mut self.inputs,
            &mut self.input_gradients,
        ] {
            zeroed(rows, words * WORD);
        }
        self.words.clear();
        self.tags.clear();
        self.probabilities.clear();
        self.targets.clear();
    }
}

pub(super) struct LexicalLearner<'a> {
    data: &'a NetworkData<'a>,
    pub gradients: LexicalGradients,
    pub output: LexicalOutput,
    /// The terms that were not dropped, each with its word.
    terms: Vec<(usize, Term)>,
    dropout_mask: Vec<f32>,
    shortlist_scores: Vec<f32>,
    example_scratch: ExampleScratch,
}

impl<'a> LexicalLearner<'a> {
    pub fn new(data: &'a NetworkData<'a>) -> Self {
        Self {
            data,
            gradients: LexicalGradients::new(data),
            output: LexicalOutput::default(),
            terms: Vec::new(),
            dropout_mask: Vec::new(),
            shortlist_scores: Vec::new(),
            example_scratch: ExampleScratch::default(),
        }
    }

    /// Makes a word's vector, with some of its features dropped.
    #[inline(always)]
    fn embed(
        &mut self,
        weights: &LexicalWeights,
        at: usize,
        example: &Example,
        noise: &Noise,
        random: &mut Random,
    ) {
        let domain = Term {
            row: self.data.examples.rows as u32,
            weight: 1.0,
            group: FeatureGroup::Shape,
        };
        let domain = noise.has_domain_feature.then_some(domain);
        let is_group_dropped = noise
            .feature_dropout
            .map(|(_, share)| random.unit() < share);
        let mut sums = [0.0; WORD];
        for &term in example.inputs.iter().chain(&domain) {
            let is_dropped = match term.group {
                FeatureGroup::Letters => {
                    random.unit() < noise.feature_dropout[term.group as usize].1
                }
                group => is_group_dropped[group as usize],
            };
            if !is_dropped {
                add_scaled(
                    &mut sums,
                    term.weight,
                    &weights.embeddings.rows[term.row as usize],
                );
                self.terms.push((at, term));
            }
        }
        let LexicalOutput {
            vectors, inputs, ..
        } = &mut self.output;
        let [vector, input, mask] = [vectors, inputs, &mut self.dropout_mask]
            .map(|rows| &mut rows.as_chunks_mut::<WORD>().0[at]);
        random.dropout(noise.dropout, mask);
        for lane in 0..WORD {
            vector[lane] = tanh(sums[lane]);
            input[lane] = vector[lane] * mask[lane];
        }
    }

    /// Appends a word's candidate tags, and then its negative samples.
    #[inline(always)]
    fn gather_tags(
        &mut self,
        weights: &LexicalWeights,
        at: usize,
        sequence: &Sequence,
        example: &Example,
        random: &mut Random,
    ) -> ScoredWord {
        let data = self.data;
        let token = &data.text.tokens(sequence)[at];
        let corpus_counts = &data.folds[sequence.fold].lexicon.corpus;
        let (first, tags) = (self.output.tags.len(), &mut self.output.tags);
        let add =
            |tags: &mut Vec<ExampleTag>, tag: TagId, [corpus, dictionary]: [u16; 2], score| {
                if tags[first..].iter().all(|known| known.tag != tag) {
                    let evidence = [
                        corpus,
                        dictionary,
                        frequency_slot(corpus_counts.tag_count(tag)),
                    ];
                    tags.push(ExampleTag {
                        tag,
                        evidence,
                        score,
                    });
                }
            };
        tags.extend_from_slice(&example.tags);
        if let Some(evidence) = example.open {
            let vector = self.output.vectors.as_chunks::<WORD>().0[at].map(quantize);
            weights
                .recent_shortlist
                .pick(&vector, &mut self.shortlist_scores, |tag| {
                    add(tags, tag, evidence, 0.0)
                });
            add(tags, token.tag, evidence, 0.0);
            for &(tag, _) in data.text.soft_label(token) {
                add(tags, tag, evidence, 0.0);
            }
        } else if example.tags.is_empty() {
            add(tags, token.tag, [0; 2], 0.0);
        }
        let places = first..tags.len();
        if let Some(evidence) = example.open {
            // A few tags drawn at random answer for all that the shortlist left out. Nothing else
            // would push those down.
            let open_tags = &data.open_tags;
            let correction = libm::logf(f32::max(
                open_tags.len() as f32 / NEGATIVE_SAMPLES as f32,
                1.0,
            ));
            for _ in 0..NEGATIVE_SAMPLES {
                add(
                    tags,
                    open_tags[random.below(open_tags.len())],
                    evidence,
                    correction,
                );
            }
        }
        let exact = places.clone().find(|&place| tags[place].tag == token.tag);
        let right = &data.tags()[token.tag];
        let distance =
            |&place: &usize| data.tags()[tags[place].tag].distance(&right.upos, &right.feats);
        let gold = exact.or_else(|| places.clone().min_by_key(distance));
        ScoredWord {
            tags: places,
            gold: gold.unwrap_or(first),
            is_exact: exact.is_some(),
        }
    }

    /// Gives the last word's tags their share of its label. What a soft label gives to other tags
    /// is shared out.
    #[inline(always)]
    fn set_targets(&mut self, word: &ScoredWord, token: &LabelledToken) {
        let LexicalOutput { tags, targets, .. } = &mut self.output;
        targets.resize(tags.len(), 0.0);
        let soft_label = if word.is_exact {
            self.data.text.soft_label(token)
        } else {
            &[]
        };
        let mut total = 0.0;
        for &(tag, probability) in soft_label {
            if let Some(place) = word.tags.clone().find(|&place| tags[place].tag == tag) {
                targets[place] += probability;
                total += probability;
            }
        }
        if total > 0.0 {
            targets[word.tags.clone()]
                .iter_mut()
                .for_each(|target| *target /= total);
        } else {
            targets[word.gold] = 1.0;
        }
    }

    /// Scores the last word's tags and negative samples, and adds the gradients of their
    /// cross-entropy.
    #[inline(always)]
    fn score_tags(&mut self, weights: &LexicalWeights, at: usize, word: &ScoredWord) {
        let is_learned = self.data.learns_lexical_model();
        let LexicalOutput {
            inputs,
            input_gradients,
            tags,
            probabilities,
            targets,
            ..
        } = &mut self.output;
        let batch = &mut self.gradients.tags;
        let places = word.tags.start..tags.len();
        let input = &inputs[at * WORD..][..WORD];
        for ExampleTag {
            tag,
            evidence,
            score,
        } in &mut tags[places.clone()]
        {
            if is_learned {
                batch.touch(&weights.tags, *tag);
                let evidence: f32 = evidence
                    .iter()
                    .map(|&slot| weights.evidence.values[usize::from(slot)])
                    .sum();
                *score += dot(input, batch.vector(*tag)) + evidence;
            }
            probabilities.push(*score);
        }
        softmax(&mut probabilities[places.clone()]);
        if !is_learned || !word.is_exact {
            return;
        }
        for place in places {
            let gradient = probabilities[place] - targets[place];
            if gradient.abs() > MIN_GRADIENT {
                let ExampleTag { tag, evidence, .. } = tags[place];
                add_scaled(
                    &mut input_gradients[at * WORD..][..WORD],
                    gradient,
                    batch.vector(tag),
                );
                add_scaled(batch.gradients(tag), gradient, input);
                for slot in evidence {
                    self.gradients.evidence[usize::from(slot)] += gradient;
                }
            }
        }
    }
}

vectorized! {
    /// Fills the learner's output for a sequence.
    pub(super) fn forward(
        learner: &mut LexicalLearner,
        weights: &LexicalWeights,
        sequence: &Sequence,
        noise: &Noise,
        random: &mut Random,
    ) {
        let data = learner.data;
        let tokens = data.text.tokens(sequence);
        learner.output.start(tokens.len());
        zeroed(&mut learner.dropout_mask, tokens.len() * WORD);
        learner.terms.clear();
        for (at, token) in tokens.iter().enumerate() {
            if random.unit() < noise.masked_words {
                learner.output.words.push(None);
                continue;
            }
            let example = data.examples.get(sequence, at, &mut learner.example_scratch);
            learner.embed(weights, at, &example, noise, random);
            let word = learner.gather_tags(weights, at, sequence, &example, random);
            learner.set_targets(&word, token);
            learner.score_tags(weights, at, &word);
            learner.output.words.push(Some(word));
        }
    }
}

vectorized! {
    /// Turns the output's gradients into those of the embeddings.
    pub(super) fn backward(learner: &mut LexicalLearner) {
        let LexicalOutput { vectors, vector_gradients, input_gradients, .. } = &mut learner.output;
        let through_dropout = input_gradients.iter().zip(&learner.dropout_mask);
        let values = vector_gradients.iter_mut().zip(&*vectors);
        for ((gradient, value), (from_input, mask)) in values.zip(through_dropout) {
            *gradient = (*gradient + from_input * mask) * (1.0 - value * value);
        }
        let gradients = &mut learner.gradients;
        for terms in learner.terms.chunk_by(|a, b| a.0 == b.0) {
            let values = vector_gradients.as_chunks::<WORD>().0[terms[0].0];
            let mean_square = dot(&values, &values) / WORD as f32;
            if mean_square > MIN_SQUARE {
                gradients.words.push(WordGradient { values, mean_square, terms: terms.len() });
                gradients.terms.extend(terms.iter().map(|&(_, term)| term));
            }
        }
    }
}
