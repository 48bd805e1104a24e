//! Strings to choose among, each with a prior score and features.

use std::ops::Range;

use crate::store::format::LemmaTemplate;
use crate::store::{Index, Key};

#[derive(Clone, Default)]
pub struct Ranking {
    text: String,
    /// Each choice's range in `text`, and its prior score. The priors decide wherever training has
    /// seen no examples.
    items: Vec<(Range<usize>, f32)>,
    pub features: Vec<(usize, Key)>,
    scores: Vec<f32>,
}

impl Ranking {
    pub fn clear(&mut self) {
        self.text.clear();
        self.items.clear();
        self.features.clear();
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn text(&self, choice: usize) -> &str {
        &self.text[self.items[choice].0.clone()]
    }

    pub fn prior(&self, choice: usize) -> f32 {
        self.items[choice].1
    }

    /// A choice's score. It is valid only after a call to [`Self::best`].
    pub fn score(&self, choice: usize) -> f32 {
        self.scores[choice]
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        (0..self.len()).find(|&choice| self.text(choice) == text)
    }

    /// Adds a choice. If it is already there, it keeps the higher of the two priors.
    pub fn add(&mut self, text: &str, prior: f32) -> usize {
        let choice = self.find(text).unwrap_or_else(|| {
            self.items
                .push((self.text.len()..self.text.len() + text.len(), prior));
            self.text.push_str(text);
            self.items.len() - 1
        });
        self.items[choice].1 = self.items[choice].1.max(prior);
        choice
    }

    pub fn raise(&mut self, choice: usize, by: f32) {
        self.items[choice].1 += by;
    }

    /// Gives a choice the feature of a template with these values.
    #[inline]
    pub fn mark<const N: usize>(
        &mut self,
        choice: usize,
        template: LemmaTemplate,
        values: [u64; N],
    ) {
        self.features.push((choice, template.key(values)));
    }

    /// Gives a choice the features that another has so far.
    pub fn copy_features(&mut self, from: usize, to: usize) {
        for at in 0..self.features.len() {
            if self.features[at].0 == from {
                self.features.push((to, self.features[at].1));
            }
        }
    }

    /// Scores all choices and returns the best. In a tie, the earlier one wins.
    pub fn best(&mut self, weights: &Index) -> usize {
        self.scores.clear();
        self.scores.extend(self.items.iter().map(|item| item.1));
        if self.items.len() > 1 {
            let weights = weights.table();
            self.features
                .iter()
                .for_each(|&(_, key)| weights.prefetch(key));
            for &(choice, key) in &self.features {
                self.scores[choice] += weights.get(key).map_or(0.0, f32::from_bits);
            }
        }
        (1..self.len()).fold(0, |best, choice| {
            if self.scores[choice] > self.scores[best] {
                choice
            } else {
                best
            }
        })
    }
}
