//! Scoring a trained method on test sentences.

use std::time::Instant;

use flexia_core::base::tag::TagId;

use super::counts::WordTagCounts;
use super::method::Method;
use super::readings::ClassReadings;
use super::results::MethodResult;
use super::tags::{GoldSentence, TagInterner};

/// Scores methods on the test part of one split, using facts about its training part.
pub(super) struct MethodEvaluator<'a> {
    /// Used to classify test words as known, unknown or ambiguous.
    pub train_counts: WordTagCounts<'a>,
    /// Set only if the methods predict tag classes.
    pub readings: Option<ClassReadings<'a>>,
    pub keep_predictions: bool,
}

impl MethodEvaluator<'_> {
    /// Tags a sentence, and adds it to the method's result.
    pub fn evaluate(
        &self,
        method: &mut dyn Method,
        gold: &GoldSentence,
        interner: &mut TagInterner,
        result: &mut MethodResult,
    ) {
        let start = Instant::now();
        let predicted = method.tag(&gold.target.words, interner);
        result.tag_seconds += start.elapsed().as_secs_f64();
        for (position, tag) in predicted.into_iter().enumerate() {
            let word = gold.target.words[position];
            let full_tag = gold.full.tags[position];
            self.count_accuracy(word, tag == gold.target.tags[position], result);
            let readings = self.count_readings(word, tag, full_tag, result);
            if self.keep_predictions {
                result.predictions += &prediction_line(word, full_tag, &readings, interner);
            }
        }
        if self.keep_predictions {
            result.predictions.push('\n');
        }
    }

    fn count_accuracy(&self, word: &str, is_right: bool, result: &mut MethodResult) {
        let seen = self.train_counts.words.get(word);
        result.words += 1;
        result.accuracy.count(is_right);
        match seen {
            Some(_) => result.known.count(is_right),
            None => result.unknown.count(is_right),
        }
        if seen.is_some_and(|seen| seen.tags().len() > 1) {
            result.ambiguous.count(is_right);
        }
    }

    /// Returns the full tags that are compatible with the prediction, and counts them if classes
    /// are in use.
    fn count_readings(
        &self,
        word: &str,
        predicted: TagId,
        gold: TagId,
        result: &mut MethodResult,
    ) -> Vec<TagId> {
        let Some(readings) = &self.readings else {
            return vec![predicted];
        };
        let remaining = readings.after(word, predicted);
        let reduction = result.readings.get_or_insert_default();
        reduction.before.count(&readings.before(word), gold);
        reduction.after.count(&remaining, gold);
        remaining
    }
}

fn prediction_line(word: &str, gold: TagId, readings: &[TagId], interner: &TagInterner) -> String {
    let readings: Vec<_> = readings.iter().map(|&tag| interner.name(tag)).collect();
    format!("{word}\t{}\t{}\n", interner.name(gold), readings.join("\t"))
}
