//! The candidate tags that the corpus and the dictionary give a word.

use super::{Lexicon, Origin, WordType};
use crate::base::orthography::TokenKind;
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

    pub fn origin(&self, word: &WordType) -> Origin {
        if self.count > 0 && !word.uses_placeholder {
            Origin::Corpus
        } else if self.fit > 0.0 && word.is_in_dictionary() {
            Origin::Dictionary
        } else {
            Origin::Guess
        }
    }
}

impl Lexicon {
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
    /// A sparse set: for each tag, its index in `list`. An index is valid only if that item of the
    /// list has the tag.
    places: Vec<u32>,
}

impl TagCandidates {
    /// Replaces the list by the tags that the corpus showed for a word, and those that its
    /// dictionary tags map to.
    pub fn gather(&mut self, lexicon: &Lexicon, word: &WordType) {
        self.list.clear();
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
        self.is_open = if word.is_in_dictionary() && best_mass > 0.0 {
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
