//! The state of a review, and what all its operations share: transactions, undo, and reading the
//! file again.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Context;
use flexia_core::model::Model;
use flexia_core::tagger::Options;
use serde::Serialize;

use super::disk::DiskFile;
use super::edit::{BoundaryKind, ReviewEdit};
use super::index::WordIndex;
use super::journal::Journal;
use super::locator::WordLocator;
use super::missing::MissingDecisions;
use super::recovery::{are_in_file, replay};
use super::refusal::ReviewRefusal;
use super::retagger::Retagger;
use super::treebank::Treebank;
use super::xpos::XposTable;

/// The state that is derived from the file as it was last read.
pub(super) struct LoadedFile {
    pub disk: DiskFile,
    pub treebank: Treebank,
    pub index: WordIndex,
    pub missing: MissingDecisions,
    /// Whether the journal is older than this reading of the file. Only then can the file lack
    /// any of its decisions.
    may_lack_decisions: bool,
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
        let mut treebank = Treebank::parse(&bytes, &name, journal.first_free_key())?;
        drop(bytes);
        replay(journal, &mut treebank);
        let index = WordIndex::new(&treebank, model, options)?;
        Ok(Self {
            disk,
            missing: MissingDecisions::find(journal, &treebank, &index),
            may_lack_decisions: journal.count() > 0,
            index,
            treebank,
        })
    }
}

#[derive(Serialize)]
pub(super) struct UndoOutcome {
    /// The first word that the step changed, unless it was learning.
    word: Option<usize>,
    /// How many of its decisions stay, because another program has changed their words since.
    left_alone: usize,
}

