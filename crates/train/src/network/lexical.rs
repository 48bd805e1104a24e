//! Trains the word vectors and the lexical model. A word's vector is a sum of feature embeddings,
//! with feature dropout, and is trained by a sampled softmax over tags. If a word has a soft label,
//! the loss is the cross-entropy against that distribution.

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

// These limits speed up training at the cost of less exact gradients.
/// The number of negative samples for a word that may have any tag.
const NEGATIVE_SAMPLES: usize = 8;
/// Smaller gradients are skipped. The first limit is for a tag's score, and the second is for the
/// mean square of a word vector's gradient.
const MIN_GRADIENT: f32 = 3e-4;
const MIN_SQUARE: f32 = 1e-9;

/// The tags of one word that was not masked.
pub(super) struct ScoredWord {
    /// A range of [`LexicalOutput::tags`], excluding the negative samples that follow it.
    pub tags: Range<usize>,
    /// The index of the gold tag. If it is not among the candidates, so that the tagger could not
    /// have chosen it, this is the most similar candidate and `is_exact` is false. It is also false
    /// for a word that nobody annotated, which then serves only as context.
    pub gold: usize,
    pub is_exact: bool,
}

/// The lexical model's output for one sequence, which is the context model's input. The vectors and
/// their gradients have one row for each word.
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
    /// For each entry of `tags`, its probability under the model and under the label.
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
    /// The terms that survived dropout, each with the position of its word.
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

    /// Computes a word's vector, applying feature dropout.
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
            // A few random tags represent all those outside the shortlist. Without them, nothing
            // would lower the scores of those tags.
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
            is_exact: exact.is_some() && data.examples.is_annotated(sequence, at),
        }
    }

    /// Sets the target probabilities of the most recently added word. If a soft label includes tags
    /// that are not candidates, the rest of it is renormalized.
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

    /// Scores the candidates and negative samples of the most recently added word, and accumulates
    /// the gradients of the cross-entropy.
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
                batch.include(&weights.tags, *tag);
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
    /// Backpropagates the output's gradients to the embeddings.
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
