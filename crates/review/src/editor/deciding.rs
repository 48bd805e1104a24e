//! Decisions on readings, their effect on the neighbours, and restoring or discarding those that
//! the file lacks.

use std::collections::BTreeMap;

use flexia_core::base::tag::{EXT_POS, feature, with_ext_pos_of};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::anchor::WordKey;
use super::columns::{WordColumns, WordReading, WordStatus};
use super::decision::Decision;
use super::edit::{ReviewEdit, WordChange};
use super::refusal::ReviewRefusal;
use super::sentence::TreebankSentence;
use super::state::Review;

/// A word whose prediction changed because of a change to another word.
#[derive(Serialize)]
pub(super) struct ChangedNeighbour {
    word: usize,
    before: WordReading,
    after: WordReading,
    /// Whether the change was applied. Only guesses are updated; for other words it is a
    /// suggestion.
    is_applied: bool,
}

impl Review {
    /// Applies the decisions atomically, and tags their sentences again.
    pub fn decide(
        &mut self,
        decisions: &[Decision],
    ) -> Result<Vec<ChangedNeighbour>, ReviewRefusal> {
        self.transact(None, |review, made| {
            let words = decisions.iter().map(|decision| (decision.word, decision));
            review.settle(words, made, Self::reviewed_columns)
        })
    }

    /// Makes the missing decisions again, where their words exist. Returns how many it restored.
    pub fn restore_missing(&mut self) -> Result<usize, ReviewRefusal> {
        let missing = self.file.missing.clone();
        self.transact(None, |review, made| {
            let treebank = &mut review.file.treebank;
            for (change, _) in &missing.boundaries {
                made.extend(treebank.apply(&ReviewEdit::Boundary(change.clone())));
            }
            let words: Vec<_> = (missing.readings.iter())
                .filter_map(|(change, _)| Some((treebank.find(&change.word)?, &change.after)))
                .collect();
            review.settle(words, made, |_, sentence, index, decision| {
                let own = &sentence.words[index].columns;
                Ok(match decision.is_reviewed() {
                    true => own.reviewed_as(decision.reading.clone()),
                    false => own.with_reviewed_lemma(&decision.reading.lemma),
                })
            })
        })?;
        Ok(missing.len().saturating_sub(self.file.missing.len()))
    }

    /// Gives up the missing decisions, and returns their number.
    pub fn discard_missing(&mut self) -> Result<usize, ReviewRefusal> {
        self.transact(None, |review, made| {
            let missing = &review.file.missing;
            made.extend((missing.len() > 0).then(|| ReviewEdit::Discard(missing.keys())));
            Ok(missing.len())
        })
    }

    /// The XPOS that a word gets with a new reading, unless the annotator types another.
    pub fn xpos_for(
        &mut self,
        sentence: &TreebankSentence,
        index: usize,
        new: &WordReading,
    ) -> String {
        let word = &sentence.words[index];
        if !sentence.has_xpos_column {
            return word.columns.reading.xpos.clone();
        }
        (self.xpos).follow(word, new, || self.retagger.xpos(sentence, index, new))
    }

    /// The columns that a decision gives its word.
    pub fn reviewed_columns(
        &mut self,
        sentence: &TreebankSentence,
        index: usize,
        decision: &Decision,
    ) -> Result<WordColumns, ReviewRefusal> {
        let old = &sentence.words[index].columns;
        let of_model = self.model.lexicon().tags.iter().map(|(_, tag)| tag);
        let known: Vec<_> = of_model.chain(self.file.index.tags.iter()).collect();
        let mut reading =
            (decision.reading(&old.reading, &known)).map_err(ReviewRefusal::Invalid)?;
        if decision.is_lemma_only {
            return Ok(old.with_reviewed_lemma(&reading.lemma));
        } else if decision.xpos.is_none() || !sentence.has_xpos_column {
            reading.xpos = self.xpos_for(sentence, index, &reading);
        }
        // UD wants `ExtPos` on the head of a fixed expression, and the model's readings may lack it.
        if sentence.words[index].is_fixed_head
            && feature(&reading.feats, EXT_POS).is_none()
            && let Some(feats) = with_ext_pos_of(&old.reading.feats, &reading.feats)
        {
            reading.feats = feats;
        }
        Ok(old.reviewed_as(reading))
    }

