//! Viterbi beam search, and the forward-backward algorithm over the states that survive the beam.

use std::ops::Range;

use super::{Lattice, Node};

/// Transition scores for a tag given the preceding tags. `None` stands for the start or end of the
/// sentence.
pub trait Transitions {
    /// Whether the score depends on the two preceding tags, rather than only one.
    const TRIGRAMS: bool;
    /// Data about the preceding tags that is computed once and reused for every next tag.
    type History: Copy;

    fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> Self::History;
    /// The log-domain score of `next` after a history. It must be finite.
    fn score(&self, history: Self::History, next: Option<&Node>) -> f32;
}

/// First-order transitions, given by a function of the previous node and the next node.
pub struct Bigrams<F>(pub F);

impl<F: Fn(Option<&Node>, Option<&Node>) -> f32> Transitions for Bigrams<F> {
    const TRIGRAMS: bool = false;
    type History = Option<Node>;

    fn history(&self, _: Option<&Node>, last: Option<&Node>) -> Option<Node> {
        last.copied()
    }

    #[inline(always)]
    fn score(&self, last: Option<Node>, next: Option<&Node>) -> f32 {
        self.0(last.as_ref(), next)
    }
}

/// The node index that stands for the start or end of the sentence.
const BOUNDARY: u32 = u32::MAX;

/// The best path that ends in a node or, with trigrams, in a pair of nodes.
#[derive(Clone, Copy)]
struct State {
    node: u32,
    back: u32,
    /// The score relative to the best state of the previous word, so that long sentences lose no
    /// precision.
    score: f32,
}

/// An arc between two states, recorded for the forward-backward algorithm.
#[derive(Clone, Copy)]
struct Step {
    from: u32,
    to: u32,
    score: f32,
}

/// The buffers of a search, reused from sentence to sentence.
#[derive(Default)]
pub struct Trellis {
    states: Vec<State>,
    steps: Vec<Step>,
    blocks: Vec<u32>,
    forward: Vec<f64>,
    backward: Vec<f64>,
    /// For each word, the lattice index of the chosen node.
    pub path: Vec<u32>,
    /// The marginal probability of each lattice node. Only [`Self::forward_backward`] fills it.
    pub marginals: Vec<f32>,
}

impl Trellis {
    /// Finds the best path and returns its score. States that score more than `beam` below the best
    /// state of their word are pruned. Ties go to the path with the earlier nodes.
    pub fn best<T: Transitions>(&mut self, lattice: &Lattice, transitions: &T, beam: f32) -> f64 {
        self.search::<T, false>(lattice, transitions, beam)
    }

    /// Finds the best path like [`Self::best`], and also each node's marginal probability, with all
    /// scores divided by `temperature`. Returns the log partition function: the logarithm of the
    /// total weight of all paths.
    pub fn forward_backward<T: Transitions>(
        &mut self,
        lattice: &Lattice,
        transitions: &T,
        beam: f32,
        temperature: f32,
    ) -> f64 {
        self.search::<T, true>(lattice, transitions, beam);
        let Self {
            states,
            steps,
            forward,
            backward,
            marginals,
            ..
        } = self;
        steps.iter_mut().for_each(|step| step.score /= temperature);
        for sums in [&mut *forward, &mut *backward] {
            sums.clear();
            sums.resize(states.len(), f64::NEG_INFINITY);
        }
        forward[0] = 0.0;
        backward[states.len() - 1] = 0.0;
        for step in steps.iter() {
            let (from, to) = (step.from as usize, step.to as usize);
            forward[to] = log_add(forward[to], forward[from] + f64::from(step.score));
        }
        for step in steps.iter().rev() {
            let (from, to) = (step.from as usize, step.to as usize);
            backward[from] = log_add(backward[from], backward[to] + f64::from(step.score));
        }
        marginals.clear();
        marginals.resize(lattice.nodes.len(), 0.0);
        for (index, state) in states.iter().enumerate() {
            if let Some(marginal) = marginals.get_mut(state.node as usize) {
                *marginal += libm::expf((forward[index] + backward[index] - backward[0]) as f32);
            }
        }
        backward[0]
    }

