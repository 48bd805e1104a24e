//! Optimized Viterbi search, for when only the best path is needed.
//!
//! These searches find exactly the same path as [`Trellis`](super::Trellis), because they do their
//! floating-point operations in the same order and break ties in the same way. They use conditional
//! moves instead of branches, because which of two paths is better is unpredictable.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::hmm::{BOUNDARY, HmmTransitions};
use super::{Lattice, Node};

/// The best path that ends in a node or, for the HMM, in a pair of nodes.
#[derive(Clone, Copy, Default)]
struct Hypothesis {
    score: f32,
    back: u32,
}

impl Hypothesis {
    #[inline(always)]
    fn take_if(&mut self, wins: bool, score: f32, back: u32) {
        self.score = f32::from_bits(select(wins, score.to_bits(), self.score.to_bits()));
        self.back = select(wins, back, self.back);
    }
}

/// An HMM hypothesis that has survived beam pruning.
#[derive(Clone, Copy, Default)]
struct Survivor {
    /// Its score minus the best score of its word.
    gap: f32,
    back: u32,
    node: u32,
    /// The HMM states of the previous node and of this node.
    states: [u16; 2],
}

/// The buffers of a search, reused from sentence to sentence.
#[derive(Default)]
pub(crate) struct Viterbi {
    hypotheses: Vec<Hypothesis>,
    survivors: Vec<Survivor>,
    /// The HMM's state for each node.
    states: Vec<u16>,
    /// For each node, the number of the row of hypotheses that extend it, counted from 1. It is 0
    /// if the node has no row yet.
    row_numbers: Vec<u32>,
    /// For each of those rows, the HMM state of its node.
    row_states: Vec<u16>,
}

#[inline(always)]
fn greater(best: f32, score: f32) -> f32 {
    if score > best { score } else { best }
}

/// The index of the highest score. Ties go to the first.
#[inline(always)]
fn argmax(scores: impl Iterator<Item = f32>) -> u32 {
    let mut best = Hypothesis::default();
    for (number, score) in (0..).zip(scores) {
        best.take_if((number == 0) | (score > best.score), score, number);
    }
    best.back
}

/// The first `length` elements of a buffer, which grows if necessary. They may hold stale values.
#[inline(always)]
fn scratch<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, T::default());
    }
    &mut buffer[..length]
}

impl Viterbi {
    /// Writes the best node of each word to `path`, using first-order transitions. The start and
    /// end of the sentence have no transition score.
    #[inline(always)]
    pub fn bigram_path(
        &mut self,
        lattice: &Lattice,
        between: impl Fn(&Node, &Node) -> f32,
        path: &mut Vec<u32>,
    ) {
        let hypotheses = scratch(&mut self.hypotheses, lattice.nodes.len());
        let (mut last, mut last_best) = (0..0, 0.0);
        for word in 0..lattice.words() {
            let range = lattice.range(word);
            let (earlier, current) = hypotheses[..range.end].split_at_mut(range.start);
            let predecessors = earlier[last.clone()]
                .iter()
                .zip(&lattice.nodes[last.clone()]);
            let mut best = f32::NEG_INFINITY;
            if last.len() == 1 && current.len() == 1 {
                // Every path takes this step, so its score does not matter.
                (current[0].score, current[0].back, best) = (0.0, last.start as u32, 0.0);
            } else {
                for (current, node) in current.iter_mut().zip(&lattice.nodes[range.clone()]) {
                    let mut found = Hypothesis {
                        score: node.score,
                        back: 0,
                    };
                    for (from, (before, last_node)) in last.clone().zip(predecessors.clone()) {
                        let step = between(last_node, node) + node.score;
                        let score = (before.score - last_best) + step;
                        found.take_if(
                            (from == last.start) | (score > found.score),
                            score,
                            from as u32,
                        );
                    }
                    (*current, best) = (found, greater(best, found.score));
                }
            }
            (last, last_best) = (range, best);
        }
        let gaps = hypotheses[last.clone()]
            .iter()
            .map(|end| end.score - last_best);
        let mut node = last.start as u32 + argmax(gaps);
        path.resize(lattice.words(), 0);
        for chosen in path.iter_mut().rev() {
            *chosen = node;
            node = hypotheses[node as usize].back;
        }
    }

    /// Writes the best node of each word to `path`, using the trigram HMM. Paths that score more
    /// than `beam` below the best path at any word are pruned.
    #[inline(always)]
    pub fn trigram_path(
        &mut self,
        lattice: &Lattice,
        hmm: HmmTransitions,
        beam: f32,
        path: &mut Vec<u32>,
    ) {
        self.states.clear();
        self.states
            .extend(lattice.nodes.iter().map(|node| hmm.state(node.tag)));
        self.row_numbers.clear();
        self.row_numbers.resize(lattice.nodes.len() + 1, 0);
        scratch(&mut self.survivors, 1)[0] = Survivor {
            node: lattice.nodes.len() as u32,
            states: [BOUNDARY; 2],
            ..Survivor::default()
        };
        let mut live = 0..1;
        for word in 0..lattice.words() {
            self.for_likely_pairs(lattice, word + 3, |last, next| {
                hmm.prefetch_bigram(last, next)
            });
            self.for_likely_pairs(lattice, word + 1, |last, next| hmm.prefetch_row(last, next));
            let kept = self.extend(lattice, word, hmm, live.clone(), beam);
            live = live.end..live.end + kept;
        }
        let ended = self.survivors[live.clone()].iter().map(|last| {
            last.gap + hmm.log_probability(hmm.after(last.states[0], last.states[1]), BOUNDARY)
        });
        let mut at = live.start + argmax(ended) as usize;
        path.resize(lattice.words(), 0);
        for chosen in path.iter_mut().rev() {
            *chosen = self.survivors[at].node;
            at = self.survivors[at].back as usize;
        }
    }

