//! The transitions of a second-order hidden Markov model: trigrams of tags, interpolated with
//! bigrams and unigrams by Witten-Bell smoothing.

mod update;

use std::collections::BTreeMap;
use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::{Node, Transitions};
use crate::base::simd::prefetch;
use crate::base::tag::TagId;
use crate::store::{Array, stored};

/// A cost is stored as -ln(p) times this scale, which balances precision against the range of 16
/// bits. It is part of the file format.
const COST_SCALE: f32 = 512.0;
/// The state for the start and end of a sentence.
pub(super) const BOUNDARY: u16 = 0;
/// Only this many of the most frequent states can be the last state of a trigram. The others are
/// too rare for their trigram counts to be reliable.
const TRIGRAM_FINAL_STATES: usize = 192;
/// Factors on the weight that Witten-Bell smoothing gives to the lower-order model, for bigrams and
/// for trigrams. Higher values smooth more, which helps rare histories but blurs frequent ones.
const BIGRAM_SMOOTHING: f64 = 2.0;
const TRIGRAM_SMOOTHING: f64 = 5.0;
/// Added to the count of every state, so that none has zero probability.
const UNIGRAM_PSEUDOCOUNT: f64 = 0.5;

/// The trigrams that start with one pair of states, as a sparse row indexed by a bitmap.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct TrigramRow {
    /// One bit for each state, set if a trigram ends in that state.
    ends: [u64; TRIGRAM_FINAL_STATES / 64],
    /// The index of the row's first cost in [`Hmm::trigrams`].
    first: u32,
    /// The number of bits set in `ends` before its second element, and before its third.
    before: [u8; 2],
    /// The cost added to the bigram's cost when there is no trigram.
    back_off: u16,
}

/// The transition probabilities of the HMM, stored as costs (negative log probabilities). A rare
/// tag shares the state of a similar frequent tag, which keeps the dense bigram table small for any
/// tagset.
#[derive(Clone)]
pub struct Hmm {
    /// The state of each tag.
    states: Array<u16>,
    unigrams: Array<u16>,
    /// For each pair of states, its cost and its row of trigrams. Row 0 is empty.
    bigrams: Array<[u16; 2]>,
    rows: Array<TrigramRow>,
    trigrams: Array<u16>,
}
stored!(Hmm as hmm {
    states: STATES,
    unigrams: UNIGRAMS,
    bigrams: BIGRAMS,
    rows: ROWS,
    trigrams: TRIGRAMS,
});

/// How often each sequence of up to three states occurs.
struct NgramCounts {
    singles: Vec<f64>,
    /// A square table, with a row for each first state.
    pairs: Vec<f64>,
    triples: BTreeMap<[usize; 2], BTreeMap<usize, f64>>,
}

impl NgramCounts {
    fn of<'a>(states: &[u16], size: usize, sentences: impl Iterator<Item = &'a [TagId]>) -> Self {
        let mut counts = Self {
            singles: vec![UNIGRAM_PSEUDOCOUNT; size],
            pairs: vec![0.0; size * size],
            triples: BTreeMap::new(),
        };
        for sentence in sentences {
            let mut history = [BOUNDARY.into(); 2];
            let path = sentence.iter().map(|tag| states[tag.index()]);
            for state in path.chain([BOUNDARY]).map(usize::from) {
                counts.singles[state] += 1.0;
                counts.pairs[history[1] * size + state] += 1.0;
                let followers = counts.triples.entry(history).or_default();
                *followers.entry(state).or_default() += 1.0;
                history = [history[1], state];
            }
        }
        counts
    }
}

fn cost(probability: f64) -> u16 {
    (-libm::log(probability) * f64::from(COST_SCALE)).round() as u16
}

impl Hmm {
    /// The maximum number of states that a model should have. More states distinguish rarer tags,
    /// but the bigram table grows quadratically.
    pub const MAX_STATES: usize = 440;

