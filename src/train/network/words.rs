//! The word vectors and the lexical model in training. The loss is that of a softmax over each word's tags.

use super::Lesson;
use super::algebra::{Random, add_scaled, softmax, zeroed};
use super::parameters::{Table, TagTable, Weights};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::lexicon::{FeatureGroup, frequency_slot, initial_evidence};
use crate::network::{Shortlist, WORD, dot, quantize, tanh};
use crate::train::examples::{Choice, Term};
use crate::train::text::Passage;

const EMBEDDING_RATE: f32 = 0.04;
const EVIDENCE_RATE: f32 = 0.03;
/// The share of words that are blanked out, for the context model to tell their tags from the sentence alone.
const BLANKS: f32 = 0.14;
const DROPOUT: f32 = 0.22;
/// Tags drawn at random for a word that may have any.
const SAMPLES: usize = 8;
/// Steps after which the shortlist is made anew.
const REFRESH: usize = 24;

/// How often a group of cues is hidden: letters one by one, the others as a whole.
const HIDDEN: [(FeatureGroup, f32); 6] = [
    (FeatureGroup::Shape, 0.0),
    (FeatureGroup::Identity, 0.3),
    (FeatureGroup::Letters, 0.18),
    (FeatureGroup::Corpus, 0.15),
    (FeatureGroup::Dictionary, 0.05),
    (FeatureGroup::Lemma, 0.3),
];

/// What is peculiar to one word or lemma should be learned mostly from the target's conventions.
const HIDDEN_IN_COMPLETED: f32 = 0.7;

/// What the lexical model made of one word that was not blanked out.
pub(super) struct Verdict {
    pub choices: std::ops::Range<usize>,
    /// The right choice. If tagging could not have found the corpus's tag either, the nearest stands in for it.
    pub gold: usize,
    pub is_exact: bool,
}

/// A passage as the context model gets it. Values have a row for each word.
#[derive(Default)]
pub(super) struct Reading {
    pub vectors: Vec<f32>,
    pub vector_slopes: Vec<f32>,
    /// The vectors after dropout.
    pub inputs: Vec<f32>,
    pub input_slopes: Vec<f32>,
    pub verdicts: Vec<Option<Verdict>>,
    /// With their scores as `base`.
    pub choices: Vec<Choice>,
    pub probabilities: Vec<f32>,
}

pub(super) struct WordLearner<'a> {
    pub lesson: &'a Lesson<'a>,
    pub embeddings: Table<WORD>,
    pub tags: TagTable<'a, WORD>,
    pub evidence: Weights,
    pub reading: Reading,
    shortlist: Option<Shortlist>,
    steps: usize,
    /// The terms that were not hidden, each with its word.
    terms: Vec<(usize, Term)>,
    mask: Vec<f32>,
    scores: Vec<f32>,
}

impl<'a> WordLearner<'a> {
    pub fn new(lesson: &'a Lesson<'a>, random: &mut Random) -> Self {
        Self {
            lesson,
            embeddings: Table::new(vec![[0.0; WORD]; lesson.examples.rows + 1], 1.5),
            tags: TagTable::new(lesson.parts, random),
            evidence: Weights::new(initial_evidence()),
            reading: Reading::default(),
            shortlist: None,
            steps: 0,
            terms: Vec::new(),
            mask: Vec::new(),
            scores: Vec::new(),
        }
    }

    fn is_learned(&self) -> bool {
        self.lesson.folds[0].counts.is_none()
    }