    /// The indices of each pair of adjacent nodes, with the probability that the path goes through
    /// both. Call [`Self::forward_backward`] first.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, f32)> {
        self.steps.iter().filter_map(|step| {
            let (from, to) = (step.from as usize, step.to as usize);
            let nodes = (self.states[from].node, self.states[to].node);
            let weight =
                self.forward[from] + f64::from(step.score) + self.backward[to] - self.backward[0];
            (nodes.0 != BOUNDARY && nodes.1 != BOUNDARY).then(|| {
                (
                    nodes.0 as usize,
                    nodes.1 as usize,
                    libm::expf(weight as f32),
                )
            })
        })
    }

    #[inline(always)]
    fn search<T: Transitions, const RECORD_STEPS: bool>(
        &mut self,
        lattice: &Lattice,
        transitions: &T,
        beam: f32,
    ) -> f64 {
        self.steps.clear();
        self.states.clear();
        self.states.push(State {
            node: BOUNDARY,
            back: 0,
            score: 0.0,
        });
        let (mut live, mut best, mut total) = (0..1, 0.0, 0.0);
        for word in 0..=lattice.words() {
            let first = self.states.len();
            let nodes = if word < lattice.words() {
                lattice.range(word)
            } else {
                BOUNDARY as usize..BOUNDARY as usize + 1
            };
            self.extend::<T, RECORD_STEPS>(lattice, transitions, live, nodes, best, beam);
            live = first..self.states.len();
            best = self.states[first..]
                .iter()
                .fold(f32::NEG_INFINITY, |best, state| best.max(state.score));
            total += f64::from(best);
        }
        self.path.clear();
        let mut state = self.states[self.states.len() - 1];
        for _ in 0..lattice.words() {
            state = self.states[state.back as usize];
            self.path.push(state.node);
        }
        self.path.reverse();
        total
    }

    #[inline(always)]
    fn block_of(&mut self, last_node: u32) -> usize {
        self.blocks
            .iter()
            .position(|&node| node == last_node)
            .unwrap_or_else(|| {
                self.blocks.push(last_node);
                self.blocks.len() - 1
            })
    }

    /// Adds the states of one word. `live` is the range of the previous word's states, and `best`
    /// is the best score among them.
    #[inline(always)]
    fn extend<T: Transitions, const RECORD_STEPS: bool>(
        &mut self,
        lattice: &Lattice,
        transitions: &T,
        live: Range<usize>,
        nodes: Range<usize>,
        best: f32,
        beam: f32,
    ) {
        let node = |number: u32| lattice.nodes.get(number as usize);
        let first = self.states.len();
        let pairs = T::TRIGRAMS && nodes.start != BOUNDARY as usize;
        // With trigrams, each node of the previous word gets its own block of new states. With
        // bigrams there is a single block.
        self.blocks.clear();
        for from in live {
            let state = self.states[from];
            let gap = state.score - best;
            if gap < -beam {
                continue;
            }
            let history = transitions.history(
                node(self.states[state.back as usize].node),
                node(state.node),
            );
            let start = first
                + if pairs {
                    self.block_of(state.node) * nodes.len()
                } else {
                    0
                };
            for (to, number) in (start..).zip(nodes.clone()) {
                let next = node(number as u32);
                let step = transitions.score(history, next) + next.map_or(0.0, |next| next.score);
                let new = State {
                    node: number as u32,
                    back: from as u32,
                    score: gap + step,
                };
                match self.states.get_mut(to) {
                    Some(old) if new.score > old.score => *old = new,
                    Some(_) => {}
                    None => self.states.push(new),
                }
                if RECORD_STEPS {
                    self.steps.push(Step {
                        from: from as u32,
                        to: to as u32,
                        score: step,
                    });
                }
            }
        }
    }
}

