//! Training the lexical model and the context model together, by gradient descent.
//!
//! One thread does it, in arithmetic that is the same on every processor, so that the result is too.

mod algebra;
mod compile;
mod context;
mod parameters;
mod recurrence;
mod words;

pub(super) use algebra::{Random, softmax};

use self::context::ContextLearner;
use self::words::WordLearner;
use super::examples::{Examples, Fold};
use super::inventory::TagParts;
use super::stop::StopFlag;
use super::text::{Passage, Text};
use crate::base::Result;
use crate::base::tag::TagId;
use crate::network::{ContextModel, Embeddings, LexicalModel};

/// What there is to learn from.
pub(super) struct Lesson<'a> {
    pub text: &'a Text,
    pub folds: &'a [Fold],
    pub parts: &'a TagParts,
    pub examples: &'a Examples,
    pub open_tags: Vec<TagId>,
}

impl Lesson<'_> {
    fn words(&self, is_target: bool) -> usize {
        self.text
            .passages
            .iter()
            .filter(|passage| passage.is_target == is_target)
            .map(|passage| passage.tokens.len())
            .sum()
    }

    /// Fewer passes over a larger text, down to a floor from which time grows linearly.
    pub fn epochs(&self, draft: bool) -> usize {
        let epochs = (240.0 / (self.text.tokens.len() as f32).sqrt().sqrt()) as usize;
        (if draft && self.words(false) > 0 {
            epochs / 2
        } else {
            epochs
        })
        .clamp(4, 40)
    }

    /// The passages of one epoch. Where completed corpora dwarf the target, the target is read several times.
    fn epoch(&self) -> Vec<&Passage> {
        let repeats = (self.words(false) / self.words(true).max(1) / 5).clamp(1, 4);
        let passages = self
            .text
            .passages
            .iter()
            .filter(|passage| !passage.is_held_out);
        passages
            .flat_map(|passage| {
                std::iter::repeat_n(passage, if passage.is_target { repeats } else { 1 })
            })
            .collect()
    }
}

pub(super) fn train(
    lesson: &Lesson,
    epochs: usize,
    stop: &StopFlag,
    progress: impl Fn(f32),
) -> Result<(Embeddings, LexicalModel, ContextModel)> {
    let mut passages = lesson.epoch();
    let total: usize = passages.iter().map(|passage| passage.tokens.len()).sum();
    // A small corpus needs small batches to get enough steps.
    let batch = (total / 100).clamp(8, 128);
    let mut random = Random::default();
    let (mut words, mut context) = (
        WordLearner::new(lesson, &mut random),
        ContextLearner::new(lesson, &mut random),
    );
    let (mut done, mut pending) = (0, 0);
    for _ in 0..epochs {
        random.shuffle(&mut passages);
        for passage in &passages {
            stop.check()?;
            // Every rate rises for a moment, then falls evenly to nothing.
            let share = done as f32 / (total * epochs) as f32;
            let pace = (share * 50.0 + 0.1).min(1.0 - share);
            words::forward(&mut words, passage, &mut random);
            context::study(
                &mut context,
                &mut words.reading,
                lesson.text.tokens(passage),
                &mut random,
            );
            words::backward(&mut words, pace);
            done += passage.tokens.len();
            pending += passage.tokens.len();
            if pending >= batch {
                words::step(&mut words, pace);
                context::step(&mut context, pace);
                pending = 0;
                progress(share);
            }
        }
    }
    Ok((
        words.compile_embeddings(),
        words.compile_model(),
        context.compile(),
    ))
}
