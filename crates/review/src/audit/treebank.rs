//! All the checks of a treebank, merged into one ranked list.

use std::path::Path;

use flexia_core::base::goeswith::with_typo;
use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::tag::EMPTY;
use flexia_core::base::{Error, Result};
use flexia_core::io::{ReadOptions, read_corpus_verbatim};
use flexia_core::model::Model;
use flexia_core::tagger::Options;
use flexia_train::Trainer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::{lemmas, split_words, tags};

/// Reads a treebank, and refuses one that has no annotation to audit.
pub fn read_annotated(path: &Path, options: &ReadOptions) -> Result<Corpus> {
    let corpus = read_corpus_verbatim(path, options)?;
    let is_annotated = |word: &Word| &*word.upos != EMPTY || &*word.lemma != EMPTY;
    if !corpus.words().any(is_annotated) {
        let cause = "no word has a UPOS or a lemma, so there is nothing to audit";
        return Err(Error::input(&corpus.name, cause));
    }
    Ok(corpus)
}

/// Audits each of `folds` parts of a corpus with a model that is trained on the other parts.
pub fn audit_by_folds(corpus: Corpus, trainer: &Trainer, folds: usize) -> Result<Vec<Finding>> {
    audit(corpus, |corpus| {
        tags::check_by_folds(trainer, corpus, folds)
    })
}

/// Audits a corpus by comparing its tags with those of one model.
pub fn audit_with_model(corpus: Corpus, model: &Model, options: &Options) -> Result<Vec<Finding>> {
    audit(corpus, |corpus| {
        Ok(tags::check(model, options, &corpus.sentences))
    })
}

/// Returns the findings, the most confident first. `check_tags` gets the corpus with its split
/// words joined, since only a whole word has a correct tag.
fn audit(
    mut corpus: Corpus,
    check_tags: impl FnOnce(&Corpus) -> Result<Vec<Finding>>,
) -> Result<Vec<Finding>> {
    let mut findings = split_words::check(&corpus);
    let reported_lines: FxHashSet<_> = findings.iter().map(|finding| finding.line).collect();
    let first_parts = join_split_words(&mut corpus);
    let mut of_whole_words = check_tags(&corpus)?;
    of_whole_words.extend(lemmas::check(&corpus));
    for mut finding in of_whole_words {
        if let Some(first) = first_parts.get(&finding.line) {
            // Report the word as it appears on that line of the file.
            finding.form = first.form.to_string();
            finding.annotation.feats = first.feats.to_string();
            finding.suggestion.feats = with_typo(&finding.suggestion.feats);
        } else if reported_lines.contains(&finding.line) {
            continue;
        }
        findings.push(finding);
    }
    findings.sort_by(|a, b| b.score.total_cmp(&a.score).then(a.line.cmp(&b.line)));
    Ok(findings)
}

/// Joins split words. Returns the original first part of each, keyed by its line.
fn join_split_words(corpus: &mut Corpus) -> FxHashMap<u64, Word> {
    let mut first_parts = FxHashMap::default();
    for sentence in &mut corpus.sentences {
        for parts in sentence.split_words() {
            let first = &sentence.words[parts.start];
            first_parts.insert(first.line, first.clone());
        }
        sentence.join_split_words();
    }
    first_parts
}
