//! Replays the journal on the file, after the process was killed or another program changed the
//! file.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::columns::{WordColumns, WordReading};
use super::journal::Journal;
use super::treebank::{Treebank, WordPlace};

/// A decision that the file lacks. It is restored only if the annotator asks for that.
pub(super) struct MissingDecision {
    pub place: WordPlace,
    pub reading: WordReading,
    /// The word's number, or `None` if its sentence has been removed or changed.
    pub word: Option<usize>,
}

/// The history of one word in the journal.
struct WordLog<'a> {
    place: &'a WordPlace,
    latest: &'a WordColumns,
    /// The last decision, unless it was undone.
    decision: Option<&'a WordColumns>,
    /// The word's columns before each change that is not known to have been saved.
    before_unsaved: Vec<&'a WordColumns>,
}

/// Applies the unsaved changes to the words that no other program has changed. Returns the
/// decisions that the file still lacks.
pub(super) fn replay(journal: &Journal, treebank: &mut Treebank) -> Vec<MissingDecision> {
    let (mut edits, mut missing) = (BTreeMap::<_, BTreeMap<_, _>>::new(), Vec::new());
    for log in word_logs(journal) {
        let (mut word, mut found) = (None, None);
        if let Some((number, index)) = treebank.find(log.place) {
            let mut columns = treebank.sentence(number).words.swap_remove(index).columns;
            if log.before_unsaved.contains(&&columns) {
                edits.entry(number).or_default().insert(index, log.latest);
                columns = log.latest.clone();
            }
            word = Some(treebank.words_of(number).start + index);
            found = Some(columns).filter(WordColumns::is_reviewed);
        }
        if let Some(decision) = log.decision
            && found.is_none_or(|found| found.reading != decision.reading)
        {
            missing.push(MissingDecision {
                place: log.place.clone(),
                reading: decision.reading.clone(),
                word,
            });
        }
    }
    for (number, edits) in edits {
        treebank.edit(number, &Vec::from_iter(edits));
    }
    missing
}

/// Groups the journal by word, in the order of each word's first change.
fn word_logs(journal: &Journal) -> Vec<WordLog<'_>> {
    let (mut logs, mut numbers) = (Vec::new(), FxHashMap::default());
    for (change, is_saved) in journal.changes() {
        let number = *numbers.entry(&change.place).or_insert(logs.len());
        if number == logs.len() {
            logs.push(WordLog {
                place: &change.place,
                latest: &change.after,
                decision: None,
                before_unsaved: Vec::new(),
            });
        }
        logs[number].latest = &change.after;
        // An updated guess neither makes nor undoes a decision.
        if change.is_decision() {
            logs[number].decision = Some(&change.after).filter(|after| after.is_reviewed());
        }
        if !is_saved {
            logs[number].before_unsaved.push(&change.before);
        }
    }
    logs
}
