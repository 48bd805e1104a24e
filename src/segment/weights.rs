//! Fitting the weights that add to the rules' priors.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::candidate::UNMARKED;
use crate::store::{Index, Key};

const PASSES: usize = 12;
const RATE: f32 = 0.3;
const DECAY: f32 = 0.5;
const SMALLEST_WEIGHT: f32 = 0.02;
/// Log-odds against a sentence end without punctuation, where most such ends in the corpus cannot be found anyway.
/// Guessing at them would gain little in untidy text and cut good sentences in edited text.
const CAUTION: f32 = 3.0;

#[derive(Default)]
pub(super) struct Examples {
    numbers: FxHashMap<Key, u32>,
    features: Vec<u32>,
    /// Whether there is a cut, the prior, and a range of `features`.
    rows: Vec<(bool, f32, Range<usize>)>,
}

impl Examples {
    /// Notes an example and returns its answer.
    pub fn push(&mut self, is_cut: bool, prior: f32, features: &[Key]) -> bool {
        let start = self.features.len();
        for &feature in features {
            let next = self.numbers.len() as u32;
            self.features
                .push(*self.numbers.entry(feature).or_insert(next));
        }
        self.rows.push((is_cut, prior, start..self.features.len()));
        is_cut
    }

    /// Logistic regression by AdaGrad, with the prior as a fixed term and weights decaying towards it.
    pub fn fit(mut self) -> Index {
        let mut uses = vec![0.0f32; self.numbers.len()];
        self.features
            .iter()
            .for_each(|&feature| uses[feature as usize] += 1.0);
        let (mut weights, mut squares) = (vec![0.0f32; uses.len()], vec![0.1f32; uses.len()]);
        let mut random = fastrand::Rng::with_seed(1);
        let unmarked = self.numbers.get(&UNMARKED).copied();
        let (mut found, mut missed) = (0, 0);
        for pass in 0..PASSES {
            random.shuffle(&mut self.rows);
            for (is_cut, prior, range) in &self.rows {
                let features = || {
                    self.features[range.clone()]
                        .iter()
                        .map(|&feature| feature as usize)
                };
                let score = prior + features().map(|feature| weights[feature]).sum::<f32>();
                // In the first pass every example is new, so the answers are a fair test.
                if pass == 0 && *is_cut && self.features.get(range.start).copied() == unmarked {
                    *(if score > 0.0 { &mut found } else { &mut missed }) += 1;
                }
                let error = 1.0 / (1.0 + libm::expf(-score)) - f32::from(*is_cut);
                for feature in features() {
                    let gradient = error + DECAY * weights[feature] / uses[feature];
                    squares[feature] += gradient * gradient;
                    weights[feature] -= RATE * gradient / squares[feature].sqrt();
                }
            }
        }
        if let Some(feature) = unmarked.filter(|_| found < missed) {
            weights[feature as usize] -= CAUTION;
        }
        let weights = self
            .numbers
            .iter()
            .map(|(&key, &number)| (key, weights[number as usize]));
        weights
            .filter(|pair| pair.1.abs() >= SMALLEST_WEIGHT)
            .map(|(key, weight)| (key, weight.to_bits()))
            .collect()
    }
}
