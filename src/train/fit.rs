//! One model from one fully annotated text.

use std::sync::Arc;

use rayon::prelude::*;

use super::examples::{Examples, Fold};
use super::inventory::{
    TagParts, self
};
use super::lexicon::{Census, suffix_counts};
use super::text::{FOLDS, Text};
use super::{Role, Trainer, calibration, lemmas, network};
use crate::base::Result;
use crate::lexicon::{CountModel, Lexicon, TagSet};
use crate::model::{LexicalEstimator, Model, ModelCard, Parts};
use crate::segment::Segmenter;
use crate::store::Json;
use crate::tagger::PrecomputedWords;

/// A `draft` only serves to complete other corpora, so it is not calibrated.
pub(super) fn fit(
    trainer: &Trainer,
    mut text: Text,
    segmenter: &Segmenter,
    draft: bool,
) -> Result<Model> {
    let stop = &trainer.stop;
    let stage = if draft {
        "training a draft"
    } else {
        "training"
    };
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
        let corpus = census.compile(&tags, without);
        let lexicon = Lexicon {
            tags: tags.clone(),
            corpus,
            dictionary: trainer.dictionary.clone(),
        };
        let counts = trainer.alpha.map(|alpha| CountModel {
            alpha: Json(alpha),
            suffixes: suffix_counts(&text, &lexicon, without),
        });
        Ok(Fold { lexicon, counts })
    };
    let folds: Vec<Fold> = (0..FOLDS)
        .into_par_iter()
        .map(|fold| compile(Some(fold)))
        .collect::<Result<_>>()?;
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
        card: ModelCard {
            notes: trainer.notes.clone(),
            sources: trainer.sources(),
            alpha: trainer.alpha,
            epochs,
            ..ModelCard::default()
        },
        lexicon: whole.lexicon,
        embeddings,
        lexical: whole.counts.map_or(
            LexicalEstimator::Learned(Box::new(lexical)),
            LexicalEstimator::Counts,
        ),
        context,
        hmm,
        lemmatizer,
        segmenter: segmenter.clone(),
        memo: PrecomputedWords::default(),
    };
    if !draft {
        parts.card.calibrations = match has_dev {
            true => calibration::on_corpora(&parts, trainer.corpora(Role::Dev), stop),
            false => calibration::on_held_out(&parts, &text, &folds, stop),
        };
        parts.memo = super::precomputed::memorize(&Model(Arc::new(parts.clone())), &text, stop);
    }
    // Calibration and the memo merely cut their loops short, so what they give after a stop must not be used.
    stop.check()?;
    Ok(Model(Arc::new(parts)))
}
