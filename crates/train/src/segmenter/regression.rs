//! L2-regularized logistic regression with an offset, fitted by AdaGrad (Duchi, Hazan and Singer
//! 2011).
//!
//! The offset is the rules' prior, so regularization pulls each decision towards theirs.

use std::ops::Range;

use flexia_core::base::numbering::Numbering;
use flexia_core::store::format::segment_features::SentenceEndTemplate;
use flexia_core::store::{Index, Key};
use rustc_hash::FxHashSet;

use crate::adagrad::AdaGrad;

/// More epochs fit the corpus more closely, and take longer.
const EPOCHS: usize = 12;
/// The model is the mean of the weights after each of the last epochs, which depends less on the
/// order of the examples.
const AVERAGED_EPOCHS: usize = 8;
/// A higher rate overrules the priors in fewer examples, and leaves noisier weights.
const LEARNING_RATE: f32 = 0.3;
/// Where AdaGrad's sum of squared gradients starts. More damps the first steps, and so the weights
/// of rare features.
const INITIAL_ACCUMULATOR: f32 = 0.1;
/// The L2 penalty on a weight in each epoch. More trusts the rules, and less the corpus.
const L2_PENALTY: f32 = 0.5;
/// Smaller weights are pruned, which trades a little of the fit for a smaller file.
const SMALLEST_WEIGHT: f32 = 0.02;
/// Log-odds against a sentence end without punctuation, where most such ends in the corpus cannot
/// be found anyway. Guessing at them would gain little in untidy text and cut good sentences in
/// edited text.
const UNMARKED_PENALTY: f32 = 3.0;
const SHUFFLE_SEED: u64 = 1;

struct BoundaryExample {
    is_boundary: bool,
    prior: f32,
    /// Its part of [`BoundaryExamples::features`].
    features: Range<usize>,
}

/// The proposed boundaries of words, tokens and sentences, which share one table of weights.
#[derive(Default)]
pub(super) struct BoundaryExamples {
    keys: Numbering<Key>,
    /// The feature numbers of all examples, end to end.
    features: Vec<u32>,
    examples: Vec<BoundaryExample>,
    foreign: FxHashSet<Key>,
}

impl BoundaryExamples {
    pub fn push(&mut self, is_boundary: bool, prior: f32, features: &[Key]) {
        let start = self.features.len();
        self.features
            .extend(features.iter().map(|key| self.keys.number(key)));
        self.examples.push(BoundaryExample {
            is_boundary,
            prior,
            features: start..self.features.len(),
        });
    }

    /// An example from a corpus in other conventions. Each feature gets a copy that takes up the
    /// difference and is left out of the model: feature augmentation (Daumé III 2007).
    pub fn push_foreign(&mut self, is_boundary: bool, prior: f32, features: &[Key]) {
        let copies = features.iter().map(|key| key.text("foreign"));
        self.foreign.extend(copies.clone());
        let augmented: Vec<_> = features.iter().copied().chain(copies).collect();
        self.push(is_boundary, prior, &augmented);
    }

    /// Features to the bits of their weights.
    pub fn fit(mut self) -> Index {
        let mut model = LogisticRegression::new(self.keys.len(), &self.features);
        let mut random = fastrand::Rng::with_seed(SHUFFLE_SEED);
        let unmarked = self.keys.find(&SentenceEndTemplate::Unmarked.key());
        let (mut unmarked_found, mut unmarked_missed) = (0, 0);
        let mut weights = vec![0.0; self.keys.len()];
        for epoch in 0..EPOCHS {
            random.shuffle(&mut self.examples);
            for example in &self.examples {
                let features = &self.features[example.features.clone()];
                let log_odds = example.prior + model.sum(features);
                // Progressive validation: in the first epoch every example is new, so the answers
                // are a fair test.
                if epoch == 0 && example.is_boundary && features.first() == unmarked.as_ref() {
                    if log_odds > 0.0 {
                        unmarked_found += 1;
                    } else {
                        unmarked_missed += 1;
                    }
                }
                model.update(features, sigmoid(log_odds) - f32::from(example.is_boundary));
            }
            if epoch >= EPOCHS - AVERAGED_EPOCHS {
                for (mean, weight) in weights.iter_mut().zip(&model.weights) {
                    *mean += weight / AVERAGED_EPOCHS as f32;
                }
            }
        }
        if let Some(feature) = unmarked
            && unmarked_found < unmarked_missed
        {
            weights[feature as usize] -= UNMARKED_PENALTY;
        }
        let weights = self.keys.iter().zip(weights);
        weights
            .filter(|(key, weight)| weight.abs() >= SMALLEST_WEIGHT && !self.foreign.contains(key))
            .map(|(&key, weight)| (key, weight.to_bits()))
            .collect()
    }
}

fn sigmoid(log_odds: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-log_odds))
}

/// The state of the fit, by feature number.
struct LogisticRegression {
    weights: Vec<f32>,
    optimizers: Vec<AdaGrad>,
    /// A feature's penalty is spread over its occurrences, so that an update touches only the
    /// example's features.
    occurrences: Vec<f32>,
}

impl LogisticRegression {
    fn new(distinct_features: usize, all_features: &[u32]) -> Self {
        let mut occurrences = vec![0.0; distinct_features];
        for &feature in all_features {
            occurrences[feature as usize] += 1.0;
        }
        Self {
            weights: vec![0.0; distinct_features],
            optimizers: vec![AdaGrad::new(INITIAL_ACCUMULATOR); distinct_features],
            occurrences,
        }
    }

    fn sum(&self, features: &[u32]) -> f32 {
        features
            .iter()
            .map(|&feature| self.weights[feature as usize])
            .sum()
    }

    /// One step for an example whose probability was too high by `error`.
    fn update(&mut self, features: &[u32], error: f32) {
        for &feature in features {
            let feature = feature as usize;
            let gradient = error + L2_PENALTY * self.weights[feature] / self.occurrences[feature];
            self.weights[feature] += self.optimizers[feature].step(LEARNING_RATE, gradient);
        }
    }
}
