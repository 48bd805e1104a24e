//! Trigram transitions between tags, smoothed down to bigrams and unigrams.

use rustc_hash::FxHashMap;

use super::{Node, Transitions};
use crate::store::{Array, Index, Key, stored};
use crate::tag::TagId;

/// Units of a stored cost in one natural logarithm.
const UNIT: f32 = 512.0;
/// The state of the sentence's edge, and in a trigram key the place of the back-off weight.
const EDGE: u16 = 0;
const BACK_OFF: u16 = u16::MAX;

/// The transitions of the HMM. Rare tags share the state of a similar common one, which keeps the dense table of
/// bigrams small for any tag set.
#[derive(Clone)]
pub(crate) struct Hmm {
    /// The state of each tag.
    states: Array<u16>,
    /// Costs: negative logarithms of probabilities.
    unigrams: Array<u16>,
    bigrams: Array<u16>,
    /// The cost of each trigram seen, and for each pair seen the cost of backing off.
    trigrams: Index,
}
stored!(Hmm { states, unigrams, bigrams, trigrams });

#[derive(Clone, Copy)]
pub(crate) struct History {
    pair: Key,
    row: usize,
    back_off: Option<u32>,
}

fn pair_key(second_last: u16, last: u16) -> Key {
    Key::new(u64::from(second_last) << 16 | u64::from(last))
}

fn cost(probability: f64) -> u16 {
    (-libm::log(probability) * f64::from(UNIT)).round() as u16
}

impl Hmm {
    /// The most states that a model should have.
    pub const MOST_STATES: usize = 800;

    /// Estimates transitions with Witten-Bell smoothing. `states` gives each tag a state, counted from 1.
    pub fn estimate<'a>(states: Vec<u16>, sentences: impl Iterator<Item = &'a [TagId]>) -> Self {
        /// How much more than Witten-Bell's share goes to the shorter history.
        const CAUTION: [f64; 2] = [2.0, 5.0];
        let size = usize::from(states.iter().copied().max().unwrap_or(EDGE)) + 1;
        let (mut singles, mut pairs) = (vec![0.5; size], vec![0.0; size * size]);
        let mut triples = FxHashMap::<[u16; 2], FxHashMap<u16, f64>>::default();
        for sentence in sentences {
            let mut history = [EDGE; 2];
            for state in sentence.iter().map(|tag| states[tag.index()]).chain([EDGE]) {
                singles[usize::from(state)] += 1.0;
                pairs[usize::from(history[1]) * size + usize::from(state)] += 1.0;
                *triples.entry(history).or_default().entry(state).or_default() += 1.0;
                history = [history[1], state];
            }
        }
        let total: f64 = singles.iter().sum();
        singles.iter_mut().for_each(|count| *count /= total);
        for row in pairs.chunks_mut(size) {
            let spare = CAUTION[0] * row.iter().filter(|&&count| count > 0.0).count().max(1) as f64;
            let total = row.iter().sum::<f64>() + spare;
            row.iter_mut().zip(&singles).for_each(|(count, single)| *count = (*count + spare * single) / total);
        }
        let mut trigrams = Vec::new();
        for (&[second_last, last], row) in &triples {
            let (key, spare) = (pair_key(second_last, last), CAUTION[1] * row.len() as f64);
            let total = row.values().sum::<f64>() + spare;
            trigrams.push((key.number(BACK_OFF.into()), cost(spare / total).into()));
            trigrams.extend(row.iter().map(|(&next, count)| {
                let shorter = pairs[usize::from(last) * size + usize::from(next)];
                (key.number(next.into()), u32::from(cost((count + spare * shorter) / total)))
            }));
        }
        Self {
            states: states.into(),
            unigrams: singles.into_iter().map(cost).collect(),
            bigrams: pairs.into_iter().map(cost).collect(),
            trigrams: trigrams.into_iter().collect(),
        }
    }

    #[inline]
    fn state(&self, node: Option<&Node>) -> u16 {
        node.and_then(|node| self.states.get(node.tag.index()).copied()).unwrap_or(EDGE)
    }

    /// log p(t), of the tag's state: the emission is log p(t|w) less this.
    #[inline]
    pub fn prior(&self, tag: TagId) -> f32 {
        let cost = self.states.get(tag.index()).and_then(|&state| self.unigrams.get(usize::from(state)));
        cost.map_or(0.0, |&cost| -f32::from(cost) / UNIT)
    }
}

impl Transitions for Hmm {
    const TRIGRAMS: bool = true;
    type History = History;

    #[inline]
    fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> History {
        let last = self.state(last);
        let pair = pair_key(self.state(second_last), last);
        let row = usize::from(last) * self.unigrams.len();
        History { pair, row, back_off: self.trigrams.get(pair.number(BACK_OFF.into())) }
    }

    #[inline]
    fn score(&self, history: History, next: Option<&Node>) -> f32 {
        let next = self.state(next);
        let bigram = self.bigrams.get(history.row + usize::from(next)).map_or(0, |&cost| u32::from(cost));
        let cost = history.back_off.map_or(bigram, |back_off| {
            self.trigrams.get(history.pair.number(next.into())).unwrap_or(back_off.saturating_add(bigram))
        });
        -(cost as f32) / UNIT
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_history_gives_a_distribution() {
        let sentences = [[0, 1, 2, 1].map(TagId), [1, 1, 0, 2].map(TagId), [0, 1, 2, 2].map(TagId)];
        let hmm = Hmm::estimate(vec![1, 2, 3, 4], sentences.iter().map(|tags| &tags[..]));
        let nodes = [0, 1, 2, 3].map(|tag| Node { tag: TagId(tag), score: 0.0, source: 0 });
        let all: Vec<_> = nodes.iter().map(Some).chain([None]).collect();
        for &second_last in &all {
            for &last in &all {
                let history = hmm.history(second_last, last);
                let sum: f32 = all.iter().map(|&next| hmm.score(history, next).exp()).sum();
                assert!((sum - 1.0).abs() < 0.01, "{sum}");
            }
        }
        let history = hmm.history(all[0], all[1]);
        assert!(hmm.score(history, all[2]) > hmm.score(history, all[0]));
    }
}
