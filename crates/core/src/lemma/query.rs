//! A word with its tag, and the cases in which its lemma needs no ranking.

use crate::base::orthography::{Capitals, TokenKind};
use crate::base::tag::{TagId, feature};
use crate::dictionary::Entry;
use crate::lexicon::{Attestation, Lexicon, WordType};
use crate::store::Key;

/// The minimum probability in the tag map at which a dictionary entry fits a tag. With a higher
/// value, edit rules are used more often. It was tuned on dev files and by cross-validation.
pub(super) const MIN_FIT: f32 = 0.002;

/// The word and the tag whose lemma is wanted.
#[derive(Clone, Copy)]
pub struct LemmaQuery<'a> {
    pub lexicon: &'a Lexicon,
    pub word: &'a WordType,
    pub tag: TagId,
}

impl<'a> LemmaQuery<'a> {
    #[inline]
    pub(super) fn upos_key(self) -> u64 {
        self.lexicon.tags.upos_key(self.tag)
    }

    pub(super) fn is_name(self) -> bool {
        self.lexicon.tags[self.tag].upos == "PROPN"
    }

    pub(super) fn is_abbreviation(self) -> bool {
        self.word.lower.ends_with('.') || self.lexicon.tags[self.tag].is_abbreviation()
    }

    /// Whether the reading must belong to one of the word's lexemes in the dictionary.
    pub(super) fn is_dictionary_reading(self) -> bool {
        self.lexicon.is_tied()
            && self.word.is_in_dictionary()
            && !self.lexicon.tags.is_outside_paradigms(self.tag)
    }

    /// The lemma that the word was seen with, empty if the corpus gave none.
    #[inline]
    pub(super) fn attested_lemma(self, seen: &Attestation) -> &'a str {
        let entries = &self.word.entries;
        match seen.lemma {
            Attestation::BARE => entries
                .iter()
                .next()
                .map_or("", |entry| entries.lemma(entry)),
            row => self.lexicon.corpus.spellings.get(row as usize),
        }
    }

    /// The lemma, if it needs no ranking: the token has no letters, or the corpus gave exactly one
    /// plain lemma for this word and tag.
    pub fn corpus_lemma(self) -> Option<&'a str> {
        let word = self.word;
        let with_tag = word.seen.iter().filter(|seen| seen.tag == self.tag);
        let mut lemmas = with_tag
            .map(|seen| self.attested_lemma(seen))
            .filter(|lemma| !lemma.is_empty());
        let first = lemmas.next();
        if word.shape.kind != TokenKind::Word {
            return Some(
                first
                    .filter(|_| !word.uses_placeholder)
                    .unwrap_or(&word.clean),
            );
        }
        let only = first.filter(|_| lemmas.next().is_none())?;
        let is_plain = word.shape.capitals == Capitals::None
            && Capitals::of(only) == Capitals::None
            && !self.lexicon.orthography().has_marks(only);
        is_plain.then_some(only)
    }

    /// The lemma, if it needs no ranking in a tied model: the cells that have the tag share one
    /// headword, and the corpus agrees with it and spells it plainly.
    pub(super) fn cell_lemma(self) -> Option<&'a str> {
        let LemmaQuery { lexicon, word, tag } = self;
        let is_plain = word.shape.capitals == Capitals::None || word.starts;
        if !is_plain || !self.is_dictionary_reading() || !self.is_spelled_plainly() {
            return None;
        }
        let mut only = None;
        for entry in word.entries.iter() {
            let mut tags = lexicon.dictionary_tags(entry).iter();
            let fitting = tags.find(|&&own| lexicon.corpus.mapped_probability(own, tag) >= MIN_FIT);
            let Some(&own) = fitting else { continue };
            let lemma = word.entries.lemma(entry);
            if *only.get_or_insert(lemma) != lemma
                || lexicon.corpus.edits.is_disputed(self.upos_key(), own)
            {
                return None;
            }
        }
        let lemma = only.filter(|lemma| lexicon.orthography().is_bare(lemma))?;
        let agrees = |seen: &Attestation| {
            lexicon.tags.upos_key(seen.tag) != self.upos_key()
                || ["", lemma].contains(&self.attested_lemma(seen))
        };
        let mut uses = lexicon.corpus.lemmas.get(Key::of(lemma)).iter();
        (word.seen.iter().all(agrees) && uses.all(is_bare)).then_some(lemma)
    }

    /// Replaces a noun's lemma with its plural, if the word is plural and the singular is almost
    /// never used.
    pub(super) fn plurale_tantum_lemma(self, lemma: &'a str) -> &'a str {
        let (lexicon, tag) = (self.lexicon, &self.lexicon.tags[self.tag]);
        let Some(text) = lexicon.text.as_ref().filter(|_| tag.upos == "NOUN") else {
            return lemma;
        };
        let plural = text.plural_lemma(lexicon.lemma_key(lemma, &mut String::new()));
        let is_plural = |_: &&str| feature(&tag.feats, "Number") == Some("Plur");
        plural.filter(is_plural).unwrap_or(lemma)
    }

    /// Whether the [`unique_dictionary_lemma`] applies with this tag. `fit` is how strongly the
    /// dictionary supports the tag. `known` caches the result of the last call for this word, with
    /// its UPOS.
    #[inline]
    pub fn takes_unique_lemma(self, fit: f32, known: &mut Option<(u64, bool)>) -> bool {
        if fit < MIN_FIT {
            return false;
        } else if let Some((_, takes)) = known.filter(|&(upos, _)| upos == self.upos_key()) {
            return takes;
        }
        let is_disputed = |entry: &Entry| {
            let first_tag = self.lexicon.dictionary_tags(entry).first();
            first_tag
                .is_some_and(|&tag| self.lexicon.corpus.edits.is_disputed(self.upos_key(), tag))
        };
        let takes = self.is_spelled_plainly() && !self.word.entries.iter().any(is_disputed);
        *known = Some((self.upos_key(), takes));
        takes
    }

    /// Whether lemmas with this tag are expected to have neither capitals nor markers.
    #[inline]
    pub(super) fn is_spelled_plainly(self) -> bool {
        !self.is_name() && self.markers().next().is_none()
    }

    /// The markers that the treebank appends to lemmas of this UPOS.
    #[inline]
    pub(super) fn markers(self) -> impl Iterator<Item = &'a str> {
        let upos = &self.lexicon.tags[self.tag].upos;
        let markers = self.lexicon.corpus.summary.markers.iter();
        markers
            .filter(move |(_, taker)| taker == upos)
            .map(|(marker, _)| marker.as_str())
    }
}

