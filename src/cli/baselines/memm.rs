//! A maximum-entropy Markov model: p(tag | the two tags before, the words around) as a softmax over a word's choices.

use rustc_hash::FxHashMap;

use super::lexicon::Lexicon;
use super::method::Method;
use super::tagset::{EDGE, Labelled, Tagset};
use super::unknown::suffixes;
use crate::base::tag::TagId;
use crate::decode::{Lattice, Node, Transitions, Trellis};
use crate::store::Key;

const PASSES: usize = 5;
const RATE: f32 = 0.3;
/// Where AdaGrad's sum of squared gradients starts. It keeps the weights of rare features small.
const DAMPING: f32 = 0.5;
const BEAM: f32 = 8.0;

#[derive(Clone, Copy)]
struct Weight {
    value: f32,
    squares: f32,
}

/// Only the pairs of feature and tag that training showed have a weight.
#[derive(Default)]
struct Weights(FxHashMap<(Key, TagId), Weight>);

impl Weights {
    fn sum(&self, features: &[Key], tag: TagId) -> f32 {
        features
            .iter()
            .filter_map(|&feature| self.0.get(&(feature, tag)))
            .map(|weight| weight.value)
            .sum()
    }

    /// One step of AdaGrad on the log-likelihood of the gold tag.
    fn learn(&mut self, features: &[Key], choices: &[TagId], gold: TagId) {
        let scores: Vec<_> = choices.iter().map(|&tag| self.sum(features, tag)).collect();
        let total = log_sum(scores.iter().copied());
        for (&tag, score) in choices.iter().zip(scores) {
            let gradient = f32::from(tag == gold) - libm::expf(score - total);
            if gradient.abs() < 1e-3 {
                continue;
            }
            for &feature in features {
                if let Some(weight) = self.0.get_mut(&(feature, tag)) {
                    weight.squares += gradient * gradient;
                    weight.value += RATE * gradient / weight.squares.sqrt();
                }
            }
        }
    }
}

fn log_sum(scores: impl Iterator<Item = f32>) -> f32 {
    let add = |a: f32, b: f32| a.max(b) + libm::log1pf(libm::expf(-(a - b).abs()));
    scores.reduce(add).unwrap_or(0.0)
}

/// Each run of capitals, small letters or digits as one character.
fn shape(word: &str) -> String {
    let class = |c: char| match c {
        _ if c.is_uppercase() => 'A',
        _ if c.is_alphabetic() => 'a',
        _ if c.is_numeric() => '0',
        _ => c,
    };
    let mut classes: Vec<_> = word.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().collect()
}

/// For each word, the features that do not depend on tags.
fn word_features(words: &[&str]) -> Vec<Vec<Key>> {
    let lower: Vec<_> = words.iter().map(|word| word.to_lowercase()).collect();
    let of_word = |(place, word): (usize, &String)| {
        let near = |offset: isize| {
            lower
                .get(place.wrapping_add_signed(offset))
                .map_or("", String::as_str)
        };
        let ending = |offset| suffixes(near(offset), 2).last().unwrap_or("");
        let shape = shape(words[place]);
        let texts = [
            words[place],
            word,
            &shape,
            near(-2),
            near(-1),
            near(1),
            near(2),
            ending(-1),
            ending(1),
        ];
        let mut features: Vec<_> = (10..)
            .zip(texts)
            .map(|(kind, text)| Key::new(kind).text(text))
            .collect();
        features.push(Key::new(0).text(&shape).number(u64::from(place == 0)));
        features.extend(suffixes(word, 5).map(|suffix| Key::new(1).text(suffix)));
        features.extend(
            word.char_indices()
                .skip(1)
                .take(3)
                .map(|(end, _)| Key::new(2).text(&word[..end])),
        );
        features
    };
    lower.iter().enumerate().map(of_word).collect()
}

fn tag_features(second_last: TagId, last: TagId) -> [Key; 2] {
    let last = Key::new(3).number(last.0.into());
    [last, last.number(second_last.0.into())]
}

/// All features of each training word, given the gold tags before it.
fn events(sentence: &Labelled) -> impl Iterator<Item = (Vec<Key>, TagId)> {
    let mut before = [EDGE; 2];
    word_features(&sentence.words)
        .into_iter()
        .zip(&sentence.tags)
        .map(move |(mut features, &tag)| {
            features.extend(tag_features(before[0], before[1]));
            before = [before[1], tag];
            (features, tag)
        })
}

pub(super) struct Memm<'a> {
    lexicon: Lexicon<'a>,
    weights: Weights,
    /// A node's score is the sum over its word features, and its source is the place of its word.
    lattice: Lattice,
    trellis: Trellis,
}

impl<'a> Memm<'a> {
    pub fn new(
        sentences: &[Labelled],
        choices: Vec<Vec<Box<[TagId]>>>,
        lexicon: Lexicon<'a>,
    ) -> Self {
        let mut weights = Weights::default();
        for (features, tag) in sentences.iter().flat_map(events) {
            weights.0.extend(features.iter().map(|&key| {
                (
                    (key, tag),
                    Weight {
                        value: 0.0,
                        squares: DAMPING,
                    },
                )
            }));
        }
        let mut order: Vec<_> = sentences.iter().zip(&choices).collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..PASSES {
            random.shuffle(&mut order);
            for (sentence, choices) in &order {
                for ((features, gold), choices) in events(sentence).zip(*choices) {
                    let rivals = choices.iter().copied().filter(|&tag| tag != gold);
                    weights.learn(&features, &rivals.chain([gold]).collect::<Vec<_>>(), gold);
                }
            }
        }
        Self {
            lexicon,
            weights,
            lattice: Lattice::default(),
            trellis: Trellis::default(),
        }
    }
}

struct Steps<'a>(&'a Weights, &'a Lattice);

impl Transitions for Steps<'_> {
    const TRIGRAMS: bool = true;
    /// The features of the tags before, and the softmax's denominator for the next word.
    type History = ([Key; 2], f32);

    fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> Self::History {
        let Self(weights, lattice) = self;
        let tag = |node: Option<&Node>| node.map_or(EDGE, |node| node.tag);
        let features = tag_features(tag(second_last), tag(last));
        let place = last.map_or(0, |node| node.source as usize + 1);
        let nodes = if place < lattice.words() {
            lattice.word(place)
        } else {
            &[]
        };
        (
            features,
            log_sum(
                nodes
                    .iter()
                    .map(|node| node.score + weights.sum(&features, node.tag)),
            ),
        )
    }

    fn score(&self, (features, total): Self::History, next: Option<&Node>) -> f32 {
        next.map_or(0.0, |node| self.0.sum(&features, node.tag) - total)
    }
}

impl Method for Memm<'_> {
    fn tag(&mut self, words: &[&str], _: &mut Tagset) -> Vec<TagId> {
        let Self {
            lexicon,
            weights,
            lattice,
            trellis,
        } = self;
        lattice.clear();
        for ((source, word), features) in (0..).zip(words).zip(word_features(words)) {
            let node = |tag| Node {
                tag,
                score: weights.sum(&features, tag),
                source,
            };
            lattice
                .nodes
                .extend(lexicon.choices(word).into_iter().map(node));
            lattice.end_word();
        }
        trellis.best(lattice, &Steps(weights, lattice), BEAM);
        trellis
            .path
            .iter()
            .map(|&node| lattice.nodes[node as usize].tag)
            .collect()
    }
}
