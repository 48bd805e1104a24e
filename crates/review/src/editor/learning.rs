//! Training the model further on the annotator's decisions, and pre-annotating the rest again.

use flexia_core::base::sentence::{Corpus, Sentence, Word};
use flexia_core::base::tag::EMPTY;
use flexia_train::Trainer;
use serde::Serialize;

use super::columns::{WordColumns, WordStatus};
use super::edit::{ReviewEdit, WordChange};
use super::refusal::ReviewRefusal;
use super::retagger::predict_all;
use super::sentence::{TreebankSentence, TreebankWord};
use super::state::Review;

#[derive(Serialize)]
pub(super) struct LearningOutcome {
    /// How many words the model has learned from, and how many guesses have changed.
    decided: usize,
    changed: usize,
}

impl Review {
    /// Each time, training starts from the model that the command was given, so the result depends
    /// only on the decisions. The file's own annotation is not learned, since the model has to
    /// judge it.
    pub fn learn(&mut self) -> Result<LearningOutcome, ReviewRefusal> {
        let treebank = &self.file.treebank;
        let (mut sentences, mut decided) = (Vec::new(), 0);
        for number in 0..treebank.sentence_count() {
            let sentence = treebank.sentence(number);
            let count = sentence.words.iter().filter(|own| is_decided(own)).count();
            sentences.extend((count > 0).then(|| for_training(&sentence)));
            decided += count;
        }
        if decided == 0 {
            let cause = "There is nothing to learn from yet. Review some words first.";
            return Err(ReviewRefusal::Invalid(cause.into()));
        }
        let name = self.file.disk.path().display().to_string();
        let mut trainer = Trainer::new().continue_from(&self.base_model);
        trainer.setup.is_temporary = true;
        let model = (trainer.fit(Corpus { name, sentences }))
            .map_err(|error| ReviewRefusal::Failed(format!("Nothing was learned: {error}")))?;

        let mut changes = Vec::new();
        predict_all(treebank, &model, &self.options, |sentence, predictions| {
            for (index, (word, prediction)) in sentence.words.iter().zip(predictions).enumerate() {
                let (before, reading) = (&word.columns, &prediction.reading);
                if word.status() == WordStatus::Guessed && !before.reading.is_alike(reading) {
                    let mut after = before.clone();
                    after.reading = reading.clone();
                    changes.push(WordChange {
                        word: sentence.anchor(index),
                        before: before.clone(),
                        after,
                    });
                }
            }
        });
        let changed = changes.len();
        self.transact(Some(model), |review, made| {
            for change in changes {
                (review.file.treebank).set_columns(change.word.number, &change.after);
                made.push(ReviewEdit::Word(change.into()));
            }
            Ok(LearningOutcome { decided, changed })
        })
    }
}

fn is_decided(word: &TreebankWord) -> bool {
    word.columns.is_reviewed() || word.columns.has_reviewed_lemma()
}

/// The sentence with nothing annotated but what the annotator has decided.
fn for_training(sentence: &TreebankSentence) -> Sentence {
    let mut training = Sentence::default();
    for (index, word) in sentence.words.iter().enumerate() {
        let WordColumns { reading, misc } = &word.columns;
        let lemma = if is_decided(word) {
            &reading.lemma
        } else {
            EMPTY
        };
        let [upos, xpos, feats, misc] = match word.columns.is_reviewed() {
            true => [&*reading.upos, &reading.xpos, &reading.feats, misc],
            false => [EMPTY; 4],
        };
        training.words.push(Word {
            form: word.form.as_str().into(),
            lemma: lemma.into(),
            upos: upos.into(),
            xpos: xpos.into(),
            feats: feats.into(),
            misc: misc.into(),
            line: 0,
        });
        training
            .later_parts
            .extend(word.is_later_part.then_some(index));
    }
    training.join_split_words();
    training
}
