//! Lemmas: first which word, among those that corpus, dictionary and edit rules offer; then how the treebank spells it.

mod candidates;
mod ranking;
mod spelling;

pub(crate) use candidates::LemmaCandidates;
pub(crate) use ranking::Ranking;

use crate::base::orthography::{Capitals, Kind};
use crate::base::tag::TagId;
use crate::dictionary::Entry;
use crate::lexicon::{Attestation, Edits, Lexicon, WordType};
use crate::store::{Index, stored};

/// The learned part: a weight for each feature of a choice, as the bits of an `f32`.
#[derive(Clone)]
pub(crate) struct Lemmatizer {
    pub weights: Index,
}
stored!(Lemmatizer { weights });

/// Memory to reuse.
#[derive(Clone, Default)]
pub(crate) struct LemmaScratch {
    pub offers: LemmaCandidates,
    pub spellings: Ranking,
}

impl Lexicon {
    /// The lemma that a word was seen with, empty if the corpus gave none.
    #[inline]
    pub fn seen_lemma<'a>(&'a self, word: &'a WordType, seen: &Attestation) -> &'a str {
        match seen.lemma {
            Attestation::BARE => word
                .entries
                .iter()
                .next()
                .map_or("", |entry| word.entries.lemma(entry)),
            row => self.corpus.spellings.get(row as usize),
        }
    }

    /// The lemma of a dictionary word about which all sources agree, in spelling too.
    pub fn sole_lemma<'a>(&self, word: &'a WordType) -> Option<&'a str> {
        let (&[(key, true)], lemma) = (&word.lemmas[..], word.entries.sole_lemma()?) else {
            return None;
        };
        let is_bare = |seen: &Attestation| seen.lemma == Attestation::BARE || seen.lemma == 0;
        let is_sole = (word.shape.capitals == Capitals::None || word.starts)
            && self.orthography().is_bare(lemma)
            && word.seen.iter().all(is_bare)
            && self.corpus.lemmas.get(key).iter().all(is_bare);
        is_sole.then_some(lemma)
    }

    /// The [`Self::sole_lemma`], if it holds for the tags that the corpus showed and for each entry's likeliest tag.
    #[cfg(feature = "cli")]
    pub fn undoubted_lemma<'a>(&self, word: &'a WordType) -> Option<&'a str> {
        let (lemma, dictionary) = (self.sole_lemma(word)?, self.dictionary.as_ref()?);
        let holds = |entry: &Entry| {
            let affinities = dictionary
                .tags(entry.cell)
                .first()
                .map(|&own| self.corpus.affinities.get(own as usize));
            affinities
                .and_then(<[_]>::first)
                .is_some_and(|best| self.takes_sole_lemma(word, best.tag, best.probability))
        };
        (word.entries.iter().all(holds)
            && word.seen.iter().all(|seen| self.spells_plainly(seen.tag)))
        .then_some(lemma)
    }

    /// Whether the [`Self::sole_lemma`] holds for a tag that the dictionary speaks for with this `fit`.
    #[inline]
    pub fn takes_sole_lemma(&self, word: &WordType, tag: TagId, fit: f32) -> bool {
        let is_disputed = |entry: &Entry| {
            let tags = self
                .dictionary
                .as_ref()
                .map_or(&[][..], |dictionary| dictionary.tags(entry.cell));
            let upos = self.tags.upos_key(tag);
            tags.first().is_some_and(|&own| {
                self.corpus
                    .edits
                    .disputed
                    .get(Edits::pair_key(upos, own))
                    .is_some()
            })
        };
        fit >= candidates::FITS && self.spells_plainly(tag) && !word.entries.iter().any(is_disputed)
    }

    /// Whether lemmas with this tag are expected to have neither capitals nor markers.
    #[inline]
    fn spells_plainly(&self, tag: TagId) -> bool {
        let upos = &self.tags[tag].upos;
        upos != "PROPN"
            && self
                .corpus
                .facts
                .markers
                .iter()
                .all(|marker| marker.1 != *upos)
    }

    /// The lemma, where there is nothing to choose.
    pub fn evident_lemma<'a>(&'a self, word: &'a WordType, tag: TagId) -> Option<&'a str> {
        let lemmas = word.seen.iter().filter(|seen| seen.tag == tag);
        let mut lemmas = lemmas
            .map(|seen| self.seen_lemma(word, seen))
            .filter(|lemma| !lemma.is_empty());
        let first = lemmas.next();
        if word.shape.kind != Kind::Word {
            return Some(first.filter(|_| !word.stands_in).unwrap_or(&word.clean));
        }
        let is_plain = |lemma: &&str| {
            word.shape.capitals == Capitals::None
                && Capitals::of(lemma) == Capitals::None
                && !self.orthography().has_marks(lemma)
        };
        first.filter(|_| lemmas.next().is_none()).filter(is_plain)
    }
}

impl Lemmatizer {
    /// Appends the word's lemma.
    pub fn push(
        &self,
        lexicon: &Lexicon,
        word: &WordType,
        tag: TagId,
        scratch: &mut LemmaScratch,
        out: &mut String,
    ) {
        if let Some(lemma) = lexicon.evident_lemma(word, tag) {
            return out.push_str(lemma);
        }
        scratch.offers.gather(lexicon, word, tag);
        let winner = scratch.offers.choices.best(&self.weights);
        self.push_spelled(lexicon, word, tag, winner, scratch, out);
    }

    fn push_spelled(
        &self,
        lexicon: &Lexicon,
        word: &WordType,
        tag: TagId,
        offer: usize,
        scratch: &mut LemmaScratch,
        out: &mut String,
    ) {
        scratch
            .offers
            .spell(lexicon, word, tag, offer, &mut scratch.spellings);
        let best = scratch.spellings.best(&self.weights);
        out.push_str(scratch.spellings.text(best));
    }

    /// The best lemma, then every other that corpus or dictionary has for this tag, each with its probability.
    pub fn all(
        &self,
        lexicon: &Lexicon,
        word: &WordType,
        tag: TagId,
        scratch: &mut LemmaScratch,
    ) -> Vec<(String, f32)> {
        let mut best = String::new();
        self.push(lexicon, word, tag, scratch, &mut best);
        if word.shape.kind != Kind::Word {
            return vec![(best, 1.0)];
        }
        let bare = lexicon.corpus.facts.bare(&best, lexicon.orthography());
        scratch.offers.gather(lexicon, word, tag);
        scratch.offers.choices.best(&self.weights);
        let mut lemmas = vec![(best, 1.0)];
        let choices = &scratch.offers.choices;
        let top = choices.find(&bare).map_or(0.0, |best| choices.score(best));
        let others = (0..choices.len())
            .filter(|&offer| choices.text(offer) != bare && scratch.offers.is_attested(offer));
        for (offer, score) in others
            .map(|offer| (offer, choices.score(offer)))
            .collect::<Vec<_>>()
        {
            let mut lemma = String::new();
            self.push_spelled(lexicon, word, tag, offer, scratch, &mut lemma);
            lemmas.push((lemma, libm::expf((score - top).min(0.0))));
        }
        let total: f32 = lemmas.iter().map(|lemma| lemma.1).sum();
        lemmas.iter_mut().for_each(|lemma| lemma.1 /= total);
        lemmas
    }
}
