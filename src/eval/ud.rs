//! The scores of the official UD scorer that need no syntax, and the same kind of score for each feature.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::accuracy::{Accuracy, WholeSentences};
use super::align::Alignment;
use super::coverage::Coverage;
use super::{Named, Share, Table};
use crate::base::sentence::Word;
use crate::base::tag::{EMPTY, feature, features};
use crate::model::Model;

/// The features that count in UFeats. The official list has not followed UD's, and lacks Typo for one.
const UNIVERSAL_FEATURES: [&str; 21] = [
    "PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender", "Animacy", "Number",
    "Case", "Definite", "Degree", "VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident",
    "Polarity", "Person", "Polite",
];

type Test = fn(&Word, &Word) -> bool;

const LAYERS: [(&str, Test); 5] = [
    ("UPOS", |gold, predicted| gold.upos == predicted.upos),
    ("XPOS", |gold, predicted| gold.xpos == predicted.xpos),
    ("UFeats", same_features),
    ("AllTags", |gold, predicted| {
        gold.upos == predicted.upos && gold.xpos == predicted.xpos && same_features(gold, predicted)
    }),
    ("Lemmas", same_lemma),
];

fn same_features(gold: &Word, predicted: &Word) -> bool {
    fn universal(word: &Word) -> Vec<(&str, &str)> {
        let mut pairs: Vec<_> = features(&word.feats)
            .filter(|pair| UNIVERSAL_FEATURES.contains(&pair.0))
            .collect();
        pairs.sort_unstable();
        pairs
    }
    gold.feats == predicted.feats || universal(gold) == universal(predicted)
}

/// Any lemma is right where gold has none.
pub(super) fn same_lemma(gold: &Word, predicted: &Word) -> bool {
    &*gold.lemma == EMPTY || gold.lemma == predicted.lemma
}

#[derive(Clone, Debug, Serialize)]
struct Score {
    precision: Share,
    recall: Share,
    f1: Share,
    #[serde(skip_serializing_if = "Option::is_none")]
    aligned_accuracy: Option<Share>,
    correct: u64,
    gold: u64,
    predicted: u64,
}

impl Score {
    fn new(correct: usize, gold: usize, predicted: usize, aligned: Option<usize>) -> Self {
        let [correct, gold, predicted] = [correct, gold, predicted].map(|count| count as u64);
        let out_of = |whole| Share {
            part: correct,
            whole,
        };
        Self {
            precision: out_of(predicted),
            recall: out_of(gold),
            f1: Share {
                part: 2 * correct,
                whole: gold + predicted,
            },
            aligned_accuracy: aligned.map(|aligned| out_of(aligned as u64)),
            correct,
            gold,
            predicted,
        }
    }

    fn of_spans(gold: &[Range<usize>], predicted: &[Range<usize>]) -> Self {
        let found = |span: &&Range<usize>| {
            predicted
                .binary_search_by_key(&(span.start, span.end), |other| (other.start, other.end))
                .is_ok()
        };
        Self::new(
            gold.iter().filter(found).count(),
            gold.len(),
            predicted.len(),
            None,
        )
    }

    fn cells(&self, last: String) -> [String; 4] {
        [
            self.precision.to_string(),
            self.recall.to_string(),
            self.f1.to_string(),
            last,
        ]
    }
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Scores {
    #[serde(flatten)]
    official: Named<Score>,
    features: BTreeMap<String, Score>,
    accuracy: Accuracy,
    whole_sentences: WholeSentences,
    #[serde(flatten)]
    coverage: Option<Coverage>,
}

impl Scores {
    pub fn new(alignment: &Alignment, model: Option<&Model>) -> Self {
        let Alignment {
            gold,
            predicted,
            pairs,
            ..
        } = alignment;
        let right = |test: Test| pairs.iter().filter(|pair| pair.agrees(test)).count();
        let of_words = |correct, aligned| {
            Score::new(correct, gold.words.len(), predicted.words.len(), aligned)
        };
        let aligned = right(|_, _| true);
        let mut official = vec![
            ("Tokens", Score::of_spans(&gold.tokens, &predicted.tokens)),
            (
                "Sentences",
                Score::of_spans(&gold.sentences, &predicted.sentences),
            ),
            ("Words", of_words(aligned, None)),
        ];
        official.extend(LAYERS.map(|(name, test)| (name, of_words(right(test), Some(aligned)))));
        Self {
            official: Named(official),
            features: feature_scores(alignment),
            accuracy: pairs.iter().collect(),
            whole_sentences: WholeSentences::new(alignment),
            coverage: model.map(|model| Coverage::new(alignment, model)),
        }
    }

    pub fn tables(&self) -> Vec<Table> {
        let mut official = Table::new("Metric", ["Precision", "Recall", "F1 Score", "AligndAcc"]);
        for (name, score) in &self.official.0 {
            official.row(
                name,
                score.cells(
                    score
                        .aligned_accuracy
                        .map(|share| share.to_string())
                        .unwrap_or_default(),
                ),
            );
        }
        let mut features = Table::new("Feature", ["Precision", "Recall", "F1 Score", "In gold"]);
        for (name, score) in &self.features {
            features.row(name, score.cells(score.gold.to_string()));
        }
        let mut groups = vec![("All words", &self.accuracy)];
        groups.extend(
            self.coverage
                .iter()
                .flat_map(|words| [("Known", &words.known), ("Unknown", &words.unknown)]),
        );
        let mut tables = vec![
            official,
            features,
            Accuracy::table(&groups),
            self.whole_sentences.table(),
        ];
        tables.extend(self.coverage.iter().map(Coverage::table));
        tables.retain(|table| !table.rows.is_empty());
        tables
    }
}

fn feature_scores(alignment: &Alignment) -> BTreeMap<String, Score> {
    let mut counts = BTreeMap::<&str, [usize; 3]>::new();
    for pair in &alignment.pairs {
        for (name, value) in features(&pair.gold.feats) {
            let [correct, gold, _] = counts.entry(name).or_default();
            *correct += usize::from(
                pair.agrees(|_, predicted| feature(&predicted.feats, name) == Some(value)),
            );
            *gold += 1;
        }
    }
    for (name, _) in alignment
        .predicted
        .words
        .iter()
        .flat_map(|placed| features(&placed.word.feats))
    {
        counts.entry(name).or_default()[2] += 1;
    }
    let score = |[correct, gold, predicted]: [usize; 3]| Score::new(correct, gold, predicted, None);
    counts
        .into_iter()
        .map(|(name, counts)| (name.into(), score(counts)))
        .collect()
}

/// For each layer, what each gold sentence adds to its F1. A predicted word belongs to the sentence where it starts.
pub(super) fn by_sentence(alignment: &Alignment) -> Named<Vec<Share>> {
    let spans = &alignment.gold.sentences;
    let mut predicted = vec![0; spans.len()];
    for placed in &alignment.predicted.words {
        predicted[spans
            .partition_point(|span| span.end <= placed.span.start)
            .min(spans.len() - 1)] += 1;
    }
    let shares = |test: Test| {
        let sentences = alignment.sentences().zip(&predicted);
        sentences
            .map(|(pairs, &predicted)| {
                Score::new(
                    pairs.iter().filter(|pair| pair.agrees(test)).count(),
                    pairs.len(),
                    predicted,
                    None,
                )
                .f1
            })
            .collect()
    };
    Named(LAYERS.map(|(name, test)| (name, shares(test))).into())
}
