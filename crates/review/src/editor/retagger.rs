//! Tagging a sentence again, constrained by the words that have been reviewed.

use flexia_core::base::tag::EMPTY;
use flexia_core::model::Model;
use flexia_core::tagger::{Given, Options, Reading, Readings, Tagger};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::columns::{WordReading, WordStatus};
use super::treebank::{TreebankSentence, TreebankWord};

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
    known_xpos: FxHashSet<String>,
}

impl Retagger {
    pub fn new(model: &Model, options: &Options) -> Self {
        let tags = model.lexicon().tags.iter();
        Self {
            tagger: Tagger::with_options(model, &options.clone().confidence(true)),
            with_alternatives: Tagger::with_options(model, &options.clone().alternatives(0.0)),
            known_xpos: tags.map(|(_, tag)| tag.xpos.clone()).collect(),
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

    /// Returns the XPOS for a word's new reading. It is predicted again only if the old XPOS came
    /// from the model's tagset, so a file with its own tagset, or with no XPOS, keeps it.
    pub fn xpos(&mut self, sentence: &TreebankSentence, index: usize, new: &WordReading) -> String {
        let word = &sentence.words[index];
        let old = &word.columns.reading;
        let is_models = match old.xpos.as_str() {
            EMPTY => old.upos == EMPTY || word.status() == WordStatus::Guessed,
            xpos => self.known_xpos.contains(xpos),
        };
        if !is_models || !sentence.has_xpos_column || old.has_tag_of(new) {
            return old.xpos.clone();
        }
        let mut given = constraints(sentence);
        let tag = Given::default().upos(&new.upos).all_feats(&new.feats);
        given[index] = tag.lemma(&new.lemma);
        let reading = complete(&mut self.tagger, sentence, &given).get(index);
        let xpos = reading.and_then(|reading| reading.xpos());
        xpos.unwrap_or(EMPTY).into()
    }
}

/// The constraints for tagging. Complete but unreviewed annotation is not a constraint, since the
/// model has to judge it.
fn constraints(sentence: &TreebankSentence) -> Vec<Given<'_>> {
    let words = sentence.words.iter();
    words
        .map(|word| match word.status() {
            WordStatus::Reviewed | WordStatus::Incomplete => word.columns.stated(),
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
