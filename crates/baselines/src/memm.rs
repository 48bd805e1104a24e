//! A maximum-entropy Markov model (Ratnaparkhi 1996; McCallum, Freitag and Pereira 2000).
//!
//! p(tag | the two previous tags, the surrounding words) is a softmax over a word's candidates. The
//! model is trained by AdaGrad to maximize the log-likelihood, and decoded by Viterbi with a beam.

use flexia_core::base::tag::TagId;
use flexia_core::decode::{Lattice, Node, Transitions, Trellis};
use flexia_core::store::Key;
use flexia_train::AdaGrad;
use rustc_hash::FxHashMap;

use super::emissions::{CandidatesByWord, EmissionModel};
use super::method::{Method, tags_on_path};
use super::tags::{BOUNDARY, TagInterner, TaggedSentence};
use super::unknown::suffixes;

/// More epochs fit the corpus more closely, and take longer.
const EPOCHS: usize = 5;
/// A higher rate learns in fewer steps, but gives noisier weights.
const LEARNING_RATE: f32 = 0.3;
/// The initial value of AdaGrad's sum of squared gradients.
const INITIAL_ACCUMULATOR: f32 = 0.5;
/// Smaller gradients are skipped, which saves time at a slight cost in accuracy.
const MIN_GRADIENT: f32 = 1e-3;
/// The beam width, as a difference in log-probability from the best path. A wider beam prunes the
/// best path less often, but is slower.
const BEAM: f32 = 8.0;
/// Affix lengths in characters. Longer affixes are more specific, but each has fewer examples.
const MAX_SUFFIX_LENGTH: usize = 5;
const MAX_PREFIX_LENGTH: usize = 3;
const NEIGHBOUR_SUFFIX_LENGTH: usize = 2;
const SHUFFLE_SEED: u64 = 1;

/// The feature templates. Words are lower-cased unless stated otherwise. The numbers are not stored
/// in any file.
#[derive(Clone, Copy)]
enum MemmTemplate {
    /// The word's shape, and whether it is the sentence's first.
    ShapeAndStart = 0,
    /// Each suffix. The empty one serves as a bias.
    Suffix = 1,
    /// Each prefix that is shorter than the word.
    Prefix = 2,
    /// The previous tag, alone and together with the tag before it.
    PreviousTags = 3,
    /// The word with its original capitalization.
    Form = 10,
    /// The word.
    Word = 11,
    /// The word's [`shape`].
    Shape = 12,
    /// The word two positions to the left.
    SecondPreviousWord = 13,
    /// The word before.
    PreviousWord = 14,
    /// The word after.
    NextWord = 15,
    /// The word two positions to the right.
    SecondNextWord = 16,
    /// The suffix of the word before.
    PreviousSuffix = 17,
    /// The suffix of the word after.
    NextSuffix = 18,
}

impl MemmTemplate {
    fn key(self) -> Key {
        Key::new(self as u64)
    }
}

/// Collapses each run of upper-case letters, lower-case letters or digits to one character, so that
/// `Abc12` becomes `Aa0`.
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
    let of_word = |position| features_at(position, words[position], &lower);
    (0..words.len()).map(of_word).collect()
}

/// `lower` is the whole sentence in lower case.
fn features_at(position: usize, form: &str, lower: &[String]) -> Vec<Key> {
    use MemmTemplate::*;
    let word_at = |offset| {
        let word = lower.get(position.wrapping_add_signed(offset));
        word.map_or("", String::as_str)
    };
    let suffix_at = |offset| {
        suffixes(word_at(offset), NEIGHBOUR_SUFFIX_LENGTH)
            .last()
            .unwrap_or("")
    };
    let word = word_at(0);
    let shape = shape(form);
    let is_first = u64::from(position == 0);
    let mut features = vec![
        Form.key().text(form),
        Word.key().text(word),
        Shape.key().text(&shape),
        SecondPreviousWord.key().text(word_at(-2)),
        PreviousWord.key().text(word_at(-1)),
        NextWord.key().text(word_at(1)),
        SecondNextWord.key().text(word_at(2)),
        PreviousSuffix.key().text(suffix_at(-1)),
        NextSuffix.key().text(suffix_at(1)),
        ShapeAndStart.key().text(&shape).number(is_first),
    ];
    for suffix in suffixes(word, MAX_SUFFIX_LENGTH) {
        features.push(Suffix.key().text(suffix));
    }
    for (end, _) in word.char_indices().skip(1).take(MAX_PREFIX_LENGTH) {
        features.push(Prefix.key().text(&word[..end]));
    }
    features
}

fn tag_features(second_last: TagId, last: TagId) -> [Key; 2] {
    let last = MemmTemplate::PreviousTags.key().number(last.0.into());
    [last, last.number(second_last.0.into())]
}

/// Each word's features, given the gold tags before it, and its own gold tag.
fn training_examples(sentence: &TaggedSentence) -> impl Iterator<Item = (Vec<Key>, TagId)> {
    let (mut second_last, mut last) = (BOUNDARY, BOUNDARY);
    let words = word_features(&sentence.words).into_iter();
    words.zip(&sentence.tags).map(move |(mut features, &tag)| {
        features.extend(tag_features(second_last, last));
        (second_last, last) = (last, tag);
        (features, tag)
    })
}

