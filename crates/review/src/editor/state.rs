//! The state of a review, and the operations that change it: decisions, undo and reloading the
//! file.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Context;
use flexia_core::base::tag::{EXT_POS, feature, with_ext_pos_of};
use flexia_core::model::Model;
use flexia_core::tagger::Options;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::columns::{WordColumns, WordReading, WordStatus};
use super::decision::Decision;
use super::disk::DiskFile;
use super::index::WordIndex;
use super::journal::{Journal, WordChange};
use super::recovery::{MissingDecision, replay};
use super::refusal::ReviewRefusal;
use super::retagger::Retagger;
use super::treebank::{Treebank, TreebankSentence};

/// A word whose prediction changed because of a decision on another word.
#[derive(Serialize)]
pub(super) struct ChangedNeighbour {
    word: usize,
    before: WordReading,
    after: WordReading,
    /// Whether the change was applied. Only guesses are updated; for other words it is a
    /// suggestion.
    is_applied: bool,
}

/// The changes made by one key press.
struct UndoStep {
    word: usize,
    changes: Vec<WordChange>,
}

/// The state that is derived from the file as it was last read.
pub(super) struct LoadedFile {
    pub disk: DiskFile,
    pub treebank: Treebank,
    pub index: WordIndex,
    pub missing: Vec<MissingDecision>,
    undo_steps: Vec<UndoStep>,
}

impl LoadedFile {
    fn read(
        path: &Path,
        journal: &Journal,
        model: &Model,
        options: &Options,
    ) -> anyhow::Result<Self> {
        let name = path.display().to_string();
        let (disk, bytes) = DiskFile::read(path)
            .with_context(|| format!("{name}: cannot open it to read and write"))?;
        let mut treebank = Treebank::parse(&bytes, &name)?;
        drop(bytes);
        let missing = replay(journal, &mut treebank);
        Ok(Self {
            disk,
            index: WordIndex::new(&treebank, model, options)?,
            treebank,
            missing,
            undo_steps: Vec::new(),
        })
    }
}

pub(super) struct Review {
    pub model: Model,
    options: Options,
    pub retagger: Retagger,
    pub journal: Journal,
    pub file: LoadedFile,
    /// Why the file could not be written, the last time that it was tried.
    pub save_failure: Option<String>,
}

impl Review {
    pub fn open(
        path: &Path,
        journal: Journal,
        model: Model,
        options: Options,
    ) -> anyhow::Result<Self> {
        Ok(Self {
            file: LoadedFile::read(path, &journal, &model, &options)?,
            retagger: Retagger::new(&model, &options),
            model,
            options,
            journal,
            save_failure: None,
        })
    }

    /// Reads the file again, after another program has changed it.
    pub fn reload(&mut self) -> Result<(), ReviewRefusal> {
        let path = self.file.disk.path();
        self.file = LoadedFile::read(path, &self.journal, &self.model, &self.options)
            .map_err(|error| ReviewRefusal::Failed(format!("{error:#}")))?;
        Ok(())
    }

    pub fn can_undo(&self) -> bool {
        !self.file.undo_steps.is_empty()
    }

    /// Applies the decisions atomically, and tags their sentences again.
    pub fn decide(
        &mut self,
        decisions: &[Decision],
    ) -> Result<Vec<ChangedNeighbour>, ReviewRefusal> {
        let mut by_sentence = BTreeMap::<_, Vec<_>>::new();
        for decision in decisions {
            let number = self.file.treebank.sentence_of(decision.word);
            let number = number.ok_or_else(|| ReviewRefusal::no_such_word(decision.word))?;
            by_sentence.entry(number).or_default().push(decision);
        }
        let (mut changes, mut neighbours) = (Vec::new(), Vec::new());
        for (number, decisions) in by_sentence {
            let old = self.file.treebank.sentence(number);
            let mut new = old.clone();
            for decision in decisions {
                let index = decision.word - old.first_word;
                new.words[index].columns = self.reviewed_columns(&new, index, decision)?;
            }
            neighbours.extend(self.retag(&old, &mut new));
            changes.extend(differences(&old, &new));
        }
        self.commit(&changes)?;
        if !changes.is_empty() {
            let word = decisions[0].word;
            self.file.undo_steps.push(UndoStep { word, changes });
        }
        Ok(neighbours)
    }

