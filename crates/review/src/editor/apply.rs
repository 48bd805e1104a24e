//! Applying edits to the treebank. An edit may have been made on another version of the file, so
//! it is applied only as far as its words still are as it expects them.

use std::ops::Range;

use super::anchor::WordKey;
use super::columns::WordColumns;
use super::edit::{
    AnchoredWord, BoundaryChange, BoundaryKind, PassageState, ReviewEdit, WordChange,
};
use super::passage::{EditablePassage, EditableSentence};
use super::treebank::Treebank;

/// What a boundary change is to do, at a word of the current treebank.
pub(super) struct BoundaryPlan<'a> {
    pub kind: BoundaryKind,
    /// The words that change. For a sentence boundary, this is the word that follows it.
    pub words: Range<usize>,
    /// Their new forms.
    pub forms: Vec<&'a str>,
    pub as_multiword: bool,
}

impl Treebank {
    /// Returns the edit as it was made, or `None` if it does not fit the treebank.
    pub fn apply(&mut self, edit: &ReviewEdit) -> Option<ReviewEdit> {
        match edit {
            ReviewEdit::Word(change) => Some(ReviewEdit::Word(self.apply_to_word(change)?.into())),
            ReviewEdit::Boundary(change) => {
                self.apply_to_boundary(change).map(ReviewEdit::Boundary)
            }
            ReviewEdit::Discard(_) => Some(edit.clone()),
        }
    }

    fn apply_to_word(&mut self, change: &WordChange) -> Option<WordChange> {
        let number = self.find(&change.word)?;
        let (sentence, index) = self.word(number)?;
        let before = sentence.words[index].columns.clone();
        let after = before.changed_like(&change.before, &change.after)?;
        self.set_columns(number, &after);
        Some(WordChange {
            word: sentence.anchor(index),
            before,
            after,
        })
    }

    fn apply_to_boundary(&mut self, change: &BoundaryChange) -> Option<BoundaryChange> {
        let BoundaryChange {
            kind,
            before,
            after,
        } = change;
        let first = self.find(&before.words[0].word)?;
        let plan = BoundaryPlan {
            kind: *kind,
            words: first..first + before.words.len(),
            forms: after.forms(),
            as_multiword: after.is_multiword,
        };
        let current = self.passage_state(self.sentences_for(&plan).ok()?, plan.words.clone());
        if !current.keys().eq(before.keys())
            || !kind.is_of_sentences() && current.forms() != before.forms()
        {
            return None;
        }
        // The recorded text also has what the plan cannot know, such as the heads of joined words.
        let text = if current.text == before.text {
            after.text.clone()
        } else {
            let columns = |_: &[&str]| after.words.iter().map(|own| own.columns.clone()).collect();
            self.planned_text(&plan, columns).ok()?
        };
        self.replace_words(&plan, &text, after.keys().collect())
            .ok()
    }

    /// The text that the plan's sentences would get. If it makes new words, `annotate` gets the
    /// forms of their sentence, and returns their columns.
    pub fn planned_text(
        &self,
        plan: &BoundaryPlan,
        annotate: impl FnOnce(&[&str]) -> Vec<WordColumns>,
    ) -> Result<String, String> {
        let numbers = self.sentences_for(plan)?;
        let index = plan.words.start - self.words_of(numbers.start).start;
        let mut passage = EditablePassage::parse(
            &self.text_of(numbers.clone()),
            self.layout_of(numbers.start),
        )
        .map_err(|cause| format!("The sentence is not valid CoNLL-U: {cause}."))?;
        let mut sentences = std::mem::take(&mut passage.sentences).into_iter();
        let mut sentence: EditableSentence = sentences.next().unwrap_or_default();
        let mut second = None;
        match plan.kind {
            BoundaryKind::SplitWord => {
                sentence.split_word(index, &plan.forms, plan.as_multiword)?
            }
            BoundaryKind::JoinWords => {
                (1..plan.words.len()).try_for_each(|_| sentence.join_words(index))?;
            }
            BoundaryKind::CorrectForm => sentence.correct_form(index, plan.forms[0])?,
            BoundaryKind::SplitSentence => {
                let is_taken =
                    |id: &str| (0..self.sentence_count()).any(|own| self.id_of(own) == Some(id));
                second = Some(sentence.split_off(index, is_taken)?);
            }
            BoundaryKind::JoinSentences => sentences.try_for_each(|next| sentence.append(next))?,
        }
        if plan.kind.replaces_words() {
            for (index, columns) in (index..).zip(annotate(&sentence.forms())) {
                sentence.annotate(index, &columns);
            }
        }
        passage
            .sentences
            .extend([sentence].into_iter().chain(second));
        Ok(passage.write())
    }

