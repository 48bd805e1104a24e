//! Tagging a sentence again, constrained by the words that have been reviewed.

use flexia_core::base::tag::EMPTY;
use flexia_core::model::Model;
use flexia_core::tagger::{Given, Options, Reading, Readings, Tagger};
use rayon::prelude::*;
use serde::Serialize;

use super::columns::{WordReading, WordStatus};
use super::sentence::{TreebankSentence, TreebankWord};
use super::treebank::Treebank;

/// How many sentences a thread tags before its results are used. This limits memory use.
const SENTENCES_PER_TASK: usize = 256;

/// The model's choice for a word.
pub(super) struct Prediction {
    pub reading: WordReading,
    /// The probability of its UPOS and features.
    pub probability: f32,
}

impl Prediction {
    /// What the page shows for a word, and what accepting it writes.
    pub fn shown<'a>(&'a self, word: &'a TreebankWord) -> &'a WordReading {
        match word.status() {
            WordStatus::Incomplete => &self.reading,
            _ => &word.columns.reading,
        }
    }
}

#[derive(Serialize)]
pub(super) struct ListedReading {
    #[serde(flatten)]
    pub reading: WordReading,
    /// `None` if the search did not score this reading, or chose another lemma for its tag.
    pub probability: Option<f32>,
}

pub(super) struct Retagger {
    tagger: Tagger,
    /// A tagger that also computes the lemmas of the alternative readings.
    with_alternatives: Tagger,
}

impl Retagger {
    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            tagger: Tagger::with_options(model, &options.clone().confidence(true)),
            with_alternatives: Tagger::with_options(model, &options.clone().alternatives(0.0)),
        }
    }

    pub fn predict(&mut self, sentence: &TreebankSentence) -> Vec<Prediction> {
        let readings = complete(&mut self.tagger, sentence, &constraints(sentence));
        let prediction = |reading: Reading| {
            let probability = reading.probability().unwrap_or(0.0);
            let mut reading = WordReading::of(&reading);
            if !sentence.has_xpos_column {
                reading.xpos = EMPTY.into();
            }
            Prediction {
                reading,
                probability,
            }
        };
        readings.iter().map(prediction).collect()
    }

    /// Returns the readings of one word, ignoring any decision on it: first those scored in
    /// context, by probability, and then its other analyses.
    pub fn readings(&mut self, sentence: &TreebankSentence, index: usize) -> Vec<ListedReading> {
        let mut given = constraints(sentence);
        given[index] = Given::default();
        let readings = complete(&mut self.with_alternatives, sentence, &given);
        let scored = readings.get(index).into_iter();
        let mut listed: Vec<_> = scored
            .chain(readings.alternatives(index))
            .map(|reading| ListedReading {
                reading: WordReading::of(&reading),
                probability: reading.probability(),
            })
            .collect();
        listed.sort_by(|a, b| {
            (b.probability.unwrap_or(0.0)).total_cmp(&a.probability.unwrap_or(0.0))
        });
        for reading in self.tagger.analyze(&sentence.words[index].form) {
            let reading = WordReading::of(&reading);
            if !listed.iter().any(|own| own.reading.is_alike(&reading)) {
                listed.push(ListedReading {
                    reading,
                    probability: None,
                });
            }
        }
        listed
    }

    /// Tags forms that have no annotation.
    pub fn guess(&mut self, forms: &[&str]) -> Vec<WordReading> {
        let readings = self.tagger.complete(forms, &[]);
        readings.iter().map(|own| WordReading::of(&own)).collect()
    }

    /// The XPOS that the model would give a word with this lemma, UPOS and features.
    pub fn xpos(&mut self, sentence: &TreebankSentence, index: usize, new: &WordReading) -> String {
        let mut given = constraints(sentence);
        let tag = Given::default().upos(&new.upos).all_feats(&new.feats);
        given[index] = tag.lemma(&new.lemma);
        let reading = complete(&mut self.tagger, sentence, &given).get(index);
        let xpos = reading.and_then(|reading| reading.xpos());
        xpos.unwrap_or(EMPTY).into()
    }
}

/// Tags the whole treebank on all cores, and calls `each` for the sentences in order.
pub(super) fn predict_all(
    treebank: &Treebank,
    model: &Model,
    options: &Options,
    mut each: impl FnMut(&TreebankSentence, &[Prediction]),
) {
    let numbers: Vec<_> = (0..treebank.sentence_count()).collect();
    let threads = rayon::current_num_threads().min(numbers.len().div_ceil(SENTENCES_PER_TASK));
    let mut retaggers: Vec<_> = (0..threads)
        .map(|_| Retagger::new(model, options))
        .collect();
    let predict = |(task, retagger): (&[usize], &mut Retagger)| -> Vec<_> {
        let sentences = task.iter().map(|&number| treebank.sentence(number));
        sentences.map(|own| (retagger.predict(&own), own)).collect()
    };
    for batch in numbers.chunks(threads * SENTENCES_PER_TASK) {
        let tasks = batch.par_chunks(SENTENCES_PER_TASK).zip(&mut retaggers);
        let tagged: Vec<_> = tasks.map(predict).collect();
        for (predictions, sentence) in tagged.iter().flatten() {
            each(sentence, predictions);
        }
    }
}

/// The constraints for tagging. Complete but unreviewed annotation is not a constraint, since the
/// model has to judge it.
fn constraints(sentence: &TreebankSentence) -> Vec<Given<'_>> {
    let words = sentence.words.iter();
    words
        .map(|word| match word.status() {
            WordStatus::Reviewed | WordStatus::Incomplete => word.columns.stated(),
            _ if word.columns.has_reviewed_lemma() => {
                Given::default().lemma(&word.columns.reading.lemma)
            }
            WordStatus::Annotated | WordStatus::Guessed => Given::default(),
        })
        .collect()
}

fn complete<'a>(
    tagger: &'a mut Tagger,
    sentence: &TreebankSentence,
    given: &[Given],
) -> Readings<'a> {
    let words = &sentence.words;
    if words.iter().any(|word| word.is_later_part) {
        tagger.complete_split(words, given, |index| words[index].is_later_part)
    } else {
        tagger.complete(words, given)
    }
}
