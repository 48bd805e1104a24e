//! The list of methods, and what they have in common.

use super::bigram::{AmbiguityClass, Bigram, Vote};
use super::lexicon::{Estimate, Lexicon, Vocabulary, held_out_choices};
use super::memm::Memm;
use super::tagset::{Labelled, Tagset};
use super::tbl::Tbl;
use super::unknown::Unknown;
use crate::base::tag::TagId;

/// A trained tagger.
pub(super) trait Method {
    /// One tag for each word. A method that composes a tag which training never showed adds it to `tagset`.
    fn tag(&mut self, words: &[&str], tagset: &mut Tagset) -> Vec<TagId>;

    /// What was learned, if people can read it.
    fn rules(&self, _: &Tagset) -> Option<String> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum Name {
    /// Each word's commonest tag
    MostFrequent,
    /// The best p(word|tag) · p(tag)
    ContextFree,
    /// A bigram HMM
    Bigram,
    /// A bigram HMM from right to left
    Reverse,
    /// The majority of context-free, bigram and reverse
    Vote,
    /// A bigram HMM that sees only each word's set of candidate tags
    AmbiguityClass,
    /// Brill's transformation-based learning
    Tbl,
    /// A maximum-entropy Markov model
    Memm,
    /// Flexia's trigram HMM
    Hmm,
    /// Flexia's context model
    Context,
}

impl std::fmt::Display for Name {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        clap::ValueEnum::to_possible_value(self)
            .map_or(Ok(()), |value| out.write_str(value.get_name()))
    }
}

/// A method that looks at one word at a time.
struct Alone<'a>(Lexicon<'a>, fn(&Lexicon, &str) -> TagId);

impl Method for Alone<'_> {
    fn tag(&mut self, words: &[&str], _: &mut Tagset) -> Vec<TagId> {
        words.iter().map(|word| self.1(&self.0, word)).collect()
    }
}

/// Trains a classical method on at least one sentence. Flexia's own engines give `None`.
pub(super) fn train<'a>(
    name: Name,
    sentences: &[Labelled<'a>],
    estimate: Estimate,
    unknown: Option<Unknown>,
) -> Option<Box<dyn Method + 'a>> {
    // The field's baseline gives all unknown words one tag.
    let unknown = unknown.unwrap_or(if name == Name::MostFrequent {
        Unknown::Hapax
    } else {
        Unknown::Suffix
    });
    let lexicon = || Lexicon::new(Vocabulary::new(sentences), estimate, unknown);
    let choices = || held_out_choices(sentences, estimate, unknown);
    Some(match name {
        Name::MostFrequent => Box::new(Alone(lexicon(), |lexicon, word| lexicon.commonest(word))),
        Name::ContextFree => Box::new(Alone(lexicon(), |lexicon, word| {
            lexicon.candidates(word)[0].tag
        })),
        Name::Bigram | Name::Reverse => Box::new(Bigram::new(
            sentences,
            lexicon(),
            estimate,
            name == Name::Reverse,
        )),
        Name::Vote => Box::new(Vote::new(sentences, lexicon(), estimate)),
        Name::AmbiguityClass => Box::new(AmbiguityClass::new(sentences, lexicon(), estimate)),
        Name::Tbl => Box::new(Tbl::new(sentences, choices(), lexicon())),
        Name::Memm => Box::new(Memm::new(sentences, choices(), lexicon())),
        Name::Hmm | Name::Context => return None,
    })
}
