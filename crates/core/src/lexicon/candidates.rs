//! The candidate tags that the corpus and the dictionary give a word.

use super::{Lexicon, Origin, WordType};
use crate::base::orthography::{Capitals, TokenKind};
use crate::base::simd::prefetch;
use crate::base::tag::TagId;

// These thresholds decide whether a word may also take tags that neither source lists for it.
// Higher values are slower but miss the correct tag less often. They were tuned on dev files and by
// cross-validation.
/// A dictionary word may take other tags only if its corpus count is below this. It must also be a
/// possible name, or have a poorly mapped dictionary tag.
const RARE_LISTED_WORD: u32 = 5;
/// A dictionary tag is poorly mapped if the tag map covers less than this share of its probability.
const WELL_MAPPED: f32 = 0.8;
/// A word that is not in the dictionary may take other tags if its corpus count is below this.
const RARE_UNLISTED_WORD: u32 = 40;
/// In a tied model, a capitalized dictionary word may be an unlisted name if its corpus count is
/// below these: inside a sentence, and at its start.
const RARE_CAPITALIZED_WORD: u32 = 2000;
const RARE_FIRST_WORD: u32 = 120;
/// The floor's distance from the best score for a reading that the dictionary fully supports, and
/// its slope in the logarithm of that support. Tuned on dev sentences, with and without substituted
/// homographs.
const FLOOR_DEPTH: f32 = 5.5;
const FLOOR_SLOPE: f32 = 0.7;
/// A tag that the dictionary supports less than this is a rare convention, and gets no floor.
const MIN_FIT_FOR_FLOOR: f32 = 0.025;

#[derive(Clone, Copy, Debug)]
pub struct TagCandidate {
    pub tag: TagId,
    /// How often the corpus had the word with this tag.
    pub count: u32,
    /// How strongly the word's dictionary tags support this tag, from 0 to 1.
    pub fit: f32,
    pub score: f32,
}

impl TagCandidate {
    /// A candidate without any evidence.
    pub fn new(tag: TagId) -> Self {
        Self {
            tag,
            count: 0,
            fit: 0.0,
            score: 0.0,
        }
    }

    pub fn origin(&self, lexicon: &Lexicon, word: &WordType) -> Origin {
        // A name or a misspelling that is no cell of the dictionary word is a guess, even if the
        // corpus had it.
        let is_no_cell = || {
            self.fit == 0.0
                && lexicon.tags.is_outside_paradigms(self.tag)
                && word.is_in_dictionary()
                && !lexicon.tags[self.tag].is_abbreviation()
        };
        if lexicon.is_tied() && (word.is_respelled || is_no_cell()) {
            Origin::Guess
        } else if self.count > 0 && !word.uses_placeholder {
            Origin::Corpus
        } else if self.fit > 0.0 && word.is_in_dictionary() {
            Origin::Dictionary
        } else {
            Origin::Guess
        }
    }
}

impl Lexicon {
    /// Whether a tag is one that a capitalized word may have besides its cells: that of a name, of a
    /// foreign word or, if the word is in capitals, of an abbreviation.
    #[inline]
    pub fn may_name(&self, word: &WordType, tag: TagId) -> bool {
        self.tags.is_outside_paradigms(tag)
            && (matches!(&*self.tags[tag].upos, "PROPN" | "X")
                || (word.shape.capitals == Capitals::All && self.tags[tag].is_abbreviation()))
    }

    /// Whether a dictionary word may also be a name that the dictionary does not list. At the start
    /// of a sentence, only a noun or an adjective may.
    fn may_be_unlisted_name(&self, word: &WordType, candidates: &[TagCandidate]) -> bool {
        let is_nominal = |own: &TagCandidate| {
            own.fit > 0.0 && matches!(&*self.tags[own.tag].upos, "NOUN" | "PROPN" | "ADJ")
        };
        word.shape.capitals != Capitals::None
            && if word.starts {
                word.count < RARE_FIRST_WORD && candidates.iter().any(is_nominal)
            } else {
                word.count < RARE_CAPITALIZED_WORD
            }
    }

    /// Prefetches the memory that [`TagCandidates::gather`] reads.
    #[inline]
    pub fn prefetch_candidates(&self, word: &WordType) {
        for &tag in word
            .entries
            .iter()
            .flat_map(|entry| self.dictionary_tags(entry))
        {
            self.corpus
                .mapped_tags(tag)
                .first()
                .into_iter()
                .for_each(prefetch);
        }
    }
}

