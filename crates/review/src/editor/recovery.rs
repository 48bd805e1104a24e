//! Replays the journal on the file, after the process was killed or another program changed the
//! file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::anchor::{WordAnchor, WordKey};
use super::columns::WordColumns;
use super::edit::{BoundaryChange, BoundaryKind, ReviewEdit};
use super::journal::Journal;
use super::locator::WordLocator;
use super::treebank::Treebank;

/// Gives the words that the journal mentions their keys, and applies the unsaved edits where no
/// other program has changed the same words.
pub(super) fn replay(journal: &Journal, treebank: &mut Treebank) {
    if journal.count() == 0 {
        return;
    }
    restore_keys(journal, treebank);
    let (mut unsaved, mut discarded) = (Vec::new(), FxHashSet::<WordKey>::default());
    let undone = journal.undone_steps();
    for (step, is_saved) in journal.steps().rev() {
        for edit in step.edits.iter().rev() {
            match edit {
                ReviewEdit::Discard(keys) if !undone.contains(&step.number) => {
                    discarded.extend(keys)
                }
                _ if is_saved
                    || edit
                        .words()
                        .iter()
                        .any(|own| discarded.contains(&own.0.key)) => {}
                _ => unsaved.push(edit),
            }
        }
    }
    unsaved.reverse();
    let boundaries = unsaved.iter().filter_map(|edit| match edit {
        ReviewEdit::Boundary(change) => Some(change),
        _ => None,
    });
    let mut are_in_file = are_in_file(&Vec::from_iter(boundaries), treebank).into_iter();
    for edit in unsaved {
        let is_due = match edit {
            // A reading is not given to a respelled word without asking.
            ReviewEdit::Word(change) => {
                change.word.checksum.is_some()
                    || treebank.form_of(&change.word).as_ref() == Some(&change.word.form)
            }
            ReviewEdit::Boundary(_) => are_in_file.next() == Some(false),
            ReviewEdit::Discard(_) => false,
        };
        if is_due {
            treebank.apply(edit);
        }
    }
}

/// Each word gets at most one key: the one that matches best, or else the one used last.
fn restore_keys(journal: &Journal, treebank: &mut Treebank) {
    let mut mentions = FxHashMap::<WordKey, (usize, Vec<(&WordAnchor, &WordColumns)>)>::default();
    let edits = journal.steps().flat_map(|(step, _)| &step.edits);
    for (time, word) in edits.flat_map(ReviewEdit::words).enumerate() {
        let (last, own) = mentions.entry(word.0.key).or_default();
        *last = time;
        own.pop_if(|earlier| earlier.0 == word.0);
        own.push(word);
    }
    let locator = WordLocator::new(treebank);
    let mut matches = Vec::new();
    for (key, (time, own)) in mentions {
        let found = own
            .iter()
            .filter_map(|(anchor, columns)| locator.locate(anchor, columns));
        matches.extend(found.map(|found| (found, time, key)));
    }
    matches.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost).then(b.1.cmp(&a.1)));
    let (mut taken_words, mut taken_keys) = (FxHashSet::default(), FxHashSet::default());
    for (found, _, key) in matches {
        if !taken_keys.contains(&key) && taken_words.insert(found.number) {
            taken_keys.insert(key);
            treebank.set_key(found.number, key);
        }
    }
}

/// For each of a series of changes, whether the file has its result, or the result of a later
/// change to the same words.
pub(super) fn are_in_file(changes: &[&BoundaryChange], treebank: &Treebank) -> Vec<bool> {
    let mut superseded = FxHashSet::default();
    let mut results = vec![false; changes.len()];
    for (change, result) in changes.iter().zip(&mut results).rev() {
        let subject = |key| (change.kind.is_of_sentences(), key);
        *result = change
            .after
            .keys()
            .any(|key| superseded.contains(&subject(key)))
            || has_result(change, treebank);
        if *result {
            superseded.extend(change.before.keys().map(subject));
        }
    }
    results
}

fn has_result(change: &BoundaryChange, treebank: &Treebank) -> bool {
    let first = &change.after.words[0].word;
    let starts_sentence = || {
        let number = treebank.find(first)?;
        Some(treebank.words_of(treebank.sentence_of(number)?).start == number)
    };
    match change.kind {
        BoundaryKind::SplitSentence => starts_sentence() == Some(true),
        BoundaryKind::JoinSentences => starts_sentence() == Some(false),
        BoundaryKind::CorrectForm => treebank.form_of(first).as_ref() == Some(&first.form),
        BoundaryKind::SplitWord | BoundaryKind::JoinWords => {
            (change.after.words.iter()).all(|own| treebank.find(&own.word).is_some())
        }
    }
}