    /// Calls `each` with pairs of states from the first few nodes of the previous word and of this
    /// word, for prefetching. The number of pairs is fixed, to avoid branches.
    #[inline(always)]
    fn for_likely_pairs(&self, lattice: &Lattice, word: usize, each: impl Fn(u16, u16)) {
        if word < lattice.words() {
            let (last, next) = (lattice.range(word - 1), lattice.range(word));
            let state =
                |nodes: &Range<usize>, rank| self.states[(nodes.end - 1).min(nodes.start + rank)];
            for [last_rank, next_rank] in [[0, 0], [0, 1], [1, 0], [1, 1], [0, 2], [2, 0]] {
                each(state(&last, last_rank), state(&next, next_rank));
            }
        }
    }

    /// Appends the survivors of one word after `live`, the previous word's survivors, and returns
    /// how many it added.
    #[inline(always)]
    fn extend(
        &mut self,
        lattice: &Lattice,
        word: usize,
        hmm: HmmTransitions,
        live: Range<usize>,
        beam: f32,
    ) -> usize {
        let range = lattice.range(word);
        let (nodes, states) = (&lattice.nodes[range.clone()], &self.states[range.clone()]);
        let max_hypotheses = live.len() * nodes.len();
        let (earlier, later) =
            scratch(&mut self.survivors, live.end + max_hypotheses).split_at_mut(live.end);
        if max_hypotheses == 1 {
            // Every path takes this step, so its score does not matter.
            later[0] = Survivor {
                gap: 0.0,
                back: live.start as u32,
                node: range.start as u32,
                states: [earlier[live.start].states[1], states[0]],
            };
            return 1;
        }
        let hypotheses = scratch(&mut self.hypotheses, max_hypotheses);
        let row_states = scratch(&mut self.row_states, live.len());
        let (mut rows, mut best) = (0, f32::NEG_INFINITY);
        for (from, last) in (live.start as u32..).zip(&earlier[live.clone()]) {
            let number = &mut self.row_numbers[last.node as usize];
            let is_new = *number == 0;
            rows += u32::from(is_new);
            *number = select(is_new, rows, *number);
            let row = *number as usize - 1;
            row_states[row] = last.states[1];
            let history = hmm.after(last.states[0], last.states[1]);
            let row = &mut hypotheses[row * nodes.len()..][..nodes.len()];
            for (current, (node, &state)) in row.iter_mut().zip(nodes.iter().zip(states)) {
                let score = last.gap + (hmm.log_probability(history, state) + node.score);
                current.take_if(is_new | (score > current.score), score, from);
                best = greater(best, score);
            }
        }
        let (mut kept, mut row, mut column) = (0, 0, 0);
        for current in &hypotheses[..rows as usize * nodes.len()] {
            let gap = current.score - best;
            later[kept] = Survivor {
                gap,
                back: current.back,
                node: (range.start + column) as u32,
                states: [row_states[row], states[column]],
            };
            kept += usize::from(gap >= -beam);
            let ends_row = column + 1 == nodes.len();
            (row, column) = (row + usize::from(ends_row), select(ends_row, 0, column + 1));
        }
        // Corrupt weights can make every score NaN. Keep one survivor even then.
        kept.max(1)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::super::{Bigrams, Hmm, Trellis};
    use super::*;
    use crate::base::tag::TagId;

    const TAGS: u32 = 6;

    /// Random lattices. Their scores are integers, so that ties are common.
    fn lattices() -> impl Strategy<Value = Vec<Lattice>> {
        let node = (0..TAGS, -3..=0_i8).prop_map(|(tag, score)| Node {
            score: score.into(),
            ..Node::of(TagId(tag))
        });
        let lattice = vec(vec(node, 1..5), 0..9).prop_map(|words| {
            let mut lattice = Lattice::default();
            for word in words {
                lattice.nodes.extend(word);
                lattice.end_word();
            }
            lattice
        });
        vec(lattice, 3)
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(200))]

        #[test]
        fn the_bigram_path_is_that_of_the_trellis(lattices in lattices(), table in vec(-2..2_i8, 36)) {
            let between = |last: &Node, next: &Node| f32::from(table[(last.tag.0 * TAGS + next.tag.0) as usize]);
            let transitions = Bigrams(|last: Option<&Node>, next: Option<&Node>| {
                last.zip(next).map_or(0.0, |(last, next)| between(last, next))
            });
            let (mut viterbi, mut trellis, mut path) = (Viterbi::default(), Trellis::default(), Vec::new());
            for lattice in &lattices {
                trellis.best(lattice, &transitions, f32::INFINITY);
                viterbi.bigram_path(lattice, between, &mut path);
                prop_assert_eq!(&path, &trellis.path);
            }
        }

        #[test]
        fn the_trigram_path_is_that_of_the_trellis(
            lattices in lattices(),
            corpus in vec(vec((0..TAGS).prop_map(TagId), 1..9), 30),
            beam in 0.5_f32..6.0,
        ) {
            let states = vec![1, 2, 2, 70, 150, 199];
            let hmm = Hmm::estimate(states, corpus.iter().map(Vec::as_slice), usize::MAX);
            let (mut viterbi, mut trellis, mut path) = (Viterbi::default(), Trellis::default(), Vec::new());
            for lattice in &lattices {
                trellis.best(lattice, &hmm.transitions(), beam);
                viterbi.trigram_path(lattice, hmm.transitions(), beam, &mut path);
                prop_assert_eq!(&path, &trellis.path);
            }
        }
    }
}
