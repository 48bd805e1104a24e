//! The error report: a single self-contained HTML page.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use flexia_core::base::sentence::{Corpus, Word};
use flexia_core::base::tag::{EMPTY, feature, features};
use flexia_core::base::{Error, Result};
use serde::Serialize;

use super::agreement::same_lemma;
use super::align::{Alignment, Pair};
use super::columns::{MissingColumns, ScoredColumn};
use super::evaluation::{Evaluation, EvaluationSetup, Metric};
use super::morphorueval::{accepts_lemma, accepts_upos, accepts_value, checked_features};
use super::table::Table;

/// Limits that keep the page responsive for a corpus or tagset of any size.
const MAX_LISTED_WORDS: usize = 20_000;
const MAX_LABELS: usize = 30;
const CONTEXT_WORDS: usize = 20;

/// The opacity range of an error cell's colour, in percent. The minimum is still visible, and text
/// is still readable on the maximum.
const MIN_HEAT: usize = 12;
const MAX_HEAT: usize = 60;

/// A layer is one aspect of a word that can be wrong: a feature, or one of these four. Their names
/// start with the FEATS separator, so they cannot clash with the name of a feature.
const UPOS: &str = "|UPOS";
const XPOS: &str = "|XPOS";
const LEMMA: &str = "|Lemma";
const WORDS: &str = "|Words";
/// The predicted value of a gold word that no predicted word is aligned with.
const UNALIGNED: &str = "(tokenized differently)";

/// A layer, its gold value and its predicted value.
type LayerValues<'a> = [&'a str; 3];
/// The number of words with each pair of gold and predicted values in one layer.
type Confusions<'a> = BTreeMap<[&'a str; 2], usize>;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    gold: &'a str,
    predicted: &'a str,
    tables: Vec<Table>,
    missing_columns: Vec<String>,
    is_morphorueval: bool,
    matrices: Vec<ConfusionMatrix<'a>>,
    wrong_words: usize,
    listed_words: usize,
    has_model: bool,
    /// JSON that is safe inside a script element.
    mistakes: String,
}

/// The confusion matrix of one layer. Rows are gold values and columns are predicted values.
struct ConfusionMatrix<'a> {
    layer: &'a str,
    labels: Vec<&'a str>,
    rows: Vec<Vec<usize>>,
    errors: usize,
    omitted_labels: usize,
    max_cell_errors: usize,
}

/// A wrong word.
#[derive(Serialize)]
struct Mistake<'a> {
    line: u64,
    before: String,
    form: &'a str,
    after: String,
    known: Option<bool>,
    gold: String,
    predicted: Option<String>,
    errors: Vec<LayerValues<'a>>,
}

/// Renders the page. If the setup has a model, the errors can be filtered by known and unknown
/// words.
pub fn render(
    evaluation: &Evaluation,
    gold: &Corpus,
    predicted: &Corpus,
    setup: EvaluationSetup,
) -> Result<String> {
    let EvaluationSetup { metric, model, .. } = setup;
    let alignment = Alignment::new(gold, predicted)?;
    let missing = MissingColumns::of(&[gold, predicted]);
    let mut confusions = BTreeMap::<&str, Confusions>::new();
    let mut mistakes = Vec::new();
    let mut wrong_words = 0;
    for pairs in alignment.sentences() {
        for (index, pair) in pairs.iter().enumerate() {
            let mut values = match metric {
                Metric::Ud => ud_values(pair),
                Metric::MorphoRuEval => morphorueval_values(pair),
            };
            values.retain(|[layer, ..]| missing.can_score(columns_of(layer)));
            for &[layer, gold, predicted] in &values {
                if ![XPOS, LEMMA, WORDS].contains(&layer) {
                    let counts = confusions.entry(layer).or_default();
                    *counts.entry([gold, predicted]).or_default() += 1;
                }
            }
            values.retain(|[_, gold, predicted]| gold != predicted);
            if values.is_empty() {
                continue;
            }
            wrong_words += 1;
            if mistakes.len() < MAX_LISTED_WORDS {
                let known = model.map(|model| model.knows(&pair.gold.form));
                mistakes.push(Mistake::new(pairs, index, values, known));
            }
        }
    }
    let json = serde_json::to_string(&mistakes).map_err(Error::usage)?;
    let page = Page {
        gold: &gold.name,
        predicted: &predicted.name,
        tables: evaluation.tables(true),
        missing_columns: evaluation.missing_columns(),
        is_morphorueval: metric == Metric::MorphoRuEval,
        matrices: matrices(&confusions),
        wrong_words,
        listed_words: mistakes.len(),
        has_model: model.is_some(),
        mistakes: json.replace('<', "\\u003c"),
    };
    page.render().map_err(Error::usage)
}

/// The matrix for UPOS, then one for each feature that has errors, with the most errors first.
fn matrices<'a>(confusions: &BTreeMap<&'a str, Confusions<'a>>) -> Vec<ConfusionMatrix<'a>> {
    let matrix = |(layer, counts): (&&'a str, _)| ConfusionMatrix::new(layer, counts);
    let mut matrices: Vec<_> = confusions.iter().map(matrix).collect();
    matrices.retain(|matrix| matrix.layer == UPOS || matrix.errors > 0);
    matrices.sort_by_key(|matrix| (matrix.layer != UPOS, Reverse(matrix.errors)));
    matrices
}

/// The columns of the input files that a layer compares.
fn columns_of(layer: &str) -> &'static [ScoredColumn] {
    match layer {
        WORDS => &[],
        LEMMA => &[ScoredColumn::Lemma],
        UPOS => &[ScoredColumn::Upos],
        XPOS => &[ScoredColumn::Xpos],
        _ => &[ScoredColumn::Feats],
    }
}