    /// Gives each word the columns that `columns` computes from its decision.
    fn settle<T>(
        &mut self,
        decisions: impl IntoIterator<Item = (usize, T)>,
        made: &mut Vec<ReviewEdit>,
        columns: impl Fn(&mut Self, &TreebankSentence, usize, T) -> Result<WordColumns, ReviewRefusal>,
    ) -> Result<Vec<ChangedNeighbour>, ReviewRefusal> {
        let mut by_sentence = BTreeMap::<_, Vec<_>>::new();
        for (word, decision) in decisions {
            let number = self.file.treebank.sentence_of(word);
            let number = number.ok_or_else(|| ReviewRefusal::no_such_word(word))?;
            by_sentence
                .entry(number)
                .or_default()
                .push((word, decision));
        }
        let mut neighbours = Vec::new();
        for (number, decisions) in by_sentence {
            let mut sentence = self.file.treebank.sentence(number);
            let mut earlier = self.predictions(&sentence);
            for (word, decision) in decisions {
                let index = word - sentence.first_word;
                let new = columns(self, &sentence, index, decision)?;
                earlier.remove(&sentence.words[index].key);
                self.set_columns(&mut sentence, index, new, made);
            }
            neighbours.extend(self.update_guesses(sentence, &earlier, made));
        }
        Ok(neighbours)
    }

    pub fn predictions(&mut self, sentence: &TreebankSentence) -> FxHashMap<WordKey, WordReading> {
        let words = sentence.words.iter().zip(self.retagger.predict(sentence));
        words.map(|(word, own)| (word.key, own.reading)).collect()
    }

    /// Tags a changed sentence again, and updates the guesses that were the `earlier` predictions.
    pub fn update_guesses(
        &mut self,
        mut sentence: TreebankSentence,
        earlier: &FxHashMap<WordKey, WordReading>,
        made: &mut Vec<ReviewEdit>,
    ) -> Vec<ChangedNeighbour> {
        let mut neighbours = Vec::new();
        for (index, prediction) in self.retagger.predict(&sentence).into_iter().enumerate() {
            let (word, after) = (&sentence.words[index], prediction.reading);
            let status = word.status();
            let before = earlier.get(&word.key);
            let Some(before) =
                before.filter(|&own| status != WordStatus::Reviewed && *own != after)
            else {
                continue;
            };
            // A guess that is not this model's own may have been corrected in an editor.
            let is_own_guess = status == WordStatus::Guessed && word.columns.reading == *before;
            let is_applied = is_own_guess || status == WordStatus::Incomplete;
            let is_worth_showing = is_applied || !after.is_alike(&word.columns.reading);
            if is_own_guess {
                let (reading, misc) = (after.clone(), word.columns.misc.clone());
                self.set_columns(&mut sentence, index, WordColumns { reading, misc }, made);
            }
            if is_worth_showing && !before.is_alike(&after) {
                neighbours.push(ChangedNeighbour {
                    word: sentence.first_word + index,
                    before: before.clone(),
                    after,
                    is_applied,
                });
            }
        }
        neighbours
    }

    /// Changes a word both in the treebank and in the parsed copy of its sentence.
    fn set_columns(
        &mut self,
        sentence: &mut TreebankSentence,
        index: usize,
        after: WordColumns,
        made: &mut Vec<ReviewEdit>,
    ) {
        let before = std::mem::replace(&mut sentence.words[index].columns, after.clone());
        if before != after {
            let word = sentence.anchor(index);
            self.file.treebank.set_columns(word.number, &after);
            made.push(ReviewEdit::Word(
                WordChange {
                    word,
                    before,
                    after,
                }
                .into(),
            ));
        }
    }
}