pub(super) struct Review {
    /// The model that the command was given.
    pub base_model: Model,
    /// The model that tags: the base model, or one that has learned from the decisions.
    pub model: Model,
    pub options: Options,
    pub retagger: Retagger,
    pub xpos: XposTable,
    pub journal: Journal,
    pub file: LoadedFile,
    /// The numbers of the journal's steps that can be undone, each with the model that it replaced.
    undo_steps: Vec<(u64, Option<Model>)>,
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
            xpos: XposTable::new(&model),
            base_model: model.clone(),
            model,
            options,
            journal,
            undo_steps: Vec::new(),
            save_failure: None,
        })
    }

    /// Reads the file again, after another program has changed it. Returns the new number of
    /// `word`, if the file still has it.
    pub fn reload(&mut self, word: Option<usize>) -> Result<Option<usize>, ReviewRefusal> {
        let word = word.and_then(|word| self.file.treebank.word(word));
        let path = self.file.disk.path();
        self.file = LoadedFile::read(path, &self.journal, &self.model, &self.options)
            .map_err(|error| ReviewRefusal::Failed(format!("{error:#}")))?;
        let located = word.and_then(|(sentence, index)| {
            let locator = WordLocator::new(&self.file.treebank);
            locator.locate(&sentence.anchor(index), &sentence.words[index].columns)
        });
        Ok(located.map(|own| own.number))
    }

    pub fn can_undo(&self) -> bool {
        !self.undo_steps.is_empty()
    }

    /// Takes back the last step.
    pub fn undo(&mut self) -> Result<UndoOutcome, ReviewRefusal> {
        let last = self.undo_steps.last().cloned();
        let (number, model) =
            last.ok_or_else(|| ReviewRefusal::Invalid("There is nothing to undo.".into()))?;
        let step = self.journal.steps().rfind(|own| own.0.number == number);
        let edits = step.map(|own| own.0.edits.clone()).unwrap_or_default();
        let reversed: Vec<_> = edits.iter().filter_map(ReviewEdit::reversed).collect();
        let was_learning = model.is_some();
        let left_alone = self.run_step(Some(number), model, |review, made| {
            let (treebank, mut left_alone) = (&mut review.file.treebank, 0);
            for edit in reversed.iter().rev() {
                match treebank.apply(edit) {
                    Some(edit) => made.push(edit),
                    None => left_alone += usize::from(stays_in_force(edit, treebank)),
                }
            }
            Ok(left_alone)
        })?;
        self.undo_steps.pop();
        let first = reversed
            .first()
            .filter(|_| !was_learning)
            .and_then(|edit| match edit {
                ReviewEdit::Boundary(change) => Some(&change.after.words[0].word),
                _ => edit.words().pop().map(|own| own.0),
            });
        let word = first.and_then(|first| self.file.treebank.find(first));
        Ok(UndoOutcome { word, left_alone })
    }

    /// Runs one step that can be undone. `make` edits the treebank in memory and lists its edits.
    /// They are then written to the journal, and taken back if anything fails. With `new_model`,
    /// the step also replaces the model.
    pub fn transact<T>(
        &mut self,
        new_model: Option<Model>,
        make: impl FnOnce(&mut Self, &mut Vec<ReviewEdit>) -> Result<T, ReviewRefusal>,
    ) -> Result<T, ReviewRefusal> {
        self.run_step(None, new_model, make)
    }

    fn run_step<T>(
        &mut self,
        undoes: Option<u64>,
        new_model: Option<Model>,
        make: impl FnOnce(&mut Self, &mut Vec<ReviewEdit>) -> Result<T, ReviewRefusal>,
    ) -> Result<T, ReviewRefusal> {
        if self.file.disk.has_changed() {
            return Err(ReviewRefusal::FileChanged);
        }
        let mut edits = Vec::new();
        let recorded = make(self, &mut edits).and_then(|result| {
            let index = (new_model.as_ref())
                .map(|model| WordIndex::new(&self.file.treebank, model, &self.options))
                .transpose()
                .map_err(|error| ReviewRefusal::Failed(error.to_string()))?;
            if !edits.is_empty() || undoes.is_some() || new_model.is_some() {
                let number = self.record(edits.clone(), undoes)?;
                let replaced = new_model.as_ref().map(|_| self.model.clone());
                self.undo_steps
                    .extend(undoes.is_none().then_some((number, replaced)));
            }
            Ok((result, index))
        });
        let (result, index) = recorded.inspect_err(|_| {
            for edit in edits.iter().rev().filter_map(ReviewEdit::reversed) {
                self.file.treebank.apply(&edit);
            }
        })?;
        match new_model.zip(index) {
            Some((model, index)) => {
                self.retagger = Retagger::new(&model, &self.options);
                (self.model, self.file.index) = (model, index);
            }
            None => self.update_index(&edits),
        }
        let file = &mut self.file;
        if file.missing.len() > 0 || file.may_lack_decisions && undoes.is_some() {
            file.missing = MissingDecisions::find(&self.journal, &file.treebank, &file.index);
        }
        Ok(result)
    }

    fn record(
        &mut self,
        edits: Vec<ReviewEdit>,
        undoes: Option<u64>,
    ) -> Result<u64, ReviewRefusal> {
        self.journal.add(edits, undoes).map_err(|error| {
            let path = self.journal.path().display();
            ReviewRefusal::Failed(format!("Nothing was changed: cannot write {path}: {error}"))
        })
    }

    fn update_index(&mut self, edits: &[ReviewEdit]) {
        let (treebank, index) = (&self.file.treebank, &mut self.file.index);
        let mut sentences = BTreeSet::new();
        for edit in edits {
            let words = edit.words().into_iter();
            let own = words.filter_map(|own| treebank.sentence_of(treebank.find(own.0)?));
            let ReviewEdit::Boundary(change) = edit else {
                sentences.extend(own);
                continue;
            };
            let first = &change.before.words[0].word;
            let old = first.number..first.number + change.before.words.len();
            index.splice(old, change.after.words.len());
            if change.kind == BoundaryKind::CorrectForm {
                index.findings.forget(first.key);
            }
            // The previous sentence may be the first half of a split one.
            sentences.extend(own.flat_map(|own| [own.saturating_sub(1), own]));
        }
        for sentence in sentences.into_iter().map(|own| treebank.sentence(own)) {
            index.update(&sentence, &self.retagger.predict(&sentence));
        }
    }
}

/// Whether an undo that could not be applied leaves the file other than it would have made it. An
/// updated guess does not count.
fn stays_in_force(undo: &ReviewEdit, treebank: &Treebank) -> bool {
    match undo {
        ReviewEdit::Word(change) => {
            let word = treebank
                .find(&change.word)
                .and_then(|own| treebank.word(own));
            (change.before.is_reviewed() || change.before.has_reviewed_lemma())
                && word.is_some_and(|(own, index)| own.words[index].columns != change.after)
        }
        ReviewEdit::Boundary(change) => !are_in_file(&[change], treebank)[0],
        ReviewEdit::Discard(_) => false,
    }
}
