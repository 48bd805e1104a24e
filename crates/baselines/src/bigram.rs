//! Bigram hidden Markov models with exact Viterbi decoding: left-to-right or right-to-left,
//! combined in a majority vote, or emitting ambiguity classes (Kupiec 1992).

use flexia_core::base::tag::TagId;
use rustc_hash::FxHashMap;

use super::counts::{Smoothing, TagFrequencies};
use super::emissions::EmissionModel;
use super::markov::MarkovChain;
use super::method::Method;
use super::tags::TagInterner;

/// An ambiguity class is an unweighted set, so an unknown word's class omits guesses with less than
/// this share of the best guess's probability. A lower value includes the right tag more often, but
/// also more wrong ones.
const MIN_SHARE_IN_CLASS: f64 = 0.1;

fn best_tags(model: &EmissionModel, chain: &mut MarkovChain, words: &[&str]) -> Vec<TagId> {
    let likelihoods = |word: &&str| {
        let emissions = model.emissions(word);
        emissions
            .iter()
            .map(|emission| (emission.tag, emission.likelihood))
            .collect()
    };
    let (tags, _) = chain.search(words.iter().map(likelihoods));
    tags
}

pub(super) struct BigramHmm<'a> {
    pub model: EmissionModel<'a>,
    pub chain: MarkovChain,
}

impl Method for BigramHmm<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        best_tags(&self.model, &mut self.chain, words)
    }
}

/// A majority vote of the left-to-right HMM, the right-to-left HMM and the context-free tagger.
pub(super) struct MajorityVote<'a> {
    pub model: EmissionModel<'a>,
    pub forward: MarkovChain,
    pub backward: MarkovChain,
}

impl Method for MajorityVote<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        let mut tags = best_tags(&self.model, &mut self.forward, words);
        let backward_tags = best_tags(&self.model, &mut self.backward, words);
        // The left-to-right tag loses only when the other two agree against it.
        for ((tag, backward), word) in tags.iter_mut().zip(backward_tags).zip(words) {
            if *tag != backward && self.model.likeliest_tag(word) == backward {
                *tag = backward;
            }
        }
        tags
    }
}

/// A bigram HMM that emits, in place of a word, its ambiguity class: the set of its candidate tags.
pub(super) struct AmbiguityClassHmm<'a> {
    model: EmissionModel<'a>,
    chain: MarkovChain,
    smoothing: Smoothing,
    /// For each ambiguity class (a sorted set of tags), the tag counts of all the words in that
    /// class.
    classes: FxHashMap<Vec<TagId>, TagFrequencies>,
}

impl<'a> AmbiguityClassHmm<'a> {
    pub fn new(model: EmissionModel<'a>, chain: MarkovChain, smoothing: Smoothing) -> Self {
        let mut classes = FxHashMap::<Vec<TagId>, TagFrequencies>::default();
        for seen in model.counts.words.values() {
            let class = classes.entry(seen.tags().collect()).or_default();
            for (tag, count) in seen.iter() {
                class.add(tag, count);
            }
        }
        Self {
            model,
            chain,
            smoothing,
            classes,
        }
    }

    fn class_of(&self, word: &str) -> Vec<TagId> {
        let mut emissions = self.model.emissions(word).into_owned();
        if self.model.counts.get(word).is_none() {
            let threshold = emissions[0].joint * MIN_SHARE_IN_CLASS;
            emissions.retain(|guess| guess.joint >= threshold);
        }
        let mut class: Vec<_> = emissions.iter().map(|emission| emission.tag).collect();
        class.sort_unstable();
        class
    }

    /// p(class|tag), which is proportional to p(tag|class) / p(tag). For a class not seen in
    /// training, all its tags are equally likely.
    fn likelihoods(&self, word: &str) -> Vec<(TagId, f64)> {
        let class = self.class_of(word);
        let Some(counts) = self.classes.get(&class) else {
            return class.into_iter().map(|tag| (tag, 1.0)).collect();
        };
        let likelihood = |(tag, count)| {
            let in_class = self
                .smoothing
                .probability(count, counts.total(), class.len());
            (tag, in_class / self.model.counts.tags.get(tag))
        };
        counts.iter().map(likelihood).collect()
    }
}

impl Method for AmbiguityClassHmm<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        let likelihoods: Vec<_> = words.iter().map(|word| self.likelihoods(word)).collect();
        let (tags, _) = self.chain.search(likelihoods.into_iter());
        tags
    }
}
