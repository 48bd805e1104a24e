//! The word vectors and the lexical model in training: a bag of feature embeddings under a sampled
//! softmax over tags, with feature dropout.

use std::ops::Range;

use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::data::NetworkData;
use super::parameters::{DenseWeights, SparseWeights, TagTable};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::lexicon::{FeatureGroup, frequency_slot, initial_evidence};
use crate::network::{Layer, Shortlist, WORD, dot, quantize, tanh};
use crate::train::examples::{ExampleTag, Term};
use crate::train::text::Sequence;

// Learning rates trade the speed of learning for noise, and every kind of dropout trades fit for
// generalization. All were tuned on dev files and folds.
const EMBEDDING_RATE: f32 = 0.04;
const EVIDENCE_RATE: f32 = 0.03;
/// AdaGrad's initial accumulator, which shortens all the steps of a rare feature.
const EMBEDDING_DAMPING: f32 = 1.5;
/// The share of words that are masked, for the context model to tell their tags from the sentence
/// alone.
const MASKED_WORDS: f32 = 0.14;
const DROPOUT: f32 = 0.22;
/// How often a group of features is dropped: letters one by one, the others as a whole.
const FEATURE_DROPOUT: [(FeatureGroup, f32); 6] = [
    (FeatureGroup::Shape, 0.0),
    (FeatureGroup::Identity, 0.3),
    (FeatureGroup::Letters, 0.18),
    (FeatureGroup::Corpus, 0.15),
    (FeatureGroup::Dictionary, 0.05),
    (FeatureGroup::Lemma, 0.3),
];
/// The same for the identity of a word or lemma in pseudo-labelled text: what is peculiar to one
/// should be learned mostly from the target's conventions.
const PSEUDO_IDENTITY_DROPOUT: f32 = 0.7;

// These trade the time of training for the precision of its gradients.
/// Negative samples for a word that may have any tag.
const NEGATIVE_SAMPLES: usize = 8;
/// Steps after which the shortlist is made anew.
const SHORTLIST_STEPS: usize = 24;
/// Smaller gradients are skipped: of a tag's score, and the mean square of a word vector's.
const LEAST_GRADIENT: f32 = 3e-4;
const LEAST_SQUARE: f32 = 1e-9;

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
    /// For each of the tags.
    pub probabilities: Vec<f32>,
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
    }
}

pub(super) struct LexicalLearner<'a> {
    pub data: &'a NetworkData<'a>,
    pub embeddings: SparseWeights<WORD>,
    pub tags: TagTable<'a, WORD>,
    pub evidence: DenseWeights,
    pub output: LexicalOutput,
    shortlist: Option<Shortlist>,
    steps: usize,
    /// The terms that were not dropped, each with its word.
    terms: Vec<(usize, Term)>,
    dropout_mask: Vec<f32>,
    shortlist_scores: Vec<f32>,
}

impl<'a> LexicalLearner<'a> {
    pub fn new(data: &'a NetworkData<'a>, random: &mut Random) -> Self {
        Self {
            data,
            embeddings: SparseWeights::new(
                vec![[0.0; WORD]; data.examples.rows + 1],
                EMBEDDING_DAMPING,
            ),
            tags: TagTable::new(data.parts, random),
            evidence: DenseWeights::new(initial_evidence()),
            output: LexicalOutput::default(),
            shortlist: None,
            steps: 0,
            terms: Vec::new(),
            dropout_mask: Vec::new(),
            shortlist_scores: Vec::new(),
        }
    }

    /// The open tags with their present weights.
    pub fn shortlist(&self) -> Shortlist {
        let (tags, corpus) = (&self.data.open_tags, &self.data.folds[0].lexicon.corpus);
        let vectors: Vec<_> = tags.iter().map(|&tag| self.tags.sum(tag)).collect();
        let bias =
            |&tag: &TagId| self.evidence.values[usize::from(frequency_slot(corpus.tag_count(tag)))];
        let outputs = vectors
            .iter()
            .map(|vector| &vector[..])
            .zip(tags.iter().map(bias));
        Shortlist {
            tags: tags.clone().into(),
            layer: Layer::new(WORD, outputs),
        }
    }

    /// Makes a word's vector, with some of its features dropped.
    #[inline(always)]
    fn embed(&mut self, at: usize, sequence: &Sequence, random: &mut Random) {
        let examples = self.data.examples;
        let example = examples.of_token(sequence.tokens.start + at);
        // One more row marks pseudo-labelled text, and takes up what is left in it of other
        // conventions. Tagging never has it.
        let domain = Term {
            row: examples.rows as u32,
            weight: 1.0,
            group: FeatureGroup::Shape,
        };
        let domain = (!sequence.is_gold()).then_some(domain);
        let is_group_dropped = FEATURE_DROPOUT.map(|(group, share)| {
            let is_identity = matches!(group, FeatureGroup::Identity | FeatureGroup::Lemma);
            let share = if is_identity && !sequence.is_gold() {
                PSEUDO_IDENTITY_DROPOUT
            } else {
                share
            };
            random.unit() < share
        });
        let mut sums = [0.0; WORD];
        for &term in example.inputs.iter().chain(&domain) {
            let is_dropped = match term.group {
                FeatureGroup::Letters => random.unit() < FEATURE_DROPOUT[term.group as usize].1,
                group => is_group_dropped[group as usize],
            };
            if !is_dropped {
                add_scaled(
                    &mut sums,
                    term.weight,
                    &self.embeddings.rows[term.row as usize],
                );
                self.terms.push((at, term));
            }
        }
        let LexicalOutput {
            vectors, inputs, ..
        } = &mut self.output;
        let [vector, input, mask] = [vectors, inputs, &mut self.dropout_mask]
            .map(|rows| &mut rows.as_chunks_mut::<WORD>().0[at]);
        random.dropout(DROPOUT, mask);
        for lane in 0..WORD {
            vector[lane] = tanh(sums[lane]);
            input[lane] = vector[lane] * mask[lane];
        }
    }

