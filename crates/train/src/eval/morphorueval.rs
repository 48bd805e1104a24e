//! The metric of the MorphoRuEval-2017 shared task.

use flexia_core::base::sentence::Word;
use flexia_core::base::tag::{EMPTY, feature, features};
use serde::Serialize;

use super::agreement::{Agreement, fold, same_upos};
use super::align::{Alignment, Pair};
use super::columns::ScoredColumn;
use super::figures::{Named, Share};
use super::spans::CorpusSpans;
use super::table::Table;

/// Adverbs that the shared task does not score, because corpora also tag them as conjunctions or
/// particles.
const DOUBTFUL_ADVERBS: [&str; 5] = ["как", "когда", "пока", "так", "где"];

/// The features that are checked for a gold word, or `None` if the word is not scored.
pub(super) fn checked_features(gold: &Word) -> Option<&'static [&'static str]> {
    Some(match &*gold.upos {
        "NOUN" | "PRON" | "DET" => &["Gender", "Number", "Case"],
        "ADJ" => &["Gender", "Number", "Case", "Variant", "Degree"],
        "VERB" => &["Gender", "Number", "VerbForm", "Mood", "Tense"],
        "NUM" => &["Gender", "Case", "NumForm"],
        "ADV" if !DOUBTFUL_ADVERBS.contains(&&*gold.form.to_lowercase()) => &["Degree"],
        _ => return None,
    })
}

pub(super) fn accepts_value(gold: &str, predicted: &str) -> bool {
    gold == predicted
        || matches!(
            (gold, predicted),
            ("Short", "Brev") | ("Brev", "Short") | ("Notpast", "Pres" | "Fut")
        )
}

pub(super) fn accepts_upos(gold: &Word, predicted: &Word) -> bool {
    same_upos(gold, predicted) || (&*gold.upos == "NOUN" && &*predicted.upos == "PROPN")
}

pub(super) fn accepts_lemma(gold: &Word, predicted: &Word) -> bool {
    fold(&gold.lemma) == fold(&predicted.lemma)
}

fn is_tag_right(gold: &Word, predicted: &Word) -> bool {
    let checked = checked_features(gold).unwrap_or_default();
    let mut wanted = features(&gold.feats).filter(|(name, _)| checked.contains(name));
    let is_found = |(name, value)| {
        feature(&predicted.feats, name).is_some_and(|found| accepts_value(value, found))
    };
    accepts_upos(gold, predicted) && wanted.all(is_found)
}

fn is_full_parse_right(gold: &Word, predicted: &Word) -> bool {
    is_tag_right(gold, predicted) && accepts_lemma(gold, predicted)
}

fn has_lemmas(spans: &CorpusSpans) -> bool {
    let mut words = spans.words.iter();
    words.any(|spanned| &*spanned.word.lemma != EMPTY)
}

/// For each gold sentence, returns the share of its scored words that are right, and whether all of
/// them are right.
fn words_and_sentences(alignment: &Alignment, is_right: Agreement) -> (Vec<Share>, Vec<Share>) {
    let shares = |pairs: &[Pair]| {
        let counted = pairs
            .iter()
            .filter(|pair| checked_features(pair.gold).is_some());
        let words: Share = counted.map(|pair| pair.agrees(is_right)).collect();
        (words, Share::from_iter([words.part == words.whole]))
    };
    alignment.sentences().map(shares).unzip()
}

/// Each gold sentence's contribution to each score. The scores for full parses are empty if either
/// file has no lemmas.
pub(super) fn by_sentence(alignment: &Alignment) -> Named<Vec<Share>> {
    let (tag, sentence) = words_and_sentences(alignment, is_tag_right);
    let (full, full_sentence) = if has_lemmas(&alignment.gold) && has_lemmas(&alignment.predicted) {
        words_and_sentences(alignment, is_full_parse_right)
    } else {
        (Vec::new(), Vec::new())
    };
    Named(vec![
        ("tag", tag),
        ("sentence", sentence),
        ("full", full),
        ("full_sentence", full_sentence),
    ])
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct MorphoRuEvalScores {
    #[serde(flatten)]
    pub accuracies: Named<Share>,
    correct: Named<Option<u64>>,
    words: u64,
    sentences: u64,
}

impl MorphoRuEvalScores {
    pub fn new(alignment: &Alignment) -> Self {
        let accuracies: Named<Share> =
            by_sentence(alignment).map(|shares| shares.iter().copied().sum());
        let [(_, tag), (_, sentence)] = [accuracies.0[0], accuracies.0[1]];
        Self {
            correct: accuracies.map(|share| (share.whole > 0).then_some(share.part)),
            words: tag.whole,
            sentences: sentence.whole,
            accuracies,
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("Metric", ["Accuracy", "Correct", "Counted"]);
        for (name, share) in &self.accuracies.0 {
            let Share { part, whole } = share;
            let cells = [share.to_string(), part.to_string(), whole.to_string()];
            table.score_row(name, ScoredColumn::of_score(name), cells);
        }
        table
    }
}