fn log_sum_exp(scores: impl Iterator<Item = f32>) -> f32 {
    let add = |a: f32, b: f32| a.max(b) + libm::log1pf(libm::expf(-(a - b).abs()));
    scores.reduce(add).unwrap_or(0.0)
}

#[derive(Clone, Copy)]
struct MemmWeight {
    value: f32,
    optimizer: AdaGrad,
}

/// Only pairs of feature and tag that occur in the training data have a weight.
struct MemmWeights(FxHashMap<(Key, TagId), MemmWeight>);

impl MemmWeights {
    fn zeros(sentences: &[TaggedSentence]) -> Self {
        let zero = MemmWeight {
            value: 0.0,
            optimizer: AdaGrad::new(INITIAL_ACCUMULATOR),
        };
        let mut weights = FxHashMap::default();
        for (features, tag) in sentences.iter().flat_map(training_examples) {
            weights.extend(features.iter().map(|&feature| ((feature, tag), zero)));
        }
        Self(weights)
    }

    fn sum(&self, features: &[Key], tag: TagId) -> f32 {
        let weights = features
            .iter()
            .filter_map(|&feature| self.0.get(&(feature, tag)));
        weights.map(|weight| weight.value).sum()
    }

    /// One step of AdaGrad on the log-likelihood of the gold tag, which need not be among the
    /// candidates.
    fn update(&mut self, features: &[Key], candidates: &[TagId], gold: TagId) {
        let rivals = candidates.iter().copied().filter(|&tag| tag != gold);
        let scored = |tag| (tag, self.sum(features, tag));
        let scores: Vec<_> = rivals.chain([gold]).map(scored).collect();
        let normalizer = log_sum_exp(scores.iter().map(|&(_, score)| score));
        for (tag, score) in scores {
            let gradient = libm::expf(score - normalizer) - f32::from(tag == gold);
            if gradient.abs() < MIN_GRADIENT {
                continue;
            }
            for &feature in features {
                if let Some(weight) = self.0.get_mut(&(feature, tag)) {
                    weight.value += weight.optimizer.step(LEARNING_RATE, gradient);
                }
            }
        }
    }
}

pub(super) struct Memm<'a> {
    model: EmissionModel<'a>,
    weights: MemmWeights,
    /// A node's score is the sum over its word features, and its source is the position of its
    /// word.
    lattice: Lattice,
    trellis: Trellis,
}

impl<'a> Memm<'a> {
    pub fn new(
        sentences: &[TaggedSentence],
        candidates: &[CandidatesByWord],
        model: EmissionModel<'a>,
    ) -> Self {
        let mut weights = MemmWeights::zeros(sentences);
        let mut order: Vec<_> = sentences.iter().zip(candidates).collect();
        let mut random = fastrand::Rng::with_seed(SHUFFLE_SEED);
        for _ in 0..EPOCHS {
            random.shuffle(&mut order);
            for &(sentence, candidates) in &order {
                for ((features, gold), candidates) in training_examples(sentence).zip(candidates) {
                    weights.update(&features, candidates, gold);
                }
            }
        }
        Self {
            model,
            weights,
            lattice: Lattice::default(),
            trellis: Trellis::default(),
        }
    }
}

impl Method for Memm<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        let Self {
            model,
            weights,
            lattice,
            trellis,
        } = self;
        lattice.clear();
        for (position, features) in word_features(words).iter().enumerate() {
            for tag in model.candidates(words[position]) {
                lattice.nodes.push(Node {
                    tag,
                    score: weights.sum(features, tag),
                    source: position as u32,
                });
            }
            lattice.end_word();
        }
        trellis.best(lattice, &MemmTransitions { weights, lattice }, BEAM);
        tags_on_path(trellis, lattice)
    }
}

/// Adds the tag features to a node's score, and normalizes it over the word's candidates.
struct MemmTransitions<'a> {
    weights: &'a MemmWeights,
    lattice: &'a Lattice,
}

impl Transitions for MemmTransitions<'_> {
    const TRIGRAMS: bool = true;
    /// The features of the previous tags, and the logarithm of the softmax's denominator for the
    /// next word.
    type History = ([Key; 2], f32);

    fn history(&self, second_last: Option<&Node>, last: Option<&Node>) -> Self::History {
        let tag = |node: Option<&Node>| node.map_or(BOUNDARY, |node| node.tag);
        let features = tag_features(tag(second_last), tag(last));
        let position = last.map_or(0, |node| node.source as usize + 1);
        let nodes = if position < self.lattice.words() {
            self.lattice.word(position)
        } else {
            &[]
        };
        let score = |node: &Node| node.score + self.weights.sum(&features, node.tag);
        (features, log_sum_exp(nodes.iter().map(score)))
    }

    fn score(&self, (features, normalizer): Self::History, next: Option<&Node>) -> f32 {
        next.map_or(0.0, |node| {
            self.weights.sum(&features, node.tag) - normalizer
        })
    }
}