    /// Appends a word's candidate tags, and then its negative samples.
    #[inline(always)]
    fn gather_tags(&mut self, at: usize, sequence: &Sequence, random: &mut Random) -> ScoredWord {
        let (data, token) = (self.data, sequence.tokens.start + at);
        let (example, gold) = (data.examples.of_token(token), data.text.tokens[token].tag);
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
        if let (Some(evidence), Some(shortlist)) = (example.open, &self.shortlist) {
            let vector = self.output.vectors.as_chunks::<WORD>().0[at].map(quantize);
            shortlist.pick(&vector, &mut self.shortlist_scores, |tag| {
                add(tags, tag, evidence, 0.0)
            });
            add(tags, gold, evidence, 0.0);
        } else if example.tags.is_empty() {
            add(tags, gold, [0; 2], 0.0);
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
        let exact = places.clone().find(|&place| tags[place].tag == gold);
        let right = &data.tags()[gold];
        let distance =
            |&place: &usize| data.tags()[tags[place].tag].distance(&right.upos, &right.feats);
        let gold = exact.or_else(|| places.clone().min_by_key(distance));
        ScoredWord {
            tags: places,
            gold: gold.unwrap_or(first),
            is_exact: exact.is_some(),
        }
    }

    /// Scores the last word's tags and negative samples, and adds the gradients of their
    /// cross-entropy.
    #[inline(always)]
    fn score_tags(&mut self, at: usize, word: &ScoredWord) {
        let is_learned = self.data.learns_lexical_model();
        let LexicalOutput {
            inputs,
            input_gradients,
            tags,
            probabilities,
            ..
        } = &mut self.output;
        let places = word.tags.start..tags.len();
        let input = &inputs[at * WORD..][..WORD];
        for ExampleTag {
            tag,
            evidence,
            score,
        } in &mut tags[places.clone()]
        {
            if is_learned {
                self.tags.touch(*tag);
                let evidence: f32 = evidence
                    .iter()
                    .map(|&slot| self.evidence.values[usize::from(slot)])
                    .sum();
                *score += dot(input, self.tags.vector(*tag)) + evidence;
            }
            probabilities.push(*score);
        }
        softmax(&mut probabilities[places.clone()]);
        if !is_learned || !word.is_exact {
            return;
        }
        for place in places {
            let gradient = probabilities[place] - f32::from(place == word.gold);
            if gradient.abs() > LEAST_GRADIENT {
                let ExampleTag { tag, evidence, .. } = tags[place];
                add_scaled(
                    &mut input_gradients[at * WORD..][..WORD],
                    gradient,
                    self.tags.vector(tag),
                );
                add_scaled(self.tags.gradients(tag), gradient, input);
                for slot in evidence {
                    self.evidence.gradients[usize::from(slot)] += gradient;
                }
            }
        }
    }
}

vectorized! {
    /// Fills the learner's output for a sequence.
    pub(super) fn forward(learner: &mut LexicalLearner, sequence: &Sequence, random: &mut Random) {
        if learner.shortlist.is_none() {
            learner.shortlist = Some(learner.shortlist());
        }
        let words = sequence.tokens.len();
        learner.output.start(words);
        zeroed(&mut learner.dropout_mask, words * WORD);
        learner.terms.clear();
        for at in 0..words {
            if random.unit() < MASKED_WORDS {
                learner.output.words.push(None);
                continue;
            }
            learner.embed(at, sequence, random);
            let word = learner.gather_tags(at, sequence, random);
            learner.score_tags(at, &word);
            learner.output.words.push(Some(word));
        }
    }
}

vectorized! {
    /// Moves the embeddings by the output's gradients. `rate` is the schedule's factor.
    pub(super) fn backward(learner: &mut LexicalLearner, rate: f32) {
        let LexicalOutput { vectors, vector_gradients, input_gradients, .. } = &mut learner.output;
        let through_dropout = input_gradients.iter().zip(&learner.dropout_mask);
        let values = vector_gradients.iter_mut().zip(&*vectors);
        for ((gradient, value), (from_input, mask)) in values.zip(through_dropout) {
            *gradient = (*gradient + from_input * mask) * (1.0 - value * value);
        }
        for terms in learner.terms.chunk_by(|a, b| a.0 == b.0) {
            let gradients = &vector_gradients[terms[0].0 * WORD..][..WORD];
            let square = dot(gradients, gradients) / WORD as f32;
            if square > LEAST_SQUARE {
                for &(_, Term { row, weight, .. }) in terms {
                    let rate = EMBEDDING_RATE * rate;
                    learner.embeddings.update(row as usize, weight, gradients, square, rate);
                }
            }
        }
    }
}

vectorized! {
    /// Ends a batch. `rate` is the schedule's factor.
    pub(super) fn step(learner: &mut LexicalLearner, rate: f32) {
        learner.evidence.step(EVIDENCE_RATE * rate, 0.0);
        learner.tags.step(rate);
        learner.steps += 1;
        if learner.steps.is_multiple_of(SHORTLIST_STEPS) || learner.steps < SHORTLIST_STEPS {
            learner.shortlist = None;
        }
    }
}
