//! The bigram HMMs: from left to right, from right to left, their vote, and over ambiguity classes.

use rustc_hash::FxHashMap;

use super::lexicon::{Counts, Estimate, Lexicon};
use super::method::Method;
use super::tagset::{EDGE, Labelled, Tagset};
use crate::base::tag::TagId;
use crate::decode::{Bigrams, Lattice, Node, Trellis};

/// Stands for the logarithm of zero, so that a sentence with no possible path still gets its least impossible one.
const IMPOSSIBLE: f32 = -100.0;

fn log(probability: f64) -> f32 {
    (libm::log(probability) as f32).max(IMPOSSIBLE)
}

/// A Markov chain over tags, and the Viterbi search through it. It has a start state and no end state: with both, the
/// chains of the two directions would be the same model.
#[derive(Default)]
struct Chain {
    seen: FxHashMap<[TagId; 2], f32>,
    /// For each tag, the score of a tag that never followed it.
    unseen: FxHashMap<TagId, f32>,
    lattice: Lattice,
    trellis: Trellis,
}

impl Chain {
    fn new(sentences: &[Labelled], estimate: Estimate, reverse: bool) -> Self {
        let mut rows = FxHashMap::<TagId, Counts>::default();
        for sentence in sentences {
            let mut tags = sentence.tags.clone();
            if reverse {
                tags.reverse();
            }
            let mut last = EDGE;
            for tag in tags {
                rows.entry(last).or_default().add(tag, 1.0);
                rows.entry(tag).or_default();
                last = tag;
            }
        }
        let mut chain = Self::default();
        for (&last, row) in &rows {
            let total = row.total();
            let score = |count| log(estimate.of(count, total, rows.len() - 1));
            chain.seen.extend(
                row.0
                    .iter()
                    .map(|&(next, count)| ([last, next], score(count))),
            );
            chain.unseen.insert(last, score(0.0));
        }
        chain
    }

    /// The best path through each word's tags and emissions, and the logarithm of its probability.
    fn search(&mut self, words: impl Iterator<Item = Vec<(TagId, f64)>>) -> (Vec<TagId>, f64) {
        let Self {
            seen,
            unseen,
            lattice,
            trellis,
        } = self;
        lattice.clear();
        for word in words {
            lattice
                .nodes
                .extend(word.into_iter().map(|(tag, emission)| Node {
                    tag,
                    score: log(emission),
                    source: 0,
                }));
            lattice.end_word();
        }
        let transitions = Bigrams(|last: Option<&Node>, next: Option<&Node>| {
            let Some(next) = next else { return 0.0 };
            let pair = [last.map_or(EDGE, |node| node.tag), next.tag];
            seen.get(&pair)
                .or_else(|| unseen.get(&pair[0]))
                .copied()
                .unwrap_or(IMPOSSIBLE)
        });
        let score = trellis.best(lattice, &transitions, f32::INFINITY);
        (
            trellis
                .path
                .iter()
                .map(|&node| lattice.nodes[node as usize].tag)
                .collect(),
            score,
        )
    }
}

/// A chain that knows in which direction it reads.
struct Reader {
    chain: Chain,
    reverse: bool,
}

impl Reader {
    fn new(sentences: &[Labelled], estimate: Estimate, reverse: bool) -> Self {
        Self {
            chain: Chain::new(sentences, estimate, reverse),
            reverse,
        }
    }

    fn tag(&mut self, lexicon: &Lexicon, words: &[&str]) -> Vec<TagId> {
        let emissions = |word: &&str| {
            lexicon
                .candidates(word)
                .iter()
                .map(|one| (one.tag, one.emission))
                .collect()
        };
        if !self.reverse {
            return self.chain.search(words.iter().map(emissions)).0;
        }
        self.chain
            .search(words.iter().rev().map(emissions))
            .0
            .into_iter()
            .rev()
            .collect()
    }
}

pub(super) struct Bigram<'a>(Lexicon<'a>, Reader);

impl<'a> Bigram<'a> {
    pub fn new(
        sentences: &[Labelled],
        lexicon: Lexicon<'a>,
        estimate: Estimate,
        reverse: bool,
    ) -> Self {
        Self(lexicon, Reader::new(sentences, estimate, reverse))
    }
}

impl Method for Bigram<'_> {
    fn tag(&mut self, words: &[&str], _: &mut Tagset) -> Vec<TagId> {
        self.1.tag(&self.0, words)
    }
}

pub(super) struct Vote<'a>(Lexicon<'a>, [Reader; 2]);