fn is_bare(seen: &Attestation) -> bool {
    seen.lemma == Attestation::BARE || seen.lemma == Attestation::NO_LEMMA
}

/// The lemma of a dictionary word, if all sources agree on both the lexeme and its spelling.
pub fn unique_dictionary_lemma<'a>(lexicon: &Lexicon, word: &'a WordType) -> Option<&'a str> {
    let lemma = word.entries.unique_dictionary_lemma()?;
    let [(key, true)] = word.lemmas[..] else {
        return None;
    };
    let is_sole = (word.shape.capitals == Capitals::None || word.starts)
        && lexicon.orthography().is_bare(lemma)
        && word.seen.iter().all(is_bare)
        && lexicon.corpus.lemmas.get(key).iter().all(is_bare)
        && lexicon
            .text
            .as_ref()
            .is_none_or(|text| text.plural_lemma(key).is_none());
    is_sole.then_some(lemma)
}

/// The [`unique_dictionary_lemma`], if it applies with every tag that the word had in the corpus,
/// and with the most likely tag of each entry.
pub(crate) fn context_free_lemma<'a>(lexicon: &Lexicon, word: &'a WordType) -> Option<&'a str> {
    let lemma = unique_dictionary_lemma(lexicon, word)?;
    let with = |tag| LemmaQuery { lexicon, word, tag };
    let holds_for = |entry: &Entry| {
        let first_tag = lexicon.dictionary_tags(entry).first();
        let likeliest = first_tag.and_then(|&tag| lexicon.corpus.mapped_tags(tag).first());
        likeliest.is_some_and(|mapped| {
            with(mapped.tag).takes_unique_lemma(mapped.probability, &mut None)
        })
    };
    let holds = word.entries.iter().all(holds_for)
        && word
            .seen
            .iter()
            .all(|seen| with(seen.tag).is_spelled_plainly());
    holds.then_some(lemma)
}
