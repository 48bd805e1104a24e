//! The error report: one HTML page that needs no other file.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use serde::Serialize;

use super::align::{Alignment, Pair};
use super::ud::same_lemma;
use super::{Evaluation, Table};
use crate::base::sentence::{Corpus, Word};
use crate::base::tag::{EMPTY, feature, features};
use crate::base::{Error, Result};
use crate::model::Model;

/// Bounds that keep the page quick for any corpus and tag set.
const MOST_MISTAKES: usize = 20_000;
const MOST_LABELS: usize = 30;
const CONTEXT_WORDS: usize = 20;

/// Layers that are not features. No feature can have these names, which start with the separator of FEATS.
const UPOS: &str = "|UPOS";
const XPOS: &str = "|XPOS";
const LEMMA: &str = "|Lemma";
const WORDS: &str = "|Words";

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    gold: &'a str,
    predicted: &'a str,
    tables: Vec<Table>,
    matrices: Vec<Matrix<'a>>,
    wrong_words: usize,
    listed_words: usize,
    has_model: bool,
    /// JSON that is safe inside a script element.
    mistakes: String,
}

/// How often each gold value of a layer, by rows, was given each value, by columns.
struct Matrix<'a> {
    layer: &'a str,
    labels: Vec<&'a str>,
    rows: Vec<Vec<usize>>,
    errors: usize,
    omitted_labels: usize,
    worst: usize,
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
    /// Layer, gold value and predicted value.
    faults: Vec<[&'a str; 3]>,
}

/// Renders the page. With a model, its errors can be filtered by known and unknown words.
pub(crate) fn render(
    evaluation: &Evaluation,
    gold: &Corpus,
    predicted: &Corpus,
    model: Option<&Model>,
) -> Result<String> {
    let alignment = Alignment::new(gold, predicted)?;
    // A column that either file leaves empty throughout would make every word a mistake.
    let has_xpos = [gold, predicted]
        .iter()
        .all(|corpus| corpus.words().any(|word| &*word.xpos != EMPTY));
    let mut confusions = BTreeMap::<&str, BTreeMap<[&str; 2], usize>>::new();
    let (mut mistakes, mut wrong_words) = (Vec::new(), 0);
    for pairs in alignment.sentences() {
        for (index, pair) in pairs.iter().enumerate() {
            let mut values = values(pair, has_xpos);
            for &[layer, gold, predicted] in values
                .iter()
                .filter(|value| ![XPOS, LEMMA, WORDS].contains(&value[0]))
            {
                *confusions
                    .entry(layer)
                    .or_default()
                    .entry([gold, predicted])
                    .or_default() += 1;
            }
            values.retain(|[_, gold, predicted]| gold != predicted);
            wrong_words += usize::from(!values.is_empty());
            if !values.is_empty() && mistakes.len() < MOST_MISTAKES {
                mistakes.push(Mistake::new(
                    pairs,
                    index,
                    values,
                    model.map(|model| model.knows(&pair.gold.form)),
                ));
            }
        }
    }
    let mut matrices: Vec<_> = confusions
        .iter()
        .map(|(layer, counts)| Matrix::new(layer, counts))
        .collect();
    matrices.retain(|matrix| matrix.layer == UPOS || matrix.errors > 0);
    matrices.sort_by_key(|matrix| (matrix.layer != UPOS, std::cmp::Reverse(matrix.errors)));
    let page = Page {
        gold: &gold.name,
        predicted: &predicted.name,
        tables: evaluation.tables(),
        matrices,
        wrong_words,
        listed_words: mistakes.len(),
        has_model: model.is_some(),
        mistakes: serde_json::to_string(&mistakes)
            .map_err(Error::usage)?
            .replace('<', "\\u003c"),
    };
    page.render().map_err(Error::usage)
}

/// Layer, gold value and predicted value, for each layer that either word has.
fn values<'a>(pair: &Pair<'a>, has_xpos: bool) -> Vec<[&'a str; 3]> {
    let Pair {
        gold,
        predicted: Some(predicted),
    } = *pair
    else {
        return vec![[WORDS, &pair.gold.form, "(split otherwise)"]];
    };
    let mut values = vec![[UPOS, &gold.upos, &predicted.upos]];
    let names: BTreeSet<_> = features(&gold.feats)
        .chain(features(&predicted.feats))
        .map(|pair| pair.0)
        .collect();
    let value = |word: &'a Word, name| feature(&word.feats, name).unwrap_or(EMPTY);
    values.extend(
        names
            .into_iter()
            .map(|name| [name, value(gold, name), value(predicted, name)]),
    );
    values.extend(has_xpos.then_some([XPOS, &gold.xpos, &predicted.xpos]));
    values.extend((!same_lemma(gold, predicted)).then_some([LEMMA, &gold.lemma, &predicted.lemma]));
    values
}

impl<'a> Mistake<'a> {
    fn new(
        pairs: &[Pair<'a>],
        index: usize,
        faults: Vec<[&'a str; 3]>,
        known: Option<bool>,
    ) -> Self {
        let (start, end) = (
            index.saturating_sub(CONTEXT_WORDS),
            pairs.len().min(index + 1 + CONTEXT_WORDS),
        );
        let forms =
            |range: std::ops::Range<usize>| pairs[range].iter().map(|pair| &*pair.gold.form);
        let before: Vec<_> = (start > 0)
            .then_some("…")
            .into_iter()
            .chain(forms(start..index))
            .collect();
        let after: Vec<_> = forms(index + 1..end)
            .chain((end < pairs.len()).then_some("…"))
            .collect();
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
            faults,
        }
    }
}

impl<'a> Matrix<'a> {
    fn new(layer: &'a str, counts: &BTreeMap<[&'a str; 2], usize>) -> Self {
        let wrong = || {
            counts
                .iter()
                .filter(|([gold, predicted], _)| gold != predicted)
        };
        let mut errors_by_label: BTreeMap<&str, usize> =
            counts.keys().flatten().map(|&label| (label, 0)).collect();
        for (labels, count) in wrong() {
            labels
                .iter()
                .for_each(|label| *errors_by_label.entry(label).or_default() += count);
        }
        let mut labels: Vec<_> = errors_by_label.keys().copied().collect();
        labels.sort_by_key(|label| std::cmp::Reverse(errors_by_label[label]));
        labels.truncate(MOST_LABELS);
        labels.sort_by_key(|&label| (label == EMPTY, label));
        let count = |gold, predicted| counts.get(&[gold, predicted]).copied().unwrap_or(0);
        Self {
            layer,
            rows: labels
                .iter()
                .map(|&gold| labels.iter().map(|&other| count(gold, other)).collect())
                .collect(),
            errors: wrong().map(|cell| cell.1).sum(),
            worst: wrong().map(|cell| *cell.1).max().unwrap_or(1),
            omitted_labels: errors_by_label.len() - labels.len(),
            labels,
        }
    }

    fn name(&self) -> &str {
        self.layer.trim_start_matches('|')
    }

    /// The strength of a wrong cell's colour, in percent.
    fn heat(&self, count: &usize) -> usize {
        12 + 48 * count / self.worst
    }
}
