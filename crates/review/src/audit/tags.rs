//! The tags that a model disagrees with.

use flexia_core::base::sentence::{Corpus, Sentence, Word};
use flexia_core::base::tag::{EMPTY, Tag};
use flexia_core::base::{Error, Result};
use flexia_core::model::Model;
use flexia_core::tagger::{Inspector, Options};
use flexia_train::Trainer;
use rayon::prelude::*;

use super::finding::{Annotation, Finding, Reason};

/// Scales the log-odds when one tag merely lacks a feature, which is more often a difference of
/// convention than an error. A lower weight ranks both kinds lower.
const MISSING_FEATURE_WEIGHT: f32 = 0.5;
/// Added to the log-odds of a reading that the dictionary lacks. A higher bonus finds more errors
/// that the context cannot reveal, but also more gaps in the dictionary.
const UNLISTED_BONUS: f32 = 2.0;

pub(super) fn check(model: &Model, options: &Options, sentences: &[Sentence]) -> Vec<Finding> {
    // One part for each thread, since an inspector is slow until its cache is warm.
    let length = sentences.len().div_ceil(rayon::current_num_threads());
    let parts = sentences.par_chunks(length.max(1));
    parts
        .flat_map_iter(|part| check_part(model, options, part))
        .collect()
}

fn check_part(model: &Model, options: &Options, sentences: &[Sentence]) -> Vec<Finding> {
    let mut inspector = Inspector::new(model, options);
    let mut findings = Vec::new();
    for sentence in sentences {
        let annotated: Vec<_> = sentence.words.iter().map(annotated_tag).collect();
        for doubt in inspector.doubt(&sentence.forms(), &annotated) {
            let odds = match &annotated[doubt.word] {
                Some(tag) if tag.contradicts(&doubt.tag) => doubt.odds,
                _ => doubt.odds * MISSING_FEATURE_WEIGHT,
            };
            let (reason, bonus) = if doubt.is_unlisted {
                (Reason::Dictionary, UNLISTED_BONUS)
            } else {
                (Reason::Context, 0.0)
            };
            let suggestion = Annotation::new(&doubt.lemma, &doubt.tag.upos, &doubt.tag.feats);
            let (at, score) = (doubt.word, odds + bonus);
            findings.push(Finding::new(sentence, at, score, reason, suggestion));
        }
    }
    findings
}

fn annotated_tag(word: &Word) -> Option<Tag> {
    (&*word.upos != EMPTY).then(|| Tag::new(&word.upos, EMPTY, &word.feats))
}

/// Cross-validation: checks each of `folds` parts of a corpus with a model trained on the others.
pub(super) fn check_by_folds(
    trainer: &Trainer,
    corpus: &Corpus,
    folds: usize,
) -> Result<Vec<Finding>> {
    let sentences = &corpus.sentences;
    let count = sentences.len();
    if count < folds {
        let cause =
            format!("{folds} folds need at least as many sentences, but there are only {count}");
        return Err(Error::input(&corpus.name, cause));
    }
    let mut findings = Vec::new();
    for fold in 0..folds {
        let start = fold * count / folds;
        let end = (fold + 1) * count / folds;
        let others = Corpus {
            name: corpus.name.clone(),
            sentences: [&sentences[..start], &sentences[end..]].concat(),
        };
        let model = trainer.clone().fit(others)?;
        findings.extend(check(&model, &Options::default(), &sentences[start..end]));
    }
    Ok(findings)
}
