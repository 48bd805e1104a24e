//! One model from one fully annotated text.

use std::sync::Arc;

use rayon::prelude::*;

use super::examples::{Examples, Fold};
use super::inventory::{self, TagParts};
use super::lexicon::{Census, suffix_counts};
use super::text::{FOLDS, Text};
use super::{Role, Trainer, calibration, lemmas, network};
use crate::model::{Card, Estimate, Parts};
use crate::segment::Segmenter;
use crate::store::Json;
use crate::tagger::Memo;
use crate::vocabulary::{Counts, TagSet, Vocabulary};
use crate::{Model, Result};

/// A `draft` only serves to complete other corpora, so it is not calibrated.
pub(super) fn fit(trainer: &Trainer, mut text: Text, segmenter: &Segmenter, draft: bool) -> Result<Model> {
    let stop = &trainer.stop;
    let stage = if draft { "training a draft" } else { "training" };
    trainer.report(stage, 0.0);
    let has_dev = trainer.corpora(Role::Dev).next().is_some();
    if !draft && !has_dev {
        text.hold_out();
    }
    let tag_counts = inventory::renumber(&mut text);
    let census = Census::take(&mut text, trainer.dictionary.as_ref(), &tag_counts, stop)?;
    let tags = Arc::new(TagSet::new(text.tags.to_vec()));
    let compile = |without: Option<usize>| {
        stop.check()?;
        let lexicon = census.compile(&tags, without);
        let vocabulary = Vocabulary { tags: tags.clone(), lexicon, dictionary: trainer.dictionary.clone() };
        let counts = trainer
            .alpha
            .map(|alpha| Counts { alpha: Json(alpha), suffixes: suffix_counts(&text, &vocabulary, without) });
        Ok(Fold { vocabulary, counts })
    };
    let folds: Vec<Fold> = (0..FOLDS).into_par_iter().map(|fold| compile(Some(fold))).collect::<Result<_>>()?;
    let parts = TagParts::new(&tags, &tag_counts);
    let examples = Examples::new(&text, &folds, &parts, stop)?;
    let lesson = network::Lesson {
        text: &text,
        folds: &folds,
        parts: &parts,
        examples: &examples,
        open_tags: census.open_tags(),
    };
    let epochs = trainer.epochs.unwrap_or_else(|| lesson.epochs(draft));
    let (network, tables) = rayon::join(
        || network::train(&lesson, epochs, stop, |done| trainer.report(stage, done)),
        || {
            Ok((
                compile(None)?,
                lemmas::train(&text, &folds, stop)?,
                inventory::estimate_hmm(&text, &tags, &tag_counts),
            ))
        },
    );
    let ((embeddings, lexical, context), (whole, lemmatizer, hmm)) = (network?, tables?);
    let mut parts = Parts {
        card: Card {
            notes: trainer.notes.clone(),
            sources: trainer.sources(),
            alpha: trainer.alpha,
            epochs,
            ..Card::default()
        },
        vocabulary: whole.vocabulary,
        embeddings,
        lexical: whole.counts.map_or(Estimate::Learned(Box::new(lexical)), Estimate::Counts),
        context,
        hmm,
        lemmatizer,
        segmenter: segmenter.clone(),
        memo: Memo::default(),
    };
    if !draft {
        parts.card.calibrations = match has_dev {
            true => calibration::on_corpora(&parts, trainer.corpora(Role::Dev), stop),
            false => calibration::on_held_out(&parts, &text, &folds, stop),
        };
        parts.memo = super::memo::memorize(&Model(Arc::new(parts.clone())), &text, stop);
    }
    // Calibration and the memo merely cut their loops short, so what they give after a stop must not be used.
    stop.check()?;
    Ok(Model(Arc::new(parts)))
}