/// The candidate tags of one word. The buffers are reused from word to word.
#[derive(Clone, Default)]
pub struct TagCandidates {
    pub list: Vec<TagCandidate>,
    /// Whether too little is known of the word to rule out other tags.
    pub is_open: bool,
    /// Whether those other tags are limited to those that [`Lexicon::may_name`] allows.
    pub is_tied: bool,
    /// A sparse set: for each tag, its index in `list`. An index is valid only if that item of the
    /// list has the tag.
    places: Vec<u32>,
}

impl TagCandidates {
    /// Replaces the list by the tags that the corpus showed for a word, and those that its
    /// dictionary tags map to.
    pub fn gather(&mut self, lexicon: &Lexicon, word: &WordType) {
        self.list.clear();
        self.is_tied = false;
        self.places.resize(lexicon.tags.len(), 0);
        let is_new_emoji = word.shape.kind == TokenKind::Emoji && word.count == 0;
        if let Some(tag) = lexicon.corpus.summary.emoji.filter(|_| is_new_emoji) {
            self.entry(TagId(tag));
            self.is_open = false;
            return;
        }
        for seen in &word.seen {
            let candidate = self.entry(seen.tag);
            candidate.count = candidate.count.saturating_add(seen.count);
        }
        let (mut best_mass, mut min_mass) = (0.0_f32, 1.0_f32);
        for entry in word.entries.iter() {
            for &dictionary_tag in lexicon.dictionary_tags(entry) {
                let mut mass = 0.0;
                for mapped in lexicon.corpus.mapped_tags(dictionary_tag) {
                    let candidate = self.entry(mapped.tag);
                    candidate.fit = candidate.fit.max(mapped.probability * entry.share);
                    mass += mapped.probability;
                }
                best_mass = best_mass.max(mass);
                min_mass = min_mass.min(mass);
            }
        }
        let is_listed = word.is_in_dictionary() && best_mass > 0.0;
        self.is_tied = is_listed && lexicon.is_tied();
        self.is_open = if self.is_tied {
            lexicon.may_be_unlisted_name(word, &self.list)
        } else if is_listed {
            word.count < RARE_LISTED_WORD && (word.may_be_name() || min_mass < WELL_MAPPED)
        } else {
            word.count < RARE_UNLISTED_WORD || word.shape.kind == TokenKind::Number
        };
    }

    /// The candidate of a tag, added without evidence if it is new.
    #[inline]
    pub fn entry(&mut self, tag: TagId) -> &mut TagCandidate {
        // Only a corrupt file has tags that are out of range.
        let tag = if tag.index() < self.places.len() {
            tag
        } else {
            TagId(0)
        };
        let place = &mut self.places[tag.index()];
        if self
            .list
            .get(*place as usize)
            .is_none_or(|held| held.tag != tag)
        {
            *place = self.list.len() as u32;
            self.list.push(TagCandidate::new(tag));
        }
        &mut self.list[*place as usize]
    }

    /// Keeps only the candidates that pass the test. More can still be added afterwards.
    pub fn retain(&mut self, keep: impl FnMut(&TagCandidate) -> bool) {
        self.list.retain(keep);
        for (place, candidate) in (0..).zip(&self.list) {
            self.places[candidate.tag.index()] = place;
        }
    }

    pub fn best_score(&self) -> f32 {
        let scores = self.list.iter().map(|candidate| candidate.score);
        scores.fold(f32::NEG_INFINITY, f32::max)
    }

    /// Raises the score of each of the dictionary's readings to a floor, so that the context can
    /// choose it however rare it is. The floor is lower for a rarer lexeme.
    pub fn apply_floor(&mut self) {
        let floor = self.best_score() - FLOOR_DEPTH;
        for candidate in &mut self.list {
            if candidate.score < floor && candidate.fit >= MIN_FIT_FOR_FLOOR {
                candidate.score = candidate
                    .score
                    .max(floor + FLOOR_SLOPE * libm::logf(candidate.fit));
            }
        }
    }

    /// Sorts by score, makes the best score 0, and keeps at most `most` tags within `beam` of it.
    pub fn prune(&mut self, beam: f32, most: usize) {
        let best = self.best_score();
        self.list.retain_mut(|candidate| {
            // Corrupt weights may give NaN, and the word must keep at least one tag even then.
            candidate.score = (candidate.score - best).min(0.0);
            candidate.score >= -beam
        });
        // No score is above 0, so scores can be ordered by the bits of their magnitude.
        let rank =
            |own: &TagCandidate| u64::from(own.score.abs().to_bits()) << 32 | u64::from(own.tag.0);
        self.list.sort_unstable_by_key(rank);
        self.list.truncate(most);
    }
}