    /// Carries out a plan, whose sentences become `text` and whose words get `keys`.
    pub fn replace_words(
        &mut self,
        plan: &BoundaryPlan,
        text: &str,
        keys: Vec<WordKey>,
    ) -> Result<BoundaryChange, String> {
        let (sentences, first) = (self.sentences_for(plan)?, plan.words.start);
        let before = self.passage_state(sentences.clone(), plan.words.clone());
        let words = first..first + keys.len();
        let sentences = self.replace(sentences, text, plan.words.clone(), keys)?;
        Ok(BoundaryChange {
            kind: plan.kind,
            before,
            after: self.passage_state(sentences, words),
        })
    }

    /// The sentences that a plan rewrites.
    fn sentences_for(&self, plan: &BoundaryPlan) -> Result<Range<usize>, String> {
        let number = self.sentence_of(plan.words.start);
        let number = number.ok_or("There is no next sentence.")?;
        let words = self.words_of(number);
        if plan.words.end > words.end {
            Err("This is the last word of its sentence. Join the sentences first.".into())
        } else if plan.kind != BoundaryKind::JoinSentences {
            Ok(number..number + 1)
        } else if number == 0 || plan.words.start != words.start {
            Err("No sentence ends before this word.".into())
        } else if self.layout_of(number - 1) != self.layout_of(number) {
            Err("The next sentence has other columns.".into())
        } else {
            Ok(number - 1..number + 1)
        }
    }

    fn passage_state(&self, sentences: Range<usize>, words: Range<usize>) -> PassageState {
        let mut state = PassageState {
            text: self.text_of(sentences.clone()),
            words: Vec::new(),
            is_multiword: false,
        };
        for sentence in sentences.map(|number| self.sentence(number)) {
            for (index, word) in sentence.words.iter().enumerate() {
                let number = sentence.first_word + index;
                state.is_multiword |= number == words.start && word.is_in_multiword;
                state
                    .words
                    .extend(words.contains(&number).then(|| AnchoredWord {
                        word: sentence.anchor(index),
                        columns: word.columns.clone(),
                    }));
            }
        }
        state
    }

    /// Attaches the words that have no head. Returns whether there were any.
    pub fn add_placeholder_trees(&mut self) -> Result<bool, (u64, String)> {
        let mut has_changed = false;
        for number in 0..self.sentence_count() {
            let (line, layout) = (self.line_of(number), self.layout_of(number));
            if !["ID", "HEAD", "DEPREL"]
                .iter()
                .all(|name| layout.columns().iter().any(|own| own.name() == *name))
            {
                return Err((
                    line,
                    "a placeholder tree needs the columns ID, HEAD and DEPREL".into(),
                ));
            }
            let passage = EditablePassage::parse(&self.text_of(number..number + 1), layout);
            let mut passage = passage.map_err(|cause| (line, cause))?;
            if passage
                .sentences
                .iter_mut()
                .any(EditableSentence::add_placeholder_tree)
            {
                let text = passage.write();
                let replaced = self.replace(number..number + 1, &text, 0..0, Vec::new());
                replaced.map_err(|cause| (line, cause))?;
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}
