//! The tags that corpus and dictionary propose for a word, and the evidence for each.

use super::{Lexicon, WordType, count_bucket, share_bucket};
use crate::base::orthography::Kind;
use crate::base::tag::TagId;

const COUNT_BUCKETS: u32 = 8;
const SHARE_BUCKETS: u32 = 12;
const CORPUS_SLOTS: u32 = 2 * COUNT_BUCKETS * SHARE_BUCKETS;
const DICTIONARY_SLOTS: u32 = 4 * 2 * 3 * SHARE_BUCKETS;
const FREQUENCY_SLOTS: u32 = 16;
/// The size of the table of weights that evidence points into.
pub(crate) const EVIDENCE_SLOTS: usize =
    (CORPUS_SLOTS + DICTIONARY_SLOTS + FREQUENCY_SLOTS) as usize;

/// The weights from which training starts, and which stay for evidence of a kind that a small corpus never shows:
/// the logarithm of a share, well above having no evidence.
pub(crate) fn initial_evidence() -> Vec<f32> {
    let weight = |slot: u32| match slot % SHARE_BUCKETS {
        bucket if bucket == 0 || slot >= CORPUS_SLOTS + DICTIONARY_SLOTS => 0.0,
        bucket => (if slot < CORPUS_SLOTS { 5.0 } else { 4.0 } - 0.5 * bucket as f32).max(0.0),
    };
    (0..EVIDENCE_SLOTS as u32).map(weight).collect()
}

/// The slot for how common a tag is.
#[inline]
pub(crate) fn frequency_slot(count: u32) -> u16 {
    (CORPUS_SLOTS + DICTIONARY_SLOTS + count_bucket(count, FREQUENCY_SLOTS - 1)) as u16
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TagCandidate {
    pub tag: TagId,
    /// How often the corpus had the word with this tag.
    pub count: u32,
    /// How well the dictionary's tags for the word speak for this one, up to 1.
    pub fit: f32,
    pub score: f32,
}

/// The proposals for one word, in reused memory.
#[derive(Clone, Default)]
pub(crate) struct TagCandidates {
    pub list: Vec<TagCandidate>,
    /// Whether too little is known of the word to rule out other tags.
    pub open: bool,
    /// For each tag, where it would be in `list`; stale unless that place holds it.
    places: Vec<u32>,
}

impl TagCandidates {
    /// The proposal of a tag, added without evidence if it is new.
    #[inline]
    pub fn of(&mut self, tag: TagId) -> &mut TagCandidate {
        let tag = if tag.index() < self.places.len() {
            tag
        } else {
            TagId(0)
        };
        let place = &mut self.places[tag.index()];
        if self
            .list
            .get(*place as usize)
            .is_none_or(|proposal| proposal.tag != tag)
        {
            *place = self.list.len() as u32;
            self.list.push(TagCandidate {
                tag,
                count: 0,
                fit: 0.0,
                score: 0.0,
            });
        }
        &mut self.list[*place as usize]
    }

    /// Keeps the proposals that pass, in a state in which more can be added.
    pub fn retain(&mut self, keep: impl FnMut(&TagCandidate) -> bool) {
        self.list.retain(keep);
        (0..)
            .zip(&self.list)
            .for_each(|(place, proposal)| self.places[proposal.tag.index()] = place);
    }

    /// Sorts by score, makes the best score 0, and keeps at most `most` tags within `beam` of it.
    pub fn prune(&mut self, beam: f32, most: usize) {
        let best = self
            .list
            .iter()
            .fold(f32::NEG_INFINITY, |best, proposal| best.max(proposal.score));
        self.list.retain_mut(|proposal| {
            // Damaged weights may give no number at all, and the word must keep a tag even then.
            proposal.score = (proposal.score - best).min(0.0);
            proposal.score >= -beam
        });
        self.list
            .sort_unstable_by(|a, b| b.score.total_cmp(&a.score).then(a.tag.cmp(&b.tag)));
        self.list.truncate(most);
    }
}

impl Lexicon {
    pub fn propose(&self, word: &WordType, proposals: &mut TagCandidates) {
        proposals.list.clear();
        proposals.places.resize(self.tags.len(), 0);
        if let Some(tag) = self
            .corpus
            .facts
            .emoji
            .filter(|_| word.shape.kind == Kind::Emoji && word.count == 0)
        {
            proposals.of(TagId(tag));
            proposals.open = false;
            return;
        }
        for seen in &word.seen {
            let proposal = proposals.of(seen.tag);
            proposal.count = proposal.count.saturating_add(seen.count);
        }
        let mut best_mass = 0.0_f32;
        let mut least_mass = 1.0_f32;
        for entry in word.entries.iter() {
            for &tag in self
                .dictionary
                .as_ref()
                .map_or(&[][..], |dictionary| dictionary.tags(entry.cell))
            {
                let mut mass = 0.0;
                for affinity in self.corpus.affinities.get(tag as usize) {
                    let proposal = proposals.of(affinity.tag);
                    proposal.fit = proposal.fit.max(affinity.probability * entry.share);
                    mass += affinity.probability;
                }
                (best_mass, least_mass) = (best_mass.max(mass), least_mass.min(mass));
            }
        }
        proposals.open = match word.is_in_dictionary() && best_mass > 0.0 {
            true => word.count < 5 && (word.may_be_name() || least_mass < 0.8),
            false => word.count < 40 || word.shape.kind == Kind::Number,
        };
    }

    /// The slots of the weights that a proposal earns. Their layout is part of the model format.
    #[inline]
    pub fn evidence(&self, word: &WordType, proposal: &TagCandidate) -> [u16; 3] {
        let found = word.entries.found_by().map_or(0, |by| by as u32);
        let share = share_bucket(
            proposal.count as f32 / word.count.max(1) as f32,
            SHARE_BUCKETS - 1,
        );
        let corpus = u32::from(word.is_in_dictionary()) * COUNT_BUCKETS
            + count_bucket(word.count, COUNT_BUCKETS - 1);
        let name = u32::from(word.may_be_name());
        let seen = u32::from(word.count > 0) + u32::from(proposal.count > 0);
        let fit = share_bucket(proposal.fit, SHARE_BUCKETS - 1);
        [
            (corpus * SHARE_BUCKETS + share) as u16,
            (CORPUS_SLOTS + ((found * 2 + name) * 3 + seen) * SHARE_BUCKETS + fit) as u16,
            frequency_slot(self.corpus.tag_count(proposal.tag)),
        ]
    }
}
