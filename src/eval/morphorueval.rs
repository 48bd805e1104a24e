//! The metric of the MorphoRuEval-2017 shared task.

use serde::Serialize;

use super::accuracy::fold;
use super::align::{Alignment, Layout, Pair};
use super::{Named, Share, Table};
use crate::base::sentence::Word;
use crate::base::tag::{EMPTY, feature, features};

/// Adverbs that the task leaves out, as corpora also tag them as conjunctions or particles.
const DOUBTFUL_ADVERBS: [&str; 5] = ["как", "когда", "пока", "так", "где"];

/// The features that are checked, or `None` for a word that does not count.
fn checked_features(gold: &Word) -> Option<&'static [&'static str]> {
    Some(match &*gold.upos {
        "NOUN" | "PRON" | "DET" => &["Gender", "Number", "Case"],
        "ADJ" => &["Gender", "Number", "Case", "Variant", "Degree"],
        "VERB" => &["Gender", "Number", "VerbForm", "Mood", "Tense"],
        "NUM" => &["Gender", "Case", "NumForm"],
        "ADV" if !DOUBTFUL_ADVERBS.contains(&&*gold.form.to_lowercase()) => &["Degree"],
        _ => return None,
    })
}

fn accepts(gold: &str, predicted: &str) -> bool {
    gold == predicted
        || matches!(
            (gold, predicted),
            ("Short", "Brev") | ("Brev", "Short") | ("Notpast", "Pres" | "Fut")
        )
}

/// For a word that counts: whether its tag is right, and whether its lemma is too.
fn judge(pair: &Pair) -> Option<[bool; 2]> {
    let checked = checked_features(pair.gold)?;
    let tag = pair.agrees(|gold, predicted| {
        (gold.upos == predicted.upos || (&*gold.upos, &*predicted.upos) == ("NOUN", "PROPN"))
            && features(&gold.feats)
                .filter(|(name, _)| checked.contains(name))
                .all(|(name, value)| {
                    feature(&predicted.feats, name).is_some_and(|own| accepts(value, own))
                })
    });
    Some([
        tag,
        tag && pair.agrees(|gold, predicted| fold(&gold.lemma) == fold(&predicted.lemma)),
    ])
}

/// What each gold sentence adds to each figure. Full parses are not counted when a file has no lemmas.
pub(super) fn by_sentence(alignment: &Alignment) -> Named<Vec<Share>> {
    let has_lemmas = |layout: &Layout| {
        layout
            .words
            .iter()
            .any(|placed| &*placed.word.lemma != EMPTY)
    };
    let levels = if has_lemmas(&alignment.gold) && has_lemmas(&alignment.predicted) {
        2
    } else {
        1
    };
    let mut figures = ["tag", "sentence", "full", "full_sentence"].map(|name| (name, Vec::new()));
    for pairs in alignment.sentences() {
        let verdicts: Vec<_> = pairs.iter().filter_map(judge).collect();
        for level in 0..levels {
            let words: Share = verdicts.iter().map(|verdict| verdict[level]).collect();
            figures[2 * level].1.push(words);
            figures[2 * level + 1]
                .1
                .push(Share::from_iter([words.part == words.whole]));
        }
    }
    Named(figures.into())
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Scores {
    #[serde(flatten)]
    figures: Named<Share>,
    correct: Named<Option<u64>>,
    words: u64,
    sentences: u64,
}

impl Scores {
    pub fn new(alignment: &Alignment) -> Self {
        let figures: Vec<(_, Share)> = by_sentence(alignment)
            .0
            .into_iter()
            .map(|(name, shares)| (name, shares.into_iter().sum()))
            .collect();
        Self {
            correct: Named(
                figures
                    .iter()
                    .map(|&(name, share)| (name, share.percent().map(|_| share.part)))
                    .collect(),
            ),
            words: figures[0].1.whole,
            sentences: figures[1].1.whole,
            figures: Named(figures),
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("Metric", ["Accuracy", "Correct", "Counted"]);
        for (name, share) in &self.figures.0 {
            table.row(
                name,
                [
                    share.to_string(),
                    share.part.to_string(),
                    share.whole.to_string(),
                ],
            );
        }
        table
    }
}
