//! Trains a classical method, given its name.

use super::bigram::{AmbiguityClassHmm, BigramHmm, MajorityVote};
use super::brill::BrillTagger;
use super::counts::{Smoothing, WordTagCounts};
use super::emissions::{EmissionModel, jackknifed_candidates};
use super::markov::{ChainDirection, MarkovChain};
use super::memm::Memm;
use super::method::{Method, MethodName};
use super::tags::TaggedSentence;
use super::unigram::{ContextFreeTagger, MostFrequentTagger};
use super::unknown::UnknownWordModel;

/// Trains a classical method. `sentences` must not be empty. Returns `None` for Flexia's own
/// engines.
pub(super) fn train<'a>(
    name: MethodName,
    sentences: &[TaggedSentence<'a>],
    smoothing: Smoothing,
    unknown_words: Option<UnknownWordModel>,
) -> Option<Box<dyn Method + 'a>> {
    use ChainDirection::{LeftToRight, RightToLeft};
    let unknown_words = unknown_words.unwrap_or(match name {
        // The conventional baseline gives all unknown words the same tag.
        MethodName::MostFrequent => UnknownWordModel::Hapax,
        _ => UnknownWordModel::Suffix,
    });
    let model = || EmissionModel::new(WordTagCounts::new(sentences), smoothing, unknown_words);
    let chain = |direction| MarkovChain::new(sentences, smoothing, direction);
    let candidates = || jackknifed_candidates(sentences, smoothing, unknown_words);
    Some(match name {
        MethodName::MostFrequent => Box::new(MostFrequentTagger(model())),
        MethodName::ContextFree => Box::new(ContextFreeTagger(model())),
        MethodName::Bigram => Box::new(BigramHmm {
            model: model(),
            chain: chain(LeftToRight),
        }),
        MethodName::Reverse => Box::new(BigramHmm {
            model: model(),
            chain: chain(RightToLeft),
        }),
        MethodName::Vote => Box::new(MajorityVote {
            model: model(),
            forward: chain(LeftToRight),
            backward: chain(RightToLeft),
        }),
        MethodName::AmbiguityClass => Box::new(AmbiguityClassHmm::new(
            model(),
            chain(LeftToRight),
            smoothing,
        )),
        MethodName::Tbl => Box::new(BrillTagger::new(sentences, candidates(), model())),
        MethodName::Memm => Box::new(Memm::new(sentences, &candidates(), model())),
        MethodName::Hmm | MethodName::Context => return None,
    })
}
