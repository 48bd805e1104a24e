//! Scores that need a model: accuracy on known and unknown words, and the recall of its candidate
//! tags.

use flexia_core::base::tag::{features, join_features};
use flexia_core::model::Model;
use flexia_core::tagger::{CandidateStage, Options};
use serde::Serialize;

use super::accuracy::Accuracy;
use super::align::Alignment;
use super::figures::Share;
use super::table::Table;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Coverage {
    pub known: Accuracy,
    pub unknown: Accuracy,
    candidates: CandidateCoverage,
}

#[derive(Clone, Debug, Serialize)]
struct CandidateCoverage {
    /// The share of gold words whose UPOS and FEATS are among the model's candidates.
    recall: Share,
    per_word: f64,
}

impl Coverage {
    pub fn new(alignment: &Alignment, model: &Model) -> Self {
        let pairs = alignment.pairs.iter();
        let (known, unknown): (Vec<_>, Vec<_>) =
            pairs.partition(|pair| model.knows(&pair.gold.form));
        Self {
            known: known.into_iter().collect(),
            unknown: unknown.into_iter().collect(),
            candidates: CandidateCoverage::new(alignment, model),
        }
    }

    pub fn table(&self) -> Table {
        let CandidateCoverage { recall, per_word } = self.candidates;
        let mut table = Table::new("Candidates", ["Recall", "Per word"]);
        table.row("All words", [recall.to_string(), format!("{per_word:.2}")]);
        table
    }
}

impl CandidateCoverage {
    fn new(alignment: &Alignment, model: &Model) -> Self {
        let mut candidates = CandidateStage::new(model, &Options::default());
        let mut recall = Share::default();
        let mut total = 0;
        for pairs in alignment.sentences() {
            let forms: Vec<_> = pairs.iter().map(|pair| &*pair.gold.form).collect();
            candidates.look_up(&forms);
            for (at, pair) in pairs.iter().enumerate() {
                let tags = distinct_tags(&candidates, at);
                let gold_feats = join_features(features(&pair.gold.feats));
                recall.count(tags.contains(&(&pair.gold.upos, &gold_feats)));
                total += tags.len();
            }
        }
        Self {
            recall,
            per_word: total as f64 / recall.whole as f64,
        }
    }
}

/// The UPOS and FEATS of a word's candidates. Tags that differ only in XPOS count once.
fn distinct_tags(candidates: &CandidateStage, at: usize) -> Vec<(&str, &str)> {
    let tags = candidates.of(at).map(|id| candidates.cache().tag(id));
    let mut tags: Vec<_> = tags.map(|tag| (&*tag.upos, &*tag.feats)).collect();
    tags.sort_unstable();
    tags.dedup();
    tags
}
