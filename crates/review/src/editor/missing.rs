//! The annotator's decisions that the file lacks, because another program has changed it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::anchor::WordKey;
use super::edit::{BoundaryChange, ReviewEdit, WordChange};
use super::index::WordIndex;
use super::journal::Journal;
use super::recovery::are_in_file;
use super::treebank::Treebank;

/// Each decision comes with whether the file still has the words that restoring it needs.
#[derive(Clone, Default)]
pub(super) struct MissingDecisions {
    pub boundaries: Vec<(BoundaryChange, bool)>,
    pub readings: Vec<(WordChange, bool)>,
}

impl MissingDecisions {
    pub fn find(journal: &Journal, treebank: &Treebank, index: &WordIndex) -> Self {
        let standing = StandingDecisions::of(journal);
        let (mut missing, mut restored_words) = (Self::default(), FxHashMap::default());
        let changes = Vec::from_iter(standing.boundaries.iter().map(|own| own.0));
        let are_in_file = are_in_file(&changes, treebank);
        for (&(change, is_discarded), is_in_file) in standing.boundaries.iter().zip(are_in_file) {
            if is_in_file || is_discarded {
                continue;
            }
            let can_restore = change.before.words.iter().all(|own| {
                let restored = restored_words.get(&own.word.key).cloned();
                (restored.or_else(|| treebank.form_of(&own.word)))
                    .is_some_and(|form| change.kind.is_of_sentences() || form == own.word.form)
            });
            if can_restore {
                let words = change.after.words.iter();
                restored_words.extend(words.map(|own| (own.word.key, own.word.form.clone())));
            }
            missing.boundaries.push((change.clone(), can_restore));
        }
        let in_order = BTreeMap::from_iter(standing.readings.into_values());
        for change in in_order.into_values() {
            let (decision, number) = (&change.after, treebank.find(&change.word));
            let is_in_file = number.is_some_and(|number| match decision.is_reviewed() {
                true => {
                    index.words[number].is_reviewed() && index.reading(number) == decision.reading
                }
                false => index.reading(number).lemma == decision.reading.lemma,
            });
            if !is_in_file {
                let can_restore = number.is_some() || restored_words.contains_key(&change.word.key);
                missing.readings.push((change.clone(), can_restore));
            }
        }
        missing
    }

    pub fn len(&self) -> usize {
        self.boundaries.len() + self.readings.len()
    }

    pub fn restorable(&self) -> usize {
        let boundaries = self.boundaries.iter().map(|own| own.1);
        let all = boundaries.chain(self.readings.iter().map(|own| own.1));
        all.filter(|&can_restore| can_restore).count()
    }

    pub fn keys(&self) -> Vec<WordKey> {
        let boundaries = self.boundaries.iter().flat_map(|own| own.0.after.keys());
        let readings = self.readings.iter().map(|own| own.0.word.key);
        boundaries.chain(readings).collect()
    }
}

/// The decisions in the journal that have been neither undone nor replaced.
#[derive(Default)]
pub(super) struct StandingDecisions<'a> {
    /// In order, each with whether it has been discarded.
    boundaries: Vec<(&'a BoundaryChange, bool)>,
    /// The last decision on each word, after its position among the edits.
    readings: FxHashMap<WordKey, (usize, &'a WordChange)>,
    /// The change by which each word first became reviewed.
    pub first_reviews: FxHashMap<WordKey, &'a WordChange>,
}

impl<'a> StandingDecisions<'a> {
    pub fn of(journal: &'a Journal) -> Self {
        let (mut standing, undone) = (Self::default(), journal.undone_steps());
        let steps = journal.steps().map(|own| own.0);
        let steps = steps.filter(|step| step.undoes.is_none() && !undone.contains(&step.number));
        for (time, edit) in steps.flat_map(|step| &step.edits).enumerate() {
            match edit {
                ReviewEdit::Word(change) => standing.add_reading(time, change),
                ReviewEdit::Boundary(change) => {
                    for key in change
                        .before
                        .keys()
                        .filter(|_| change.kind.replaces_words())
                    {
                        standing.readings.remove(&key);
                    }
                    standing.boundaries.push((change, false));
                }
                ReviewEdit::Discard(keys) => {
                    let keys = FxHashSet::from_iter(keys);
                    standing.readings.retain(|key, _| !keys.contains(key));
                    for (change, is_discarded) in &mut standing.boundaries {
                        *is_discarded |= change.after.keys().all(|key| keys.contains(&key));
                    }
                }
            }
        }
        standing
    }

    fn add_reading(&mut self, time: usize, change: &'a WordChange) {
        let WordChange {
            word,
            before,
            after,
        } = change;
        let is_new_lemma =
            !before.has_reviewed_lemma() || before.reading.lemma != after.reading.lemma;
        if after.is_reviewed() || after.has_reviewed_lemma() && is_new_lemma {
            self.readings.insert(word.key, (time, change));
        } else if before.is_reviewed() {
            // This is an undo by an earlier release, which did not mark them as such.
            self.readings.remove(&word.key);
        }
        if after.is_reviewed() && !before.is_reviewed() {
            self.first_reviews.insert(word.key, change);
        }
    }
}
