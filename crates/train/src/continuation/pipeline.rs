//! Runs the steps in order, and assembles the new model.

use std::sync::Arc;

use flexia_core::base::Result;
use flexia_core::lexicon::{Place, TagSet};
use flexia_core::model::{Model, Parts, PrecomputedWords};
use rayon::prelude::*;

use super::batch::ComparedBatch;
use super::lemma_changes::LemmaChanges;
use super::lexicon::LexiconUpdater;
use super::network_tuner::NetworkTuner;
use super::tag_conversion::TagConversion;
use super::{card, homographs, known_words, lemma_ranker, sightings, tag_changes, tuning, weights};
use crate::counts::{Fold, markers};
use crate::text::{FOLDS, TrainingText};
use crate::{TrainingSetup, precomputed};

pub(crate) fn train(parent: &Model, setup: &TrainingSetup) -> Result<Model> {
    let stop = &setup.stop;
    setup.report("comparing", 0.0);
    let mut batch = ComparedBatch::read(parent, setup)?;
    let converted = tag_changes::learn(&parent.lexicon().tags, &batch);
    batch.fill_gaps(&converted);
    let conversion = TagConversion::new(parent.lexicon(), &converted, &batch);
    batch.renumber(conversion.tags.clone());
    let tags = Arc::new(TagSet::new(conversion.tags.to_vec()));

    let parent = &with_markers_of(&batch.text, parent);
    let mut sightings = sightings::collect(parent, &batch, stop)?;
    sightings::mark_corrections(&mut sightings, parent.lexicon(), &conversion);
    let lemma_changes = LemmaChanges::learn(parent.lexicon(), &conversion.tags, &sightings);
    let alpha = setup.alpha.or(parent.parts().card.alpha);
    let updater = LexiconUpdater::new(parent, (&conversion, &tags), &lemma_changes, &sightings);
    let count_without = |fold| stop.check().map(|()| updater.without(fold, alpha));
    let folds = (0..FOLDS)
        .into_par_iter()
        .map(|fold| count_without(Some(fold)));
    let folds: Vec<Fold> = folds.collect::<Result<_>>()?;
    let whole = count_without(None)?;
    let mut tag_counts = vec![0; tags.len()];
    for seen in &sightings {
        tag_counts[seen.tag.index()] += seen.count(None);
    }

    let words = known_words::collect(parent, &batch.text, !setup.is_temporary);
    let old = parent.parts();
    let schedule = tuning::of_ranker(&sightings, lemma_changes.has_new_convention());
    let lemmatizer = lemma_ranker::fine_tune(&old.lemmatizer, &sightings, &folds, schedule, stop)?;
    let homographs = old.homographs.as_ref().map(|own| {
        let changes = (&conversion, &lemma_changes);
        homographs::updated(
            own,
            changes,
            (&whole.lexicon, &lemmatizer),
            &words,
            &sightings,
        )
    });
    let mut tuning =
        tuning::of_network(batch.text.tokens.len(), batch.surprises(&old.lexicon.tags));
    tuning.epochs = setup.epochs.unwrap_or(tuning.epochs);
    let tuner = NetworkTuner {
        setup,
        batch: &batch,
        folds: &folds,
        counts: whole.counts,
        tag_counts: &tag_counts,
        embedding: &weights::embeddings(&old.embeddings, &conversion),
        corrected: weights::corrected_features(&sightings),
        start: weights::network(old, &conversion),
        open_tags: weights::open_tags(old, &conversion, &whole.lexicon, &sightings),
        tuning,
    };
    let mut parts = tuner.run(&Parts {
        card: card::inherit(&old.card, setup, tuning.epochs),
        lexicon: whole.lexicon,
        hmm: weights::hmm(old, &conversion, &batch.text, &tag_counts),
        lemmatizer,
        homographs,
        precomputed: PrecomputedWords::default(),
        ..old.clone()
    })?;
    if !setup.is_temporary {
        let words = words.iter().map(|(form, place)| (&**form, *place));
        let words = words.filter(|&(_, place)| place != Place::Shouted);
        parts.precomputed =
            precomputed::of_words(setup.size, &Model::new(parts.clone()), words, stop);
    }
    // After a stop request, the last steps return early without an error.
    stop.check()?;
    Ok(Model::new(parts))
}

/// The parent, also with the markers that the text appends to lemmas.
fn with_markers_of(text: &TrainingText, parent: &Model) -> Model {
    let mut parts = parent.parts().clone();
    let known = &mut parts.lexicon.corpus.summary.0.markers;
    for marker in markers(text) {
        if !known.contains(&marker) {
            known.push(marker);
        }
    }
    Model::new(parts)
}