    /// Makes a word's vector, with some of its cues hidden.
    #[inline(always)]
    fn embed(&mut self, at: usize, passage: &Passage, random: &mut Random) {
        let (examples, mut sums) = (self.lesson.examples, [0.0; WORD]);
        let example = &examples.list[examples.of_token[passage.tokens.start + at] as usize];
        // One more row marks completed text, and takes up what is left in it of other conventions. Tagging never has it.
        let mark = (!passage.is_target).then_some(Term {
            row: examples.rows as u32,
            weight: 1.0,
            group: FeatureGroup::Shape,
        });
        let is_spared = |group| {
            !passage.is_target && matches!(group, FeatureGroup::Identity | FeatureGroup::Lemma)
        };
        let hidden = HIDDEN.map(|(group, share)| {
            random.unit()
                < if is_spared(group) {
                    HIDDEN_IN_COMPLETED
                } else {
                    share
                }
        });
        for &term in example.terms.iter().chain(&mark) {
            let group = term.group as usize;
            if !if term.group == FeatureGroup::Letters {
                random.unit() < HIDDEN[group].1
            } else {
                hidden[group]
            } {
                add_scaled(
                    &mut sums,
                    term.weight,
                    &self.embeddings.rows[term.row as usize],
                );
                self.terms.push((at, term));
            }
        }
        let Reading {
            vectors, inputs, ..
        } = &mut self.reading;
        let [vector, input, mask] =
            [vectors, inputs, &mut self.mask].map(|rows| &mut rows.as_chunks_mut::<WORD>().0[at]);
        random.dropout(DROPOUT, mask);
        for lane in 0..WORD {
            vector[lane] = tanh(sums[lane]);
            input[lane] = vector[lane] * mask[lane];
        }
    }

    /// Appends a word's choices.
    #[inline(always)]
    fn choose(&mut self, at: usize, passage: &Passage, random: &mut Random) -> Verdict {
        let (lesson, token) = (self.lesson, passage.tokens.start + at);
        let (example, gold) = (
            &lesson.examples.list[lesson.examples.of_token[token] as usize],
            lesson.text.tokens[token].tag,
        );
        let lexicon = &lesson.folds[passage.fold].lexicon;
        let (first, choices) = (self.reading.choices.len(), &mut self.reading.choices);
        choices.extend_from_slice(&example.choices);
        let mut add = |tag: TagId, [corpus, dictionary]: [u16; 2]| {
            if choices[first..].iter().all(|choice| choice.tag != tag) {
                let evidence = [
                    corpus,
                    dictionary,
                    frequency_slot(lexicon.corpus.tag_count(tag)),
                ];
                choices.push(Choice {
                    tag,
                    evidence,
                    base: 0.0,
                });
            }
        };
        if let (Some(evidence), Some(shortlist)) = (example.open, &self.shortlist) {
            let vector = self.reading.vectors.as_chunks::<WORD>().0[at].map(quantize);
            shortlist.pick(&vector, &mut self.scores, |tag| add(tag, evidence));
            add(gold, evidence);
        } else if example.choices.is_empty() {
            add(gold, [0; 2]);
        }
        let (places, right) = (first..choices.len(), &lexicon.tags[gold]);
        if let Some([corpus, dictionary]) = example.open {
            // A few tags drawn at random answer for all that the shortlist left out. Nothing else would push those down.
            let base = libm::logf((lesson.open_tags.len() as f32 / SAMPLES as f32).max(1.0));
            for _ in 0..SAMPLES {
                let tag = lesson.open_tags[random.below(lesson.open_tags.len())];
                if choices[first..].iter().all(|choice| choice.tag != tag) {
                    let evidence = [
                        corpus,
                        dictionary,
                        frequency_slot(lexicon.corpus.tag_count(tag)),
                    ];
                    choices.push(Choice {
                        tag,
                        evidence,
                        base,
                    });
                }
            }
        }
        let exact = places.clone().find(|&place| choices[place].tag == gold);
        let distance =
            |&place: &usize| lexicon.tags[choices[place].tag].distance(&right.upos, &right.feats);
        let gold = exact
            .or_else(|| places.clone().min_by_key(distance))
            .unwrap_or(first);
        Verdict {
            choices: places,
            gold,
            is_exact: exact.is_some(),
        }
    }

