//! Trains one model on one fully annotated text.

use std::sync::Arc;

use flexia_core::base::Result;
use flexia_core::lexicon::{Lexicon, TagSet, TextCounts};
use flexia_core::model::{LexicalEstimator, Model, ModelCard, Parts, PrecomputedWords};
use flexia_core::segment::Segmenter;
use rayon::prelude::*;

use super::counts::{Census, Fold, count_model};
use super::examples::Examples;
use super::network::NetworkData;
use super::plain::{PlainText, learn_homographs};
use super::tag_parts::TagParts;
use super::text::{FOLDS, TrainingText};
use super::{Role, TrainingSetup, calibration, cells, hmm, lemmas, network, precomputed};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The model only labels other corpora, so it needs neither calibration nor precomputed words.
    FirstPass,
    Final,
}

/// The components that all models of one training run share.
pub(super) struct SharedResources {
    pub segmenter: Segmenter,
    pub plain: PlainText,
    pub text_counts: Option<TextCounts>,
}

pub(super) fn fit(
    setup: &TrainingSetup,
    mut text: TrainingText,
    shared_resources: &SharedResources,
    purpose: Purpose,
) -> Result<Model> {
    let stop = &setup.stop;
    let stage = match purpose {
        Purpose::FirstPass => "first pass",
        Purpose::Final => "training",
    };
    setup.report(stage, 0.0);
    if purpose == Purpose::Final && !setup.has(Role::Dev) {
        text.hold_out();
    }
    let dictionary = setup.dictionary.as_ref();
    let tie = dictionary
        .filter(|dictionary| dictionary.is_mapped())
        .and_then(|own| cells::tie(&mut text, own, shared_resources.text_counts.as_ref()));
    let conventions = tie.as_ref().map(|tie| &tie.conventions);
    let tag_counts = text.sort_tags();
    let mut census = Census::take(&mut text, dictionary, conventions, &tag_counts, stop)?;
    let tags = Arc::new(TagSet::new(text.tags.to_vec()));
    census.prune_to(setup.size.count_bytes(), &tags, stop)?;
    let count_without = |fold: Option<usize>| -> Result<Fold> {
        stop.check()?;
        let lexicon = Lexicon::new(
            tags.clone(),
            census.compile(&tags, fold),
            shared_resources.text_counts.clone(),
            setup.dictionary.clone(),
        );
        let counts = setup
            .alpha
            .map(|alpha| count_model(alpha, &text, &lexicon, fold));
        Ok(Fold { lexicon, counts })
    };
    let folds = (0..FOLDS)
        .into_par_iter()
        .map(|fold| count_without(Some(fold)));
    let folds: Vec<Fold> = folds.collect::<Result<_>>()?;

    let mut whole = count_without(None)?;
    whole.lexicon.corpus.plain_lemmas = dictionary
        .filter(|_| tie.is_some())
        .map(|dictionary| cells::plain_lemmas(&text, &whole.lexicon, dictionary));
    let open_tags = census.open_tags();
    drop(census);

    let parts = TagParts::new(&tags, &tag_counts);
    let examples = Examples::new(&text, &folds, &parts, setup)?;
    let data = NetworkData {
        text: &text,
        folds: &folds,
        parts: &parts,
        examples: &examples,
        open_tags,
    };
    let epochs = setup
        .epochs
        .unwrap_or_else(|| network::default_epochs(&text, purpose == Purpose::FirstPass));
    let (network, lemmatizer) = rayon::join(
        || network::train(&data, epochs, stop, |done| setup.report(stage, done)),
        || lemmas::train(&text, &folds, stop),
    );
    let network = network?;
    let mut parts = Parts {
        card: ModelCard {
            notes: setup.notes.clone(),
            sources: setup.files(&shared_resources.plain),
            alpha: setup.alpha,
            epochs,
            ..ModelCard::default()
        },
        lexicon: whole.lexicon,
        embeddings: network.embeddings,
        lexical: match whole.counts {
            Some(counts) => LexicalEstimator::Counts(counts),
            None => LexicalEstimator::Learned(Box::new(network.lexical)),
        },
        context: network.context,
        hmm: hmm::estimate(&text, &tags, &tag_counts, setup.size),
        lemmatizer: lemmatizer?,
        homographs: None,
        segmenter: shared_resources.segmenter.clone(),
        precomputed: PrecomputedWords::default(),
    };
    if purpose == Purpose::Final {
        let (model, plain) = (Model::new(parts.clone()), &shared_resources.plain);
        let expansions = tie.map(|tie| tie.expansions).unwrap_or_default();
        let max_weights = setup.size.text_entries();
        parts.homographs =
            learn_homographs(&model, (plain, &text), &expansions, max_weights, stop)?;
        parts.card.calibrations = if setup.has(Role::Dev) {
            calibration::on_sentences(&parts, setup.sentences(Role::Dev), stop)
        } else {
            calibration::on_held_out(&parts, &text, &folds, stop)
        };
        parts.precomputed = precomputed::commonest_words(
            setup.size,
            &Model::new(parts.clone()),
            &text,
            plain,
            stop,
        );
    }
    // After a stop request, the last two steps return early without an error, so their incomplete
    // results must be discarded.
    stop.check()?;
    Ok(Model::new(parts))
}
