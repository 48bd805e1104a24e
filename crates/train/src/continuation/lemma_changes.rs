//! Finds where the batch's conventions for lemmas differ from the parent's. The lemma ranker learns
//! them too, but the lemmas that the parent's counts hold would often outweigh or bypass it.

use std::collections::{BTreeMap, BTreeSet};

use flexia_core::base::tag::{Tag, TagId};
use flexia_core::lexicon::Lexicon;

use super::sightings::Sighting;
use crate::counts::signature;

/// The number of different lemmas that must show a convention, and the share of those that could.
const MIN_LEMMAS: usize = 4;
const MIN_SHARE: f32 = 0.7;

/// A way to simplify the spelling of a lemma.
type Simplification = fn(&Lexicon, &str) -> String;

const SIMPLIFICATIONS: [Simplification; 3] = [
    |lexicon, lemma| lexicon.orthography().writing.lowered(lemma),
    |lexicon, lemma| lexicon.orthography().without_marks(lemma),
    |lexicon, lemma| lexicon.corpus.summary.plain(lemma).into(),
];

pub(super) struct LemmaChanges<'a> {
    parent: &'a Lexicon,
    /// Those that the batch applies to all lemmas.
    simplifications: Vec<Simplification>,
    /// For each new tag, whether words like it take another form as their lemma than in the parent.
    is_relearned: Vec<bool>,
}

/// The lemmas that speak against a convention, and those that speak for it.
#[derive(Default)]
struct LemmaVotes<'a>([BTreeSet<&'a str>; 2]);

impl<'a> LemmaVotes<'a> {
    fn add(&mut self, seen: &'a Sighting, is_for: bool) {
        self.0[usize::from(is_for)].insert(&seen.parent_lemma);
    }

    fn is_carried(&self) -> bool {
        let [against, votes] = self.0.each_ref().map(BTreeSet::len);
        votes >= MIN_LEMMAS && votes as f32 >= MIN_SHARE * (against + votes) as f32
    }
}

impl<'a> LemmaChanges<'a> {
    pub fn learn(parent: &'a Lexicon, tags: &[Tag], sightings: &[Sighting]) -> Self {
        let signatures = tags.iter().map(|tag| signature(&tag.upos, &tag.feats));
        let signatures: Vec<_> = signatures.collect();
        let mut simplified = SIMPLIFICATIONS.map(|_| LemmaVotes::default());
        let mut replaced = BTreeMap::<_, LemmaVotes>::new();
        for seen in sightings {
            if !seen.has_letters || seen.lemma.is_empty() {
                continue;
            }
            let is_replaced = parent.bare_lemma(&seen.parent_lemma) != seen.bare;
            let votes = replaced.entry(&signatures[seen.tag.index()]).or_default();
            votes.add(seen, is_replaced);
            for (simplify, votes) in SIMPLIFICATIONS.iter().zip(&mut simplified) {
                let is_simple = |lemma: &str| simplify(parent, lemma) == lemma;
                let could_show = !is_simple(&seen.parent_lemma) || !is_simple(seen.lemma);
                if could_show && !is_replaced {
                    votes.add(seen, is_simple(seen.lemma));
                }
            }
        }
        let carried = SIMPLIFICATIONS.into_iter().zip(&simplified);
        let carried = carried.filter(|(_, votes)| votes.is_carried());
        let is_relearned = |own| replaced.get(own).is_some_and(LemmaVotes::is_carried);
        Self {
            parent,
            simplifications: carried.map(|(simplify, _)| simplify).collect(),
            is_relearned: signatures.iter().map(is_relearned).collect(),
        }
    }

    pub fn has_new_convention(&self) -> bool {
        !self.simplifications.is_empty() || self.is_relearned.contains(&true)
    }

    /// A lemma of the parent as the batch would spell it.
    pub fn respell(&self, lemma: &str) -> String {
        let simplifications = self.simplifications.iter();
        simplifications.fold(lemma.into(), |lemma, simplify| {
            simplify(self.parent, &lemma)
        })
    }

    /// Whether the parent's lemmas for words with this new tag are to be forgotten.
    pub fn is_relearned(&self, tag: TagId) -> bool {
        self.is_relearned[tag.index()]
    }
}
