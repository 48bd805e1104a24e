//! L2-regularized logistic regression with an offset, trained by AdaGrad.
//!
//! The offset is the log-odds that the rules give, so regularization pulls each decision towards
//! the rules' decision.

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
/// A higher rate needs fewer examples to override the rules, but gives noisier weights.
const LEARNING_RATE: f32 = 0.3;
/// The initial value of AdaGrad's sum of squared gradients.
const INITIAL_ACCUMULATOR: f32 = 0.1;
/// The L2 penalty on each weight per epoch. A higher penalty trusts the rules more and the corpus
/// less.
const L2_PENALTY: f32 = 0.5;
/// Smaller weights are pruned, which makes the file smaller at a slight cost in accuracy.
const MIN_WEIGHT: f32 = 0.02;
/// A penalty, in log-odds, on ending a sentence where there is no punctuation. It applies if the
/// classifier misses most such ends in the corpus anyway. Guessing them would then gain little on
/// informal text, and would split correct sentences in edited text.
const UNMARKED_PENALTY: f32 = 3.0;
const SHUFFLE_SEED: u64 = 1;

struct BoundaryExample {
    is_boundary: bool,
    prior: f32,
    /// Its range in [`BoundaryExamples::features`].
    features: Range<usize>,
}

/// The proposed boundaries of words, tokens and sentences, which share one table of weights.
#[derive(Default)]
pub(super) struct BoundaryExamples {
    keys: Numbering<Key>,
    /// The feature ids of all the examples, concatenated.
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

    /// Adds an example from a corpus with other conventions, using feature augmentation (Daumé III
    /// 2007). Each feature gets a copy that absorbs the difference in conventions and is left out
    /// of the model.
    pub fn push_foreign(&mut self, is_boundary: bool, prior: f32, features: &[Key]) {
        let copies = features.iter().map(|key| key.text("foreign"));
        self.foreign.extend(copies.clone());
        let augmented: Vec<_> = features.iter().copied().chain(copies).collect();
        self.push(is_boundary, prior, &augmented);
    }

    /// Trains the classifier. Returns a table from each feature to the bit pattern of its `f32`
    /// weight.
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
                // Progressive validation: in the first epoch no example has been trained on yet, so
                // the predictions are a fair test.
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
            .filter(|(key, weight)| weight.abs() >= MIN_WEIGHT && !self.foreign.contains(key))
            .map(|(&key, weight)| (key, weight.to_bits()))
            .collect()
    }
}

fn sigmoid(log_odds: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-log_odds))
}

/// The training state, indexed by feature id.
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