    /// Scores the last word's choices and the samples after them, and adds the slopes of the loss.
    #[inline(always)]
    fn judge(&mut self, at: usize, verdict: &Verdict) {
        let is_learned = self.is_learned();
        let Reading {
            inputs,
            input_slopes,
            choices,
            probabilities,
            ..
        } = &mut self.reading;
        let places = verdict.choices.start..choices.len();
        let (input, slopes) = (
            &inputs[at * WORD..][..WORD],
            &mut input_slopes[at * WORD..][..WORD],
        );
        for choice in &mut choices[places.clone()] {
            if is_learned {
                self.tags.touch(choice.tag);
                let evidence: f32 = choice
                    .evidence
                    .iter()
                    .map(|&slot| self.evidence.values[usize::from(slot)])
                    .sum();
                choice.base += dot(input, self.tags.vector(choice.tag)) + evidence;
            }
            probabilities.push(choice.base);
        }
        softmax(&mut probabilities[places.clone()]);
        for place in places.clone().filter(|_| is_learned && verdict.is_exact) {
            let (choice, slope) = (
                choices[place],
                probabilities[place] - f32::from(place == verdict.gold),
            );
            if slope.abs() > 3e-4 {
                add_scaled(slopes, slope, self.tags.vector(choice.tag));
                add_scaled(self.tags.slopes(choice.tag), slope, input);
                choice
                    .evidence
                    .iter()
                    .for_each(|&slot| self.evidence.slopes[usize::from(slot)] += slope);
            }
        }
    }
}

vectorized! {
    /// Fills the learner's reading of a passage.
    pub(super) fn forward(learner: &mut WordLearner, passage: &Passage, random: &mut Random) {
        if learner.shortlist.is_none() {
            learner.shortlist = Some(learner.compile_shortlist());
        }
        let Reading { vectors, vector_slopes, inputs, input_slopes, verdicts, choices, probabilities } = &mut learner.reading;
        for rows in [vectors, vector_slopes, inputs, input_slopes, &mut learner.mask] {
            zeroed(rows, passage.tokens.len() * WORD);
        }
        verdicts.clear();
        choices.clear();
        probabilities.clear();
        learner.terms.clear();
        for at in 0..passage.tokens.len() {
            let mut verdict = None;
            if random.unit() >= BLANKS {
                learner.embed(at, passage, random);
                let own = learner.choose(at, passage, random);
                learner.judge(at, &own);
                verdict = Some(own);
            }
            learner.reading.verdicts.push(verdict);
        }
    }
}

vectorized! {
    /// Moves the embeddings by the reading's slopes.
    pub(super) fn backward(learner: &mut WordLearner, pace: f32) {
        let Reading { vectors, vector_slopes, input_slopes, .. } = &mut learner.reading;
        let masked = input_slopes.iter().zip(&learner.mask);
        for ((slope, value), (input_slope, mask)) in vector_slopes.iter_mut().zip(&*vectors).zip(masked) {
            *slope = (*slope + input_slope * mask) * (1.0 - value * value);
        }
        for terms in learner.terms.chunk_by(|a, b| a.0 == b.0) {
            let slopes = &vector_slopes[terms[0].0 * WORD..][..WORD];
            let square = dot(slopes, slopes) / WORD as f32;
            for (_, term) in terms.iter().filter(|_| square > 1e-9) {
                learner.embeddings.nudge(term.row as usize, term.weight, slopes, square, EMBEDDING_RATE * pace);
            }
        }
    }
}

vectorized! {
    /// Ends a batch.
    pub(super) fn step(learner: &mut WordLearner, pace: f32) {
        learner.evidence.step(EVIDENCE_RATE * pace, 0.0);
        learner.tags.step(pace);
        learner.steps += 1;
        if learner.steps.is_multiple_of(REFRESH) || learner.steps < REFRESH {
            learner.shortlist = None;
        }
    }
}
