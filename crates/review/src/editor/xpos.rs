//! The XPOS that goes with a changed tag.
//!
//! An XPOS may say more than UPOS and the features do, such as whether a verb is transitive. So
//! while the word stays the same lexeme, its XPOS changes by as few letters as the new tag allows.

use flexia_core::base::tag::{EMPTY, Tag};
use flexia_core::model::Model;
use rustc_hash::FxHashMap;

use super::columns::{WordReading, WordStatus};
use super::sentence::TreebankWord;

/// A tag that has less than one in this many of an XPOS's words is an error in the treebank.
const MAX_RARITY: u64 = 10;

pub(super) struct XposTable {
    model: Model,
    /// How often each XPOS occurs in the model's treebank.
    counts: FxHashMap<String, u64>,
    /// The XPOS values that go with each UPOS and FEATS, the commonest first.
    by_tag: FxHashMap<Tag, Vec<String>>,
}

impl XposTable {
    pub fn new(model: &Model) -> Self {
        let lexicon = model.lexicon();
        let tags = lexicon.tags.iter().filter(|(_, tag)| tag.xpos != EMPTY);
        let mut tags: Vec<_> = tags
            .map(|(id, tag)| (tag, u64::from(lexicon.corpus.tag_count(id))))
            .collect();
        tags.sort_by_key(|own| std::cmp::Reverse(own.1));
        let mut counts = FxHashMap::<String, u64>::default();
        for (tag, count) in &tags {
            *counts.entry(tag.xpos.clone()).or_default() += count;
        }
        let mut by_tag = FxHashMap::<_, Vec<_>>::default();
        for (tag, count) in tags {
            if count * MAX_RARITY >= counts[&tag.xpos] {
                let key = Tag::new(&tag.upos, EMPTY, &tag.feats);
                by_tag.entry(key).or_default().push(tag.xpos.clone());
            }
        }
        let model = model.clone();
        Self {
            model,
            counts,
            by_tag,
        }
    }

    /// The XPOS for a word's new reading. `predict` gives the model's choice for it. A file with a
    /// tagset of its own, or with no XPOS, keeps what it has.
    pub fn follow(
        &self,
        word: &TreebankWord,
        new: &WordReading,
        predict: impl FnOnce() -> String,
    ) -> String {
        let old = &word.columns.reading;
        if self.counts.is_empty() || old.has_tag_of(new) {
            return old.xpos.clone();
        } else if old.xpos == EMPTY {
            let is_unannotated = old.upos == EMPTY || word.status() == WordStatus::Guessed;
            return if is_unannotated {
                predict()
            } else {
                EMPTY.into()
            };
        }
        // The model's treebank may lack a rare tag of its own tagset.
        let is_like_old = |xpos: &&str| {
            strsim::hamming(xpos, &old.xpos).is_ok_and(|differing| 4 * differing <= xpos.len())
        };
        let models: Vec<_> = self.of(old).filter(is_like_old).collect();
        if models.is_empty() && !self.counts.contains_key(&old.xpos) {
            return old.xpos.clone();
        }
        let (predicted, lexicon) = (predict(), self.model.lexicon());
        if old.upos != new.upos || lexicon.bare_lemma(&old.lemma) != lexicon.bare_lemma(&new.lemma)
        {
            return predicted;
        }
        let mut candidates: Vec<_> = self.of(new).collect();
        candidates.sort_by_key(|&xpos| xpos != predicted);
        let pairs = candidates
            .iter()
            .flat_map(|to| models.iter().map(move |from| (from, to)));
        let analogies: Vec<_> = pairs
            .filter_map(|(from, to)| by_analogy(from, to, &old.xpos))
            .collect();
        let all = candidates.into_iter().map(String::from).chain(analogies);
        let nearest = all.min_by_key(|xpos| strsim::levenshtein(xpos, &old.xpos));
        nearest.unwrap_or(predicted)
    }

    fn of(&self, reading: &WordReading) -> impl Iterator<Item = &str> {
        let listed = self
            .by_tag
            .get(&Tag::new(&reading.upos, EMPTY, &reading.feats));
        listed.into_iter().flatten().map(String::as_str)
    }
}

/// Changes in `own` the positions in which `from` and `to` differ. `None` unless all three have one
/// length, and `own` agrees with `from` in those positions.
fn by_analogy(from: &str, to: &str, own: &str) -> Option<String> {
    strsim::hamming(from, to).ok()?;
    let letters = from.chars().zip(to.chars()).zip(own.chars());
    letters
        .map(|((from, to), own)| {
            if from == to {
                Some(own)
            } else {
                (own == from).then_some(to)
            }
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::by_analogy;

    #[test]
    fn an_analogy_changes_only_the_positions_that_differ() {
        let follow = |own| by_analogy("Vpitf-o3s", "Vpitf-r3s", own);
        assert_eq!(follow("Vpiif-o3s").as_deref(), Some("Vpiif-r3s"));
        assert_eq!(follow("Vpiif-m3s"), None);
        assert_eq!(by_analogy("Ncfsi", "Ncf", "Npfsi"), None);
    }
}
