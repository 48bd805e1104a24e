//! A first-order Markov chain over tags, and the Viterbi search through it.

use flexia_core::base::tag::TagId;
use flexia_core::decode::{Bigrams, Lattice, Node, Trellis};
use rustc_hash::FxHashMap;

use super::counts::{Smoothing, TagFrequencies};
use super::method::tags_on_path;
use super::tags::{BOUNDARY, TaggedSentence};

/// Used in place of log 0, so that a sentence with no possible path still gets the path with the
/// fewest impossible steps. It only needs to be far below any log-probability estimated from
/// counts.
const IMPOSSIBLE: f32 = -100.0;

fn log(probability: f64) -> f32 {
    (libm::log(probability) as f32).max(IMPOSSIBLE)
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum ChainDirection {
    #[default]
    LeftToRight,
    RightToLeft,
}

impl ChainDirection {
    /// Converts between text order and the order in which the chain reads the words.
    fn reorder<T>(self, mut items: Vec<T>) -> Vec<T> {
        if self == Self::RightToLeft {
            items.reverse();
        }
        items
    }
}

/// The chain has a start state but no end state. With both, the left-to-right and right-to-left
/// chains would be the same model.
#[derive(Default)]
pub(super) struct MarkovChain {
    direction: ChainDirection,
    /// The logarithm of p(second tag|first tag).
    seen: FxHashMap<[TagId; 2], f32>,
    /// For each tag, the log-probability of a next tag that never followed it in training.
    unseen: FxHashMap<TagId, f32>,
    lattice: Lattice,
    trellis: Trellis,
}

impl MarkovChain {
    pub fn new(
        sentences: &[TaggedSentence],
        smoothing: Smoothing,
        direction: ChainDirection,
    ) -> Self {
        let mut successors = FxHashMap::<TagId, TagFrequencies>::default();
        for sentence in sentences {
            let mut last = BOUNDARY;
            for tag in direction.reorder(sentence.tags.clone()) {
                successors.entry(last).or_default().add(tag, 1.0);
                successors.entry(tag).or_default();
                last = tag;
            }
        }
        let mut chain = Self {
            direction,
            ..Self::default()
        };
        for (&last, counts) in &successors {
            // Any state but the start can follow.
            let outcomes = successors.len() - 1;
            let total = counts.total();
            let score = |count| log(smoothing.probability(count, total, outcomes));
            for (next, count) in counts.iter() {
                chain.seen.insert([last, next], score(count));
            }
            chain.unseen.insert(last, score(0.0));
        }
        chain
    }

    /// Given each word's tags with their p(word|tag), returns the best path and its
    /// log-probability. The words and the path are both in text order.
    pub fn search(&mut self, words: impl Iterator<Item = Vec<(TagId, f64)>>) -> (Vec<TagId>, f64) {
        let Self {
            direction,
            seen,
            unseen,
            lattice,
            trellis,
        } = self;
        lattice.clear();
        for word in direction.reorder(words.collect()) {
            for (tag, likelihood) in word {
                lattice.nodes.push(Node {
                    tag,
                    score: log(likelihood),
                    source: 0,
                });
            }
            lattice.end_word();
        }
        let transitions = Bigrams(|last: Option<&Node>, next: Option<&Node>| {
            let Some(next) = next else { return 0.0 };
            let last = last.map_or(BOUNDARY, |node| node.tag);
            let score = seen.get(&[last, next.tag]).or_else(|| unseen.get(&last));
            score.copied().unwrap_or(IMPOSSIBLE)
        });
        let score = trellis.best(lattice, &transitions, f32::INFINITY);
        (direction.reorder(tags_on_path(trellis, lattice)), score)
    }
}

#[cfg(test)]
mod tests {
    use super::ChainDirection::{LeftToRight, RightToLeft};
    use super::*;

    /// Tags are letters, and `^` starts the sentence.
    fn best_path(
        transitions: &[(&str, f64)],
        others: f64,
        words: &[&[(char, f64)]],
    ) -> (String, f64) {
        let id = |letter| {
            if letter == '^' {
                BOUNDARY
            } else {
                TagId(letter as u32)
            }
        };
        let mut chain = MarkovChain::default();
        for tag in ('A'..='Z').chain(['^']).map(id) {
            chain.unseen.insert(tag, log(others));
        }
        for (pair, probability) in transitions {
            chain.seen.insert(
                [0, 1].map(|side| id(pair.as_bytes()[side].into())),
                log(*probability),
            );
        }
        let (path, score) = chain.search(
            words
                .iter()
                .map(|word| word.iter().map(|&(tag, p)| (id(tag), p)).collect()),
        );
        (
            path.iter().map(|tag| char::from(tag.0 as u8)).collect(),
            score.exp(),
        )
    }

    #[test]
    fn flies_like_a_flower() {
        let transitions = [
            ("^N", 0.29),
            ("^A", 0.71),
            ("NV", 0.43),
            ("NN", 0.13),
            ("NP", 0.44),
            ("VN", 0.35),
            ("VA", 0.65),
            ("PA", 0.74),
            ("PN", 0.26),
            ("AN", 1.0),
        ];
        let flies = [('N', 0.025), ('V', 0.076)];
        let like = [('V', 0.1), ('P', 0.068), ('N', 0.012)];
        let flower = [('N', 0.063), ('V', 0.05)];
        let (path, probability) = best_path(
            &transitions,
            0.0001,
            &[&flies, &like, &[('A', 0.36)], &flower],
        );
        assert_eq!(path, "NVAN");
        assert!((probability - 4.596e-6).abs() < 1e-9, "{probability}");
    }

    #[test]
    fn a_lattice_with_impossible_steps() {
        let transitions = [
            ("^A", 0.5),
            ("^B", 0.3),
            ("AD", 0.2),
            ("BD", 0.1),
            ("AV", 0.8),
            ("BV", 0.1),
            ("DR", 0.1),
            ("VR", 0.9),
        ];
        let second = [('C', 0.3), ('D', 0.2), ('V', 0.5)];
        let (path, probability) = best_path(
            &transitions,
            0.0,
            &[&[('A', 0.7), ('B', 0.3)], &second, &[('R', 1.0)]],
        );
        assert_eq!(path, "AVR");
        assert!((probability - 0.126).abs() < 1e-6, "{probability}");
    }

    #[test]
    fn transitions_follow_the_smoothing_and_the_direction() {
        let sentence = |tags: [u32; 2]| TaggedSentence {
            words: vec![""; 2],
            tags: tags.map(TagId).into(),
        };
        let sentences = [sentence([0, 1]), sentence([0, 2])];
        let pair = |last, next| [TagId(last), TagId(next)];
        assert_eq!(
            MarkovChain::new(&sentences, Smoothing::None, LeftToRight).seen[&pair(0, 1)],
            log(0.5)
        );
        assert_eq!(
            MarkovChain::new(&sentences, Smoothing::None, RightToLeft).seen[&pair(1, 0)],
            log(1.0)
        );
        // Any of three tags can follow.
        let smoothed = MarkovChain::new(&sentences, Smoothing::AddHalf, LeftToRight);
        assert_eq!(
            (smoothed.seen[&pair(0, 1)], smoothed.unseen[&TagId(0)]),
            (log(1.5 / 3.5), log(0.5 / 3.5))
        );
    }
}