    /// Undoes the last step, and returns its word.
    pub fn undo(&mut self) -> Result<usize, ReviewRefusal> {
        let step = self.file.undo_steps.last();
        let step =
            step.ok_or_else(|| ReviewRefusal::Invalid("There is nothing to undo.".into()))?;
        let reversed = |change: &WordChange| WordChange {
            place: change.place.clone(),
            before: change.after.clone(),
            after: change.before.clone(),
        };
        let (word, changes) = (step.word, Vec::from_iter(step.changes.iter().map(reversed)));
        self.commit(&changes)?;
        self.file.undo_steps.pop();
        Ok(word)
    }

    /// Applies the missing decisions again, if their words still exist.
    pub fn restore_missing(&mut self) -> Result<(), ReviewRefusal> {
        let decision = |missing: &MissingDecision| {
            let reading = missing.reading.clone();
            Some(Decision {
                word: missing.word?,
                lemma: reading.lemma,
                upos: reading.upos,
                xpos: Some(reading.xpos),
                feats: reading.feats,
            })
        };
        let decisions: Vec<_> = self.file.missing.iter().filter_map(decision).collect();
        self.decide(&decisions).map(drop)
    }

    pub fn discard_missing(&mut self) -> Result<(), ReviewRefusal> {
        let places = self.file.missing.iter().map(|own| own.place.clone());
        let discarded = self.journal.discard(places.collect());
        discarded.map_err(|error| self.journal_failure(&error))?;
        self.file.missing.clear();
        Ok(())
    }

    fn reviewed_columns(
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
        if decision.xpos.is_none() || !sentence.has_xpos_column {
            reading.xpos = self.retagger.xpos(sentence, index, &reading);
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

    /// Updates the guesses in `new` to agree with the decisions made since `old`.
    fn retag(
        &mut self,
        old: &TreebankSentence,
        new: &mut TreebankSentence,
    ) -> Vec<ChangedNeighbour> {
        let (before, after) = (self.retagger.predict(old), self.retagger.predict(new));
        let mut neighbours = Vec::new();
        let words = new.words.iter_mut().zip(before.into_iter().zip(after));
        for (number, (word, (before, after))) in (old.first_word..).zip(words) {
            let (before, after, status) = (before.reading, after.reading, word.status());
            if status == WordStatus::Reviewed || before == after {
                continue;
            }
            // A guess that is not this model's own may have been corrected in an editor.
            let is_own_guess = status == WordStatus::Guessed && word.columns.reading == before;
            if is_own_guess {
                word.columns.reading = after.clone();
            }
            let is_applied = is_own_guess || status == WordStatus::Incomplete;
            let is_worth_showing = is_applied || !after.is_alike(&word.columns.reading);
            if is_worth_showing && !before.is_alike(&after) {
                neighbours.push(ChangedNeighbour {
                    word: number,
                    before,
                    after,
                    is_applied,
                });
            }
        }
        neighbours
    }

    /// Writes changes to the journal, and then applies them in memory.
    fn commit(&mut self, changes: &[WordChange]) -> Result<(), ReviewRefusal> {
        if self.file.disk.has_changed() {
            return Err(ReviewRefusal::FileChanged);
        } else if changes.is_empty() {
            return Ok(());
        }
        let added = self.journal.add(changes.to_vec());
        added.map_err(|error| self.journal_failure(&error))?;
        let (file, mut edits) = (&mut self.file, BTreeMap::<_, Vec<_>>::new());
        for change in changes {
            if let Some((number, index)) = file.treebank.find(&change.place) {
                edits
                    .entry(number)
                    .or_default()
                    .push((index, &change.after));
            }
        }
        for (number, edits) in edits {
            file.treebank.edit(number, &edits);
            let sentence = file.treebank.sentence(number);
            file.index
                .update(&sentence, &self.retagger.predict(&sentence));
        }
        if !file.missing.is_empty() {
            let decisions = changes.iter().filter(|change| change.is_decision());
            let decided: FxHashSet<_> = decisions.map(|change| &change.place).collect();
            file.missing.retain(|own| !decided.contains(&own.place));
        }
        Ok(())
    }

    fn journal_failure(&self, error: &std::io::Error) -> ReviewRefusal {
        let path = self.journal.path().display();
        ReviewRefusal::Failed(format!("Nothing was changed: cannot write {path}: {error}"))
    }
}

fn differences<'a>(
    old: &'a TreebankSentence,
    new: &'a TreebankSentence,
) -> impl Iterator<Item = WordChange> + 'a {
    let pairs = old.words.iter().zip(&new.words).enumerate();
    pairs
        .filter(|(_, (before, after))| before.columns != after.columns)
        .map(|(index, (before, after))| WordChange {
            place: old.place(index),
            before: before.columns.clone(),
            after: after.columns.clone(),
        })
}
