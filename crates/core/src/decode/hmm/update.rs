//! Adds sentences to an HMM that has been estimated. Its counts are not stored, so they are first
//! recovered from its probabilities, by undoing the smoothing.

use std::collections::BTreeMap;

use super::{
    BIGRAM_SMOOTHING, BOUNDARY, COST_SCALE, Hmm, NgramCounts, TRIGRAM_FINAL_STATES,
    TRIGRAM_SMOOTHING,
};
use crate::base::tag::TagId;

/// A smaller recovered count is a rounding error of the stored costs.
const MIN_RECOVERED_COUNT: f64 = 0.25;

fn probability(cost: u16) -> f64 {
    libm::exp(-f64::from(cost) / f64::from(COST_SCALE))
}

impl Hmm {
    /// The state of a tag, numbered from 1.
    pub fn state(&self, tag: TagId) -> u16 {
        let state = self.transitions().state(tag);
        state.min(self.last_state()).max(1)
    }

    /// The number of the last state.
    pub fn last_state(&self) -> u16 {
        self.unigrams.len().saturating_sub(1).min(Self::MAX_STATES) as u16
    }

    /// Estimates transitions from the text of this HMM, which had about `words` words, and from
    /// more sentences. `states` is as for [`Self::estimate`], and the old states keep their numbers.
    pub fn updated<'a>(
        &self,
        words: u64,
        states: Vec<u16>,
        sentences: impl Iterator<Item = &'a [TagId]>,
    ) -> Self {
        let last_state = states.iter().copied().fold(self.last_state(), u16::max);
        let size = usize::from(last_state) + 1;
        let mut counts = NgramCounts::of(&states, size, sentences);
        let old_states = usize::from(self.last_state()) + 1;
        let singles: Vec<f64> = (0..old_states)
            .map(|state| {
                self.unigrams
                    .get(state)
                    .map_or(0.0, |&own| probability(own))
            })
            .collect();
        let events = words as f64 / (1.0 - singles[usize::from(BOUNDARY)]).max(0.5);
        for (last, &single) in singles.iter().enumerate() {
            counts.singles[last] += single * events - super::UNIGRAM_PSEUDOCOUNT;
            counts.singles[last] = counts.singles[last].max(super::UNIGRAM_PSEUDOCOUNT);
            let pairs = self.bigram_counts(last, &singles, single * events);
            for (next, count) in pairs.into_iter().enumerate() {
                counts.pairs[last * size + next] += count;
                // Each sentence starts with two boundaries, which are not counted as a pair.
                let is_start = [last, next] == [usize::from(BOUNDARY); 2];
                let seen = if is_start { single * events } else { count };
                for (third, count) in self.trigram_counts([last, next], seen) {
                    let followers = counts.triples.entry([last, next]).or_default();
                    *followers.entry(third).or_default() += count;
                }
            }
        }
        Self::of_counts(states, counts, usize::MAX)
    }

    fn bigram(&self, last: usize, next: usize) -> f64 {
        let pair = self.bigrams.get(last * self.unigrams.len() + next);
        pair.map_or(0.0, |pair| probability(pair[0]))
    }

    /// The counts of the states after `last`, which occurred `seen` times.
    fn bigram_counts(&self, last: usize, singles: &[f64], seen: f64) -> Vec<f64> {
        let pairs = || (0..singles.len()).map(|next| (self.bigram(last, next), singles[next]));
        // A state that never followed has only the share that smoothing gave it.
        let ratios = pairs().map(|(pair, single)| pair / single);
        let reserved_share = ratios.fold(1.0, f64::min);
        let total = f64::max(seen / (1.0 - reserved_share).max(0.01), BIGRAM_SMOOTHING);
        let counts = pairs().map(|(pair, single)| (pair - reserved_share * single) * total);
        let counts = counts.map(|count| f64::from(count >= MIN_RECOVERED_COUNT) * count);
        counts.collect()
    }

    /// The counts of the states after a history that occurred `seen` times.
    fn trigram_counts(&self, [second_last, last]: [usize; 2], seen: f64) -> BTreeMap<usize, f64> {
        let transitions = self.transitions();
        let history = transitions.after(second_last as u16, last as u16);
        let ends = history.row.ends;
        if ends == [0; TRIGRAM_FINAL_STATES / 64] {
            return BTreeMap::new();
        }
        let states = 0..TRIGRAM_FINAL_STATES.min(usize::from(self.last_state()) + 1);
        let followers = states.filter(|next| ends[next / 64] >> (next % 64) & 1 == 1);
        let smoothing = TRIGRAM_SMOOTHING * followers.clone().count() as f64;
        let back_off = probability(history.row.back_off).max(1e-6);
        let total = f64::max(seen + smoothing, smoothing / back_off);
        let count = |next: usize| {
            let trigram = libm::exp(transitions.log_probability(history, next as u16).into());
            ((trigram - back_off * self.bigram(last, next)) * total).max(MIN_RECOVERED_COUNT)
        };
        let mut counts = BTreeMap::from_iter(followers.map(|next| (next, count(next))));
        // The row does not list the rare states that followed. One such state stands for them all,
        // so that the row keeps its weight for backing off.
        let unlisted = back_off * total - smoothing - TRIGRAM_SMOOTHING;
        if unlisted >= MIN_RECOVERED_COUNT {
            counts.insert(TRIGRAM_FINAL_STATES, unlisted);
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn adding_sentences_is_like_estimating_from_all_of_them() {
        let sentences: Vec<Vec<_>> = (0..400_u32)
            .map(|at| [at % 3, 3 + at % 4, at % 2, 7 + at / 300].map(TagId).into())
            .collect();
        let part = |range: std::ops::Range<usize>| sentences[range].iter().map(|tags| &tags[..]);
        let first = Hmm::estimate((1..=8).collect(), part(0..300), usize::MAX);
        let updated = first.updated(1200, (1..=9).collect(), part(300..400));
        let whole = Hmm::estimate((1..=9).collect(), part(0..400), usize::MAX);
        for number in 0..1000 {
            let [updated, whole] = [&updated, &whole].map(|hmm| {
                let history = hmm.transitions().after(number / 100, number / 10 % 10);
                hmm.transitions().log_probability(history, number % 10)
            });
            assert!((updated - whole).abs() < 0.1, "{number}: {updated} {whole}");
        }
    }

    #[test]
    fn adding_nothing_changes_nothing_even_before_rare_states() {
        let sentences: Vec<Vec<_>> = (0..600_u32)
            .map(|at| {
                [at % 2, 2, [3, 4, 195 + at % 5][at as usize % 3]]
                    .map(TagId)
                    .into()
            })
            .collect();
        let states = || (1..=200).collect();
        let first = Hmm::estimate(states(), sentences.iter().map(|tags| &tags[..]), usize::MAX);
        let updated = first.updated(1800, states(), std::iter::empty());
        for next in [4, 5, 196, 200] {
            let [updated, first] = [&updated, &first].map(|hmm| {
                let history = hmm.transitions().after(1, 3);
                hmm.transitions().log_probability(history, next)
            });
            assert!((updated - first).abs() < 0.05, "{next}: {updated} {first}");
        }
    }
}