impl<'a> Vote<'a> {
    pub fn new(sentences: &[Labelled], lexicon: Lexicon<'a>, estimate: Estimate) -> Self {
        Self(
            lexicon,
            [false, true].map(|reverse| Reader::new(sentences, estimate, reverse)),
        )
    }
}

impl Method for Vote<'_> {
    fn tag(&mut self, words: &[&str], _: &mut Tagset) -> Vec<TagId> {
        let [mut tags, reverse] = self.1.each_mut().map(|reader| reader.tag(&self.0, words));
        // The left-to-right tag loses only when the other two agree against it.
        for ((tag, reverse), word) in tags.iter_mut().zip(reverse).zip(words) {
            if *tag != reverse && self.0.candidates(word)[0].tag == reverse {
                *tag = reverse;
            }
        }
        tags
    }
}

/// A bigram HMM that emits, in place of a word, the set of the word's candidate tags.
pub(super) struct AmbiguityClass<'a> {
    lexicon: Lexicon<'a>,
    estimate: Estimate,
    classes: FxHashMap<Vec<TagId>, Counts>,
    chain: Chain,
}

impl<'a> AmbiguityClass<'a> {
    pub fn new(sentences: &[Labelled], lexicon: Lexicon<'a>, estimate: Estimate) -> Self {
        let mut classes = FxHashMap::<Vec<TagId>, Counts>::default();
        for counts in lexicon.vocabulary.words.values() {
            let class = classes
                .entry(counts.0.iter().map(|entry| entry.0).collect())
                .or_default();
            counts
                .0
                .iter()
                .for_each(|&(tag, count)| class.add(tag, count));
        }
        Self {
            lexicon,
            estimate,
            classes,
            chain: Chain::new(sentences, estimate, false),
        }
    }

    fn emissions(&self, word: &str) -> Vec<(TagId, f64)> {
        /// A set has no weights, so it must leave out the guesses that are this much less likely than the best.
        const LEAST_SHARE: f64 = 0.1;
        let mut candidates = self.lexicon.candidates(word).into_owned();
        if self.lexicon.vocabulary.get(word).is_none() {
            let least = candidates[0].joint * LEAST_SHARE;
            candidates.retain(|guess| guess.joint >= least);
        }
        let mut class: Vec<_> = candidates.iter().map(|candidate| candidate.tag).collect();
        class.sort_unstable();
        // p(class|tag) is p(tag|class) / p(tag), up to a factor. A class never seen favours no tag.
        let Some(counts) = self.classes.get(&class) else {
            return class.into_iter().map(|tag| (tag, 1.0)).collect();
        };
        let emission = |count, tag| {
            self.estimate.of(count, counts.total(), class.len())
                / self.lexicon.vocabulary.tags.get(tag)
        };
        counts
            .0
            .iter()
            .map(|&(tag, count)| (tag, emission(count, tag)))
            .collect()
    }
}

impl Method for AmbiguityClass<'_> {
    fn tag(&mut self, words: &[&str], _: &mut Tagset) -> Vec<TagId> {
        let emissions: Vec<_> = words.iter().map(|word| self.emissions(word)).collect();
        self.chain.search(emissions.into_iter()).0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tags are letters, and `^` starts the sentence.
    fn best_path(
        transitions: &[(&str, f64)],
        others: f64,
        words: &[&[(char, f64)]],
    ) -> (String, f64) {
        let id = |letter| {
            if letter == '^' {
                EDGE
            } else {
                TagId(letter as u32)
            }
        };
        let mut chain = Chain::default();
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
    fn transitions_follow_the_estimate_and_the_direction() {
        let sentence = |tags: [u32; 2]| Labelled {
            words: vec![""; 2],
            tags: tags.map(TagId).into(),
        };
        let sentences = [sentence([0, 1]), sentence([0, 2])];
        let pair = |last, next| [TagId(last), TagId(next)];
        assert_eq!(
            Chain::new(&sentences, Estimate::Ml, false).seen[&pair(0, 1)],
            log(0.5)
        );
        assert_eq!(
            Chain::new(&sentences, Estimate::Ml, true).seen[&pair(1, 0)],
            log(1.0)
        );
        // Any of three tags can follow.
        let smoothed = Chain::new(&sentences, Estimate::AddHalf, false);
        assert_eq!(
            (smoothed.seen[&pair(0, 1)], smoothed.unseen[&TagId(0)]),
            (log(1.5 / 3.5), log(0.5 / 3.5))
        );
    }
}
