//! Holding the journal against the file, after a kill or after another program has changed it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::columns::{WordColumns, WordReading};
use super::journal::Journal;
use super::treebank::{Treebank, WordPlace};

/// A decision that the file lacks, and that only the annotator may put back.
pub(super) struct MissingDecision {
    pub place: WordPlace,
    pub reading: WordReading,
    /// The word's number, unless its sentence is gone or has other words.
    pub word: Option<usize>,
}

/// What the journal says of one word.
struct WordLog<'a> {
    place: &'a WordPlace,
    latest: &'a WordColumns,
    /// The last one, unless it was undone.
    decision: Option<&'a WordColumns>,
    /// What it was before each change that is not known to have been saved.
    before_unsaved: Vec<&'a WordColumns>,
}

/// Makes the unsaved changes, to the words that nobody else has changed. Returns the decisions that
/// the file still lacks.
pub(super) fn replay(journal: &Journal, treebank: &mut Treebank) -> Vec<MissingDecision> {
    let (mut edits, mut missing) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for log in word_logs(journal) {
        let (mut word, mut found) = (None, None);
        if let Some((number, index)) = treebank.find(log.place) {
            let mut columns = treebank.sentence(number).words.swap_remove(index).columns;
            if log.before_unsaved.contains(&&columns) {
                edits.entry(number).or_default().push((index, log.latest));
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
        treebank.edit(number, &edits);
    }
    missing
}

/// In the order of the words' first changes.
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
        // A guess that follows its neighbours neither makes nor takes back a decision.
        if change.is_decision() {
            logs[number].decision = Some(&change.after).filter(|after| after.is_reviewed());
        }
        if !is_saved {
            logs[number].before_unsaved.push(&change.before);
        }
    }
    logs
}
