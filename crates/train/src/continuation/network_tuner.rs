//! Fine-tunes the network, and calibrates the result.

use flexia_core::base::Result;
use flexia_core::base::tag::TagId;
use flexia_core::lexicon::CountModel;
use flexia_core::model::{Calibration, LexicalEstimator, Parts};
use flexia_core::network::WORD;
use flexia_core::store::Key;
use rustc_hash::FxHashSet;

use super::batch::{ComparedBatch, Completeness};
use crate::counts::Fold;
use crate::examples::Examples;
use crate::network::{self, FineTuning, InheritedNetwork, NetworkData};
use crate::tag_parts::TagParts;
use crate::text::TrainingText;
use crate::{Role, TrainingSetup, calibration};

const STAGE: &str = "training";
/// Calibration holds out one run of sentences in this many, but at most about `MAX_HELD_OUT_WORDS`.
const HELD_OUT_PERIOD: usize = 5;
const HELD_OUT_RUN: usize = 4;
const MAX_HELD_OUT_WORDS: usize = 4000;
/// A batch of fewer words cannot spare the held-out sentences, so after calibration the network is
/// trained again, on all of it.
const MIN_WORDS_TO_SPARE: usize = 100_000;
/// The weight of the parent's calibration, in held-out words.
const PARENT_CALIBRATION_WORDS: f32 = 400.0;

pub(super) struct NetworkTuner<'a> {
    pub setup: &'a TrainingSetup,
    pub batch: &'a ComparedBatch,
    pub folds: &'a [Fold],
    /// Set if p(t|w) comes from counts.
    pub counts: Option<CountModel>,
    /// The frequency of each tag in the batch.
    pub tag_counts: &'a [u32],
    pub embedding: &'a dyn Fn(Key) -> Option<[f32; WORD]>,
    /// The features that identify the words whose tags the batch corrects.
    pub corrected: FxHashSet<Key>,
    pub start: InheritedNetwork<'a>,
    pub open_tags: Vec<TagId>,
    pub tuning: FineTuning,
}

impl NetworkTuner<'_> {
    /// Returns `untuned` with the new network and its calibration.
    pub fn run(&self, untuned: &Parts) -> Result<Parts> {
        let Self {
            setup,
            batch,
            folds,
            ..
        } = *self;
        let parts = TagParts::new(&untuned.lexicon.tags, self.tag_counts);
        let unannotated = batch
            .annotations
            .iter()
            .map(|&own| own == Completeness::Missing);
        let unannotated: Vec<_> = unannotated.collect();
        let zeros = |key| self.corrected.contains(&key).then_some([0.0; WORD]);
        let embedding = |key| (self.embedding)(key).or_else(|| zeros(key));
        let mut examples =
            Examples::inheriting(&batch.text, folds, &parts, setup, &unannotated, &embedding)?;
        let rows = self
            .corrected
            .iter()
            .filter_map(|key| examples.features.get(key));
        examples.corrected_rows = rows.flatten().map(|&(row, _)| row).collect();
        let tune_on = |text: &TrainingText, stage: &str| -> Result<Parts> {
            let data = NetworkData {
                text,
                folds,
                parts: &parts,
                examples: &examples,
                open_tags: self.open_tags.clone(),
            };
            let progress = |done| setup.report(stage, done);
            let network =
                network::fine_tune(&data, &self.start, self.tuning, &setup.stop, progress)?;
            Ok(Parts {
                embeddings: network.embeddings,
                lexical: match &self.counts {
                    Some(counts) => LexicalEstimator::Counts(counts.clone()),
                    None => LexicalEstimator::Learned(Box::new(network.lexical)),
                },
                context: network.context,
                ..untuned.clone()
            })
        };
        if setup.has(Role::Dev) {
            let mut tuned = tune_on(&batch.text, STAGE)?;
            let dev = setup.sentences(Role::Dev);
            tuned.card.calibrations = calibration::on_sentences(&tuned, dev, &setup.stop);
            return Ok(tuned);
        }
        let Some((text, held_out_words)) = with_held_out(batch).filter(|_| !setup.is_temporary)
        else {
            return tune_on(&batch.text, STAGE);
        };
        let is_final = text.tokens.len() >= MIN_WORDS_TO_SPARE;
        let trial = tune_on(&text, if is_final { STAGE } else { "calibrating" })?;
        let measured = calibration::on_held_out(&trial, &text, folds, &setup.stop);
        let mut tuned = if is_final {
            trial
        } else {
            tune_on(&batch.text, STAGE)?
        };
        for (calibration, measured) in tuned.card.calibrations.iter_mut().zip(measured) {
            *calibration = blended(*calibration, measured, held_out_words);
        }
        Ok(tuned)
    }
}

/// The text with some completely annotated sentences held out, and the number of their words.
/// Returns `None` if there are none.
fn with_held_out(batch: &ComparedBatch) -> Option<(TrainingText, usize)> {
    let mut text = batch.text.clone();
    let period = HELD_OUT_PERIOD.max(text.tokens.len() / MAX_HELD_OUT_WORDS);
    let mut words = 0;
    for (at, sequence) in text.sequences.iter_mut().enumerate() {
        let annotations = &batch.annotations[sequence.tokens.clone()];
        sequence.is_held_out = at / HELD_OUT_RUN % period == period - 1
            && annotations.iter().all(|&own| own == Completeness::Complete);
        words += usize::from(sequence.is_held_out) * annotations.len();
    }
    (words > 0).then_some((text, words))
}

fn blended(inherited: Calibration, measured: Calibration, held_out_words: usize) -> Calibration {
    let share = held_out_words as f32 / (held_out_words as f32 + PARENT_CALIBRATION_WORDS);
    let mean = |inherited: f32, measured: f32| inherited + share * (measured - inherited);
    Calibration {
        temperature: mean(inherited.temperature, measured.temperature),
        coverage: std::array::from_fn(|at| mean(inherited.coverage[at], measured.coverage[at])),
    }
}