    /// Estimates transitions with Witten-Bell smoothing. `states` maps each tag to a state,
    /// numbered from 1. Trigrams are stored for at most `max_rows` histories.
    pub fn estimate<'a>(
        states: Vec<u16>,
        sentences: impl Iterator<Item = &'a [TagId]>,
        max_rows: usize,
    ) -> Self {
        let size = usize::from(states.iter().copied().max().unwrap_or(BOUNDARY)) + 1;
        let counts = NgramCounts::of(&states, size, sentences);
        Self::of_counts(states, counts, max_rows)
    }

    fn of_counts(states: Vec<u16>, counts: NgramCounts, max_rows: usize) -> Self {
        let NgramCounts {
            mut singles,
            mut pairs,
            triples,
        } = counts;
        let size = singles.len();
        let total: f64 = singles.iter().sum();
        singles.iter_mut().for_each(|count| *count /= total);
        for row in pairs.chunks_mut(size) {
            let followers = row.iter().filter(|&&count| count > 0.0).count();
            let reserved = BIGRAM_SMOOTHING * followers.max(1) as f64;
            let total = row.iter().sum::<f64>() + reserved;
            for (count, single) in row.iter_mut().zip(&singles) {
                *count = (*count + reserved * single) / total;
            }
        }
        let mut bigrams: Vec<_> = pairs.iter().map(|&pair| [cost(pair), 0]).collect();

        // Trigrams are stored for the most frequent histories, and never for one that was seen only
        // once.
        let mut histories: Vec<_> = triples
            .into_iter()
            .map(|(pair, counts)| (counts.values().sum::<f64>(), pair, counts))
            .collect();
        histories.sort_by(|a, b| b.0.total_cmp(&a.0));
        let common = histories
            .into_iter()
            .take_while(|(seen, ..)| *seen > 1.0)
            .take(max_rows);
        let (mut rows, mut trigrams) = (vec![TrigramRow::default()], Vec::new());
        for (number, (seen, [second_last, last], counts)) in (1..=u16::MAX).zip(common) {
            let total = seen + TRIGRAM_SMOOTHING * counts.len() as f64;
            let kept = counts.range(..TRIGRAM_FINAL_STATES);
            let reserved = total - kept.clone().map(|(_, count)| count).sum::<f64>();
            let mut row = TrigramRow {
                first: trigrams.len() as u32,
                back_off: cost(reserved / total),
                ..TrigramRow::default()
            };
            for (&next, count) in kept {
                row.ends[next / 64] |= 1 << (next % 64);
                for before in &mut row.before[next / 64..] {
                    *before += 1;
                }
                trigrams.push(cost((count + reserved * pairs[last * size + next]) / total));
            }
            bigrams[second_last * size + last][1] = number;
            rows.push(row);
        }
        let unigrams = singles.into_iter().map(cost).collect();
        Self {
            states: states.into(),
            unigrams,
            bigrams: bigrams.into(),
            rows: rows.into(),
            trigrams: trigrams.into(),
        }
    }

    #[inline(always)]
    pub fn transitions(&self) -> HmmTransitions<'_> {
        HmmTransitions {
            states: &self.states,
            unigrams: &self.unigrams,
            bigrams: &self.bigrams,
            rows: &self.rows,
            trigrams: &self.trigrams,
        }
    }
}

/// A borrowed view of the tables of an [`Hmm`].
#[derive(Clone, Copy)]
pub struct HmmTransitions<'a> {
    states: &'a [u16],
    unigrams: &'a [u16],
    bigrams: &'a [[u16; 2]],
    rows: &'a [TrigramRow],
    trigrams: &'a [u16],
}

/// The bigrams that start with the last state, and the trigrams that start with the last two.
#[derive(Clone, Copy)]
pub struct HmmHistory<'a> {
    bigrams: &'a [[u16; 2]],
    row: &'a TrigramRow,
}

impl<'a> HmmTransitions<'a> {
    #[inline(always)]
    pub(super) fn state(&self, tag: TagId) -> u16 {
        self.states
            .get(tag.index())
            .map_or(BOUNDARY, |&state| state)
    }

    fn state_of(&self, node: Option<&Node>) -> u16 {
        node.map_or(BOUNDARY, |node| self.state(node.tag))
    }

    /// log p(t) for the tag's state. The emission score is log p(t|w) minus this.
    #[inline]
    pub fn prior(&self, tag: TagId) -> f32 {
        let state = self.states.get(tag.index());
        let cost = state.and_then(|&state| self.unigrams.get(usize::from(state)));
        cost.map_or(0.0, |&cost| -f32::from(cost) / COST_SCALE)
    }