/// A predicted value that the metric accepts is recorded as the gold value, so it is not an error.
fn judged<'a>([layer, gold, predicted]: LayerValues<'a>, is_accepted: bool) -> LayerValues<'a> {
    [layer, gold, if is_accepted { gold } else { predicted }]
}

/// Every column, and every feature that either word has.
fn ud_values<'a>(pair: &Pair<'a>) -> Vec<LayerValues<'a>> {
    let gold = pair.gold;
    let Some(predicted) = pair.predicted else {
        return vec![[WORDS, &gold.form, UNALIGNED]];
    };
    let mut values = vec![[UPOS, &gold.upos, &predicted.upos]];
    let all_features = features(&gold.feats).chain(features(&predicted.feats));
    let names: BTreeSet<_> = all_features.map(|(name, _)| name).collect();
    for name in names {
        let value = |word: &'a Word| feature(&word.feats, name).unwrap_or(EMPTY);
        values.push([name, value(gold), value(predicted)]);
    }
    values.push([XPOS, &gold.xpos, &predicted.xpos]);
    let lemmas = [LEMMA, &gold.lemma, &predicted.lemma];
    values.push(judged(lemmas, same_lemma(gold, predicted)));
    values
}

/// Only what MorphoRuEval checks. A word that it does not count has no values.
fn morphorueval_values<'a>(pair: &Pair<'a>) -> Vec<LayerValues<'a>> {
    let gold = pair.gold;
    let Some(checked) = checked_features(gold) else {
        return Vec::new();
    };
    let Some(predicted) = pair.predicted else {
        return vec![[WORDS, &gold.form, UNALIGNED]];
    };
    let upos = [UPOS, &gold.upos, &predicted.upos];
    let mut values = vec![judged(upos, accepts_upos(gold, predicted))];
    for (name, value) in features(&gold.feats).filter(|(name, _)| checked.contains(name)) {
        let found = feature(&predicted.feats, name).unwrap_or(EMPTY);
        values.push(judged([name, value, found], accepts_value(value, found)));
    }
    let lemmas = [LEMMA, &gold.lemma, &predicted.lemma];
    values.push(judged(lemmas, accepts_lemma(gold, predicted)));
    values
}

impl<'a> Mistake<'a> {
    fn new(
        pairs: &[Pair<'a>],
        index: usize,
        errors: Vec<LayerValues<'a>>,
        known: Option<bool>,
    ) -> Self {
        let start = index.saturating_sub(CONTEXT_WORDS);
        let end = pairs.len().min(index + 1 + CONTEXT_WORDS);
        let form = |pair: &Pair<'a>| &*pair.gold.form;
        let mut before: Vec<_> = pairs[start..index].iter().map(form).collect();
        let mut after: Vec<_> = pairs[index + 1..end].iter().map(form).collect();
        if start > 0 {
            before.insert(0, "…");
        }
        if end < pairs.len() {
            after.push("…");
        }
        let reading = |word: &Word| [&*word.lemma, &word.upos, &word.xpos, &word.feats].join(" ");
        let Pair { gold, predicted } = pairs[index];
        Self {
            line: gold.line,
            before: before.join(" "),
            form: &gold.form,
            after: after.join(" "),
            known,
            gold: reading(gold),
            predicted: predicted.map(reading),
            errors,
        }
    }
}

impl<'a> ConfusionMatrix<'a> {
    fn new(layer: &'a str, counts: &Confusions<'a>) -> Self {
        let mut errors_by_label = BTreeMap::<&str, usize>::new();
        let mut wrong_cells = Vec::new();
        for (&[gold, predicted], &count) in counts {
            let errors = if gold == predicted { 0 } else { count };
            *errors_by_label.entry(gold).or_default() += errors;
            *errors_by_label.entry(predicted).or_default() += errors;
            if errors > 0 {
                wrong_cells.push(errors);
            }
        }
        let mut labels: Vec<_> = errors_by_label.keys().copied().collect();
        labels.sort_by_key(|label| Reverse(errors_by_label[label]));
        labels.truncate(MAX_LABELS);
        labels.sort_by_key(|&label| (label == EMPTY, label));
        let row = |&gold: &&'a str| {
            let count = |&predicted: &&'a str| counts.get(&[gold, predicted]).copied().unwrap_or(0);
            labels.iter().map(count).collect()
        };
        Self {
            layer,
            rows: labels.iter().map(row).collect(),
            errors: wrong_cells.iter().sum(),
            max_cell_errors: wrong_cells.into_iter().max().unwrap_or(1),
            omitted_labels: errors_by_label.len() - labels.len(),
            labels,
        }
    }

    fn name(&self) -> &str {
        self.layer.trim_start_matches('|')
    }

    /// The opacity of an error cell's colour, in percent.
    fn heat(&self, count: &usize) -> usize {
        MIN_HEAT + (MAX_HEAT - MIN_HEAT) * count / self.max_cell_errors
    }
}
