//! Conditional probabilities from counts, with a Dirichlet prior and leave-one-out.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The weight of the prior, in observations. A higher weight learns fewer annotation errors but
/// also misses rare conventions. Tuned on dev files and by cross-validation.
const PRIOR_WEIGHT: f32 = 8.0;

/// How often each outcome occurred under each condition. The outcome `None` holds the total.
pub(super) struct ConditionalCounts<C, O>(FxHashMap<(C, Option<O>), f32>);

impl<C, O> Default for ConditionalCounts<C, O> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<C: Copy + Eq + Hash, O: Eq + Hash> ConditionalCounts<C, O> {
    pub fn add(&mut self, condition: C, outcome: O) {
        for outcome in [Some(outcome), None] {
            *self.0.entry((condition, outcome)).or_default() += 1.0;
        }
    }

    /// The smoothed probability of an outcome. With few observations it is close to `prior`.
    pub fn probability(&self, condition: C, outcome: O, prior: f32) -> f32 {
        let count = |outcome| self.0.get(&(condition, outcome)).copied().unwrap_or(0.0);
        // Leave one out, so that a word's own label from the previous pass is not evidence for
        // itself.
        let others = |outcome| (count(outcome) - 1.0).max(0.0);
        (others(Some(outcome)) + PRIOR_WEIGHT * prior) / (others(None) + PRIOR_WEIGHT)
    }
}
