//! The scores of the official UD scorer that do not need syntax, plus precision, recall and F1 for
//! each feature.

use std::collections::BTreeMap;
use std::ops::Range;

use flexia_core::base::tag::{feature, features};
use flexia_core::model::Model;
use serde::Serialize;

use super::accuracy::{Accuracy, WholeSentences};
use super::agreement::{
    Agreement, same_lemma, same_tags, same_universal_features, same_upos, same_xpos,
};
use super::align::{Alignment, Pair};
use super::columns::ScoredColumn;
use super::coverage::Coverage;
use super::figures::{Named, Share};
use super::table::Table;

const LAYERS: [(&str, Agreement); 5] = [
    ("UPOS", same_upos),
    ("XPOS", same_xpos),
    ("UFeats", same_universal_features),
    ("AllTags", same_tags),
    ("Lemmas", same_lemma),
];

fn count_right(pairs: &[Pair], agreement: Agreement) -> usize {
    pairs.iter().filter(|pair| pair.agrees(agreement)).count()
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
        let bounds = |span: &Range<usize>| (span.start, span.end);
        let is_found = |span: &&Range<usize>| {
            predicted
                .binary_search_by_key(&bounds(span), bounds)
                .is_ok()
        };
        let correct = gold.iter().filter(is_found).count();
        Self::new(correct, gold.len(), predicted.len(), None)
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
pub(super) struct UdScores {
    #[serde(flatten)]
    official: Named<Score>,
    features: BTreeMap<String, Score>,
    accuracy: Accuracy,
    whole_sentences: WholeSentences,
    #[serde(flatten)]
    coverage: Option<Coverage>,
}

impl UdScores {
    pub fn new(alignment: &Alignment, model: Option<&Model>) -> Self {
        Self {
            official: official_scores(alignment),
            features: feature_scores(alignment),
            accuracy: alignment.pairs.iter().collect(),
            whole_sentences: WholeSentences::new(alignment),
            coverage: model.map(|model| Coverage::new(alignment, model)),
        }
    }

    pub fn official_f1(&self) -> Named<Share> {
        self.official.map(|score| score.f1)
    }

    pub fn feature_f1(&self, name: &str) -> Option<Share> {
        Some(self.features.get(name)?.f1)
    }

    pub fn tables(&self) -> Vec<Table> {
        let mut official = Table::new("Metric", ["Precision", "Recall", "F1 Score", "AligndAcc"]);
        for (name, score) in &self.official.0 {
            let aligned = score.aligned_accuracy.map(|share| share.to_string());
            official.score_row(
                name,
                ScoredColumn::of_score(name),
                score.cells(aligned.unwrap_or_default()),
            );
        }
        let mut features = Table::new("Feature", ["Precision", "Recall", "F1 Score", "In gold"]);
        for (name, score) in &self.features {
            features.score_row(
                name,
                &[ScoredColumn::Feats],
                score.cells(score.gold.to_string()),
            );
        }
        let mut groups = vec![("All words", &self.accuracy)];
        if let Some(coverage) = &self.coverage {
            groups.extend([("Known", &coverage.known), ("Unknown", &coverage.unknown)]);
        }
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

fn official_scores(alignment: &Alignment) -> Named<Score> {
    let (gold, predicted) = (&alignment.gold, &alignment.predicted);
    let of_words =
        |correct, aligned| Score::new(correct, gold.words.len(), predicted.words.len(), aligned);
    let tokens = Score::of_spans(&gold.tokens, &predicted.tokens);
    let sentences = Score::of_spans(&gold.sentences, &predicted.sentences);
    let aligned = count_right(&alignment.pairs, |_, _| true);
    let mut scores = vec![
        ("Tokens", tokens),
        ("Sentences", sentences),
        ("Words", of_words(aligned, None)),
    ];
    for (name, agreement) in LAYERS {
        let correct = count_right(&alignment.pairs, agreement);
        scores.push((name, of_words(correct, Some(aligned))));
    }
    Named(scores)
}

#[derive(Default)]
struct FeatureTally {
    correct: usize,
    gold: usize,
    predicted: usize,
}

fn feature_scores(alignment: &Alignment) -> BTreeMap<String, Score> {
    let mut tallies = BTreeMap::<&str, FeatureTally>::new();
    for pair in &alignment.pairs {
        for (name, value) in features(&pair.gold.feats) {
            let found = pair.predicted.and_then(|word| feature(&word.feats, name));
            let tally = tallies.entry(name).or_default();
            tally.correct += usize::from(found == Some(value));
            tally.gold += 1;
        }
    }
    for spanned in &alignment.predicted.words {
        for (name, _) in features(&spanned.word.feats) {
            tallies.entry(name).or_default().predicted += 1;
        }
    }
    let scores = tallies.into_iter().map(|(name, tally)| {
        let score = Score::new(tally.correct, tally.gold, tally.predicted, None);
        (name.to_owned(), score)
    });
    scores.collect()
}

/// Each gold sentence's contribution to the F1 of each layer. A predicted word is assigned to the
/// gold sentence in which it starts.
pub(super) fn by_sentence(alignment: &Alignment) -> Named<Vec<Share>> {
    let spans = &alignment.gold.sentences;
    let mut predicted_words = vec![0; spans.len()];
    for word in &alignment.predicted.words {
        let sentence = spans.partition_point(|span| span.end <= word.span.start);
        predicted_words[sentence.min(spans.len() - 1)] += 1;
    }
    Named(LAYERS.into()).map(|&agreement| {
        let f1 = |(pairs, &predicted): (&[Pair], _)| {
            Score::new(count_right(pairs, agreement), pairs.len(), predicted, None).f1
        };
        let sentences = alignment.sentences().zip(&predicted_words);
        sentences.map(f1).collect()
    })
}