/// Computes ln(e^a + e^b) without overflow.
fn log_add(a: f64, b: f64) -> f64 {
    /// A term this much smaller than the other adds only about 1e-7, so it is skipped.
    const NEGLIGIBLE: f64 = 16.0;
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low > high - NEGLIGIBLE {
        high + f64::from(libm::log1pf(libm::expf((low - high) as f32)))
    } else {
        high
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::base::tag::TagId;

    const TAGS: usize = 5;

    struct Table<const TRIGRAMS: bool>(Vec<f32>);

    fn id(node: Option<&Node>) -> usize {
        node.map_or(TAGS - 1, |node| node.tag.index())
    }

    impl<const TRIGRAMS: bool> Transitions for Table<TRIGRAMS> {
        const TRIGRAMS: bool = TRIGRAMS;
        type History = usize;

        fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> usize {
            id(last) + if TRIGRAMS { TAGS * id(second_last) } else { 0 }
        }

        fn score(&self, history: usize, next: Option<&Node>) -> f32 {
            self.0[history * TAGS + id(next)]
        }
    }

    fn path_score<T: Transitions>(lattice: &Lattice, table: &T, path: &[u32]) -> f64 {
        let inner = path
            .iter()
            .map(|&number| Some(&lattice.nodes[number as usize]));
        let nodes: Vec<_> = [None, None]
            .into_iter()
            .chain(inner)
            .chain([None])
            .collect();
        let step = |three: &[Option<&Node>]| {
            table.score(table.history(three[0], three[1]), three[2])
                + three[2].map_or(0.0, |node| node.score)
        };
        nodes.windows(3).map(step).map(f64::from).sum()
    }

    fn check<T: Transitions>(lattice: &Lattice, table: &T) {
        let mut paths = vec![vec![]];
        for word in 0..lattice.words() {
            let longer = |path: Vec<u32>| {
                lattice
                    .range(word)
                    .map(move |node| [&path[..], &[node as u32]].concat())
            };
            paths = paths.into_iter().flat_map(longer).collect();
        }
        let scores: Vec<f64> = paths
            .iter()
            .map(|path| path_score(lattice, table, path))
            .collect();
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        let sum: f64 = scores.iter().map(|score| score.exp()).sum();

        let mut trellis = Trellis::default();
        assert!((trellis.best(lattice, table, f32::INFINITY) - best).abs() < 1e-3);
        assert!((path_score(lattice, table, &trellis.path) - best).abs() < 1e-3);
        assert!(
            (trellis.forward_backward(lattice, table, f32::INFINITY, 1.0) - sum.ln()).abs() < 1e-3
        );
        for (node, &marginal) in trellis.marginals.iter().enumerate() {
            let through = paths
                .iter()
                .zip(&scores)
                .filter(|(path, _)| path.contains(&(node as u32)));
            let expected = through.map(|(_, score)| score.exp()).sum::<f64>() / sum;
            assert!((f64::from(marginal) - expected).abs() < 1e-3);
        }
        let narrow = trellis.best(lattice, table, 0.5);
        assert!((path_score(lattice, table, &trellis.path) - narrow).abs() < 1e-3);
    }

    proptest! {
        #![proptest_config(flexia_testing::seeded(200))]

        #[test]
        fn unpruned_search_equals_brute_force(
            words in vec(vec((0..TAGS as u32 - 1, -5f32..0.0), 1..4), 0..6),
            table in vec(-5f32..0.0, TAGS.pow(3)),
        ) {
            let mut lattice = Lattice::default();
            for word in words {
                lattice.nodes.extend(word.iter().map(|&(tag, score)| Node { tag: TagId(tag), score, source: 0 }));
                lattice.end_word();
            }
            check(&lattice, &Table::<true>(table.clone()));
            check(&lattice, &Table::<false>(table));
        }
    }
}