    #[inline(always)]
    pub(super) fn after(&self, second_last: u16, last: u16) -> HmmHistory<'a> {
        const NO_TRIGRAMS: TrigramRow = TrigramRow {
            ends: [0; TRIGRAM_FINAL_STATES / 64],
            first: 0,
            before: [0; 2],
            back_off: 0,
        };
        let (size, last) = (self.unigrams.len(), usize::from(last));
        let pair = self.bigrams.get(usize::from(second_last) * size + last);
        let row = self.rows.get(usize::from(pair.map_or(0, |pair| pair[1])));
        HmmHistory {
            bigrams: self.bigrams.get(last * size..).unwrap_or_default(),
            row: row.unwrap_or(&NO_TRIGRAMS),
        }
    }

    /// Prefetches the row of trigrams that start with two states.
    #[inline(always)]
    pub(super) fn prefetch_row(&self, second_last: u16, last: u16) {
        prefetch(self.after(second_last, last).row);
    }

    /// Prefetches the bigram entry for a pair of states.
    #[inline(always)]
    pub(super) fn prefetch_bigram(&self, last: u16, next: u16) {
        let pair = usize::from(last) * self.unigrams.len() + usize::from(next);
        self.bigrams.get(pair).into_iter().for_each(prefetch);
    }

    /// The log probability of the state `next` after a history. The code is branchless, because
    /// whether a trigram exists is unpredictable.
    #[inline(always)]
    pub(super) fn log_probability(
        &self,
        HmmHistory { bigrams, row }: HmmHistory,
        next: u16,
    ) -> f32 {
        let next = usize::from(next);
        let word = (next / 64).min(TRIGRAM_FINAL_STATES / 64 - 1);
        let (ends, bit) = (
            row.ends[word],
            u64::from(next < TRIGRAM_FINAL_STATES) << (next % 64),
        );
        let before = (u32::from(u16::from_le_bytes(row.before)) << 8 >> (8 * word)) as u8;
        let earlier = u32::from(before) + (ends & bit.wrapping_sub(1)).count_ones();
        let rank = row.first as usize + earlier as usize;
        // If there is no trigram, read index 0, which avoids a cache miss for an unused value.
        let rank = select_unpredictable(ends & bit != 0, rank, 0);
        let trigram = self.trigrams.get(rank).map_or(0, |&cost| u32::from(cost));
        let bigram = bigrams.get(next).map_or(0, |pair| u32::from(pair[0]));
        let backed_off = bigram + u32::from(row.back_off);
        select_unpredictable(ends & bit != 0, trigram, backed_off) as f32 * (-1.0 / COST_SCALE)
    }
}

impl<'a> Transitions for HmmTransitions<'a> {
    const TRIGRAMS: bool = true;
    type History = HmmHistory<'a>;

    #[inline(always)]
    fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> HmmHistory<'a> {
        self.after(self.state_of(second_last), self.state_of(last))
    }

    #[inline(always)]
    fn score(&self, history: HmmHistory, next: Option<&Node>) -> f32 {
        self.log_probability(history, self.state_of(next))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_history_gives_a_distribution() {
        let tags = [0, 1, 70, 150, 199];
        let sentences = [
            [0, 1, 70, 1],
            [0, 1, 150, 199],
            [0, 1, 70, 70],
            [0, 1, 199, 0],
        ]
        .map(|tags| tags.map(TagId));
        let hmm = Hmm::estimate(
            (1..=200).collect(),
            sentences.iter().map(|tags| &tags[..]),
            usize::MAX,
        );
        let hmm = hmm.transitions();
        let nodes: Vec<_> = (0..200)
            .map(|tag| Node {
                tag: TagId(tag),
                score: 0.0,
                source: 0,
            })
            .collect();
        let all: Vec<_> = nodes.iter().map(Some).chain([None]).collect();
        for second_last in tags.into_iter().chain([200]) {
            for last in tags.into_iter().chain([200]) {
                let history = hmm.history(all[second_last], all[last]);
                let sum: f32 = all.iter().map(|&next| hmm.score(history, next).exp()).sum();
                assert!((sum - 1.0).abs() < 0.01, "{sum}");
            }
        }
        let history = hmm.history(all[0], all[1]);
        assert!(hmm.score(history, all[70]) > hmm.score(history, all[150]));
        assert!(hmm.score(history, all[150]) > hmm.score(history, all[151]));
    }
}
