//! p(t|w) from counts: smoothed over the dictionary's tags, and guessed from suffixes and capitals for other words.

use bytemuck::{Pod, Zeroable};

use super::{Lexicon, TagCandidates, WordType};
use crate::base::orthography::{Capitals, Shape};
use crate::base::tag::TagId;
use crate::store::{Json, Key, Keyed, stored};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct TagCount {
    pub tag: TagId,
    pub count: u32,
}

#[derive(Clone)]
pub(crate) struct CountModel {
    pub alpha: Json<f32>,
    /// The tags of rare words, by [`Self::suffix_keys`].
    pub suffixes: Keyed<TagCount>,
}
stored!(CountModel { alpha, suffixes });

impl CountModel {
    /// Ever narrower classes of a word: all words, those of its kind and capitals, then with suffixes of 1 to 5 letters.
    pub fn suffix_keys(lower: &str, shape: Shape, starts: bool) -> impl Iterator<Item = Key> {
        let capitals = if shape.capitals == Capitals::None {
            0
        } else {
            1 + u64::from(starts)
        };
        let class = Key::new(1).number(shape.kind as u64).number(capitals);
        let suffixes = lower.chars().rev().take(5).scan(class, |key, letter| {
            *key = key.number(letter.into());
            Some(*key)
        });
        [Key::new(0), class].into_iter().chain(suffixes)
    }

    /// Replaces the proposals by the word's candidates, scored with log p(t|w).
    pub fn score(&self, lexicon: &Lexicon, word: &WordType, proposals: &mut TagCandidates) {
        /// The part of a dictionary tag's likeliest reading that another must reach to count as a dictionary tag too.
        const NEAR: f32 = 0.25;
        if let Some(dictionary) = lexicon
            .dictionary
            .as_ref()
            .filter(|_| word.is_in_dictionary())
        {
            for &tag in word
                .entries
                .iter()
                .flat_map(|entry| dictionary.tags(entry.cell))
            {
                let row = lexicon.corpus.affinities.get(tag as usize);
                for affinity in row
                    .iter()
                    .filter(|affinity| affinity.probability >= NEAR * row[0].probability)
                {
                    proposals.of(affinity.tag).score = 1.0;
                }
            }
        }
        // A lone proposal of a closed word stays, as that of an emoji must.
        if proposals.open || proposals.list.len() > 1 {
            proposals.retain(|proposal| proposal.count > 0 || proposal.score > 0.0);
        }
        let total = word.count as f32 + *self.alpha * proposals.list.len() as f32;
        for proposal in &mut proposals.list {
            proposal.score = (proposal.count as f32 + *self.alpha) / total;
        }
        if proposals.list.is_empty() {
            self.guess(word, proposals);
        }
        proposals
            .list
            .iter_mut()
            .for_each(|proposal| proposal.score = libm::logf(proposal.score.max(1e-30)));
    }

    /// Interpolates from the widest class to the narrowest, each trusted as Witten and Bell would.
    fn guess(&self, word: &WordType, proposals: &mut TagCandidates) {
        proposals.of(TagId(0)).score = 1e-3;
        let rows = Self::suffix_keys(&word.lower, word.shape, word.starts)
            .map(|key| self.suffixes.get(key));
        for row in rows.take_while(|row| !row.is_empty()) {
            let spare = row.len() as f32;
            let total = row.iter().map(|tally| tally.count as f32).sum::<f32>() + spare;
            proposals
                .list
                .iter_mut()
                .for_each(|proposal| proposal.score *= spare / total);
            row.iter()
                .for_each(|tally| proposals.of(tally.tag).score += tally.count as f32 / total);
        }
    }
}
