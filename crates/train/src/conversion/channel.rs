//! A noisy-channel model of how a tag in the model's conventions appears in another corpus. The tag
//! that the other corpus gives a word is called its *stated* tag.
//!
//! Stated values of case, gender and number are trusted. All other correspondences are learned,
//! starting from a first pass in which those three are the only features that must match.

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{EMPTY, Tag, TagId, feature, features};
use flexia_core::lexicon::TagSet;
use rustc_hash::FxHashSet;

use super::frequencies::ConditionalCounts;
use super::upos_changes::{UposChanges, UposEvidence};
use crate::counts::signature;

/// Features that mean the same in every convention.
const TRUSTED_FEATURES: [&str; 3] = ["Case", "Gender", "Number"];
// The channel's prior probabilities. Observed counts quickly outweigh them.
const SAME_VALUE_PRIOR: f32 = 0.9;
const OTHER_VALUE_PRIOR: f32 = 0.05;
const SAME_UPOS_PRIOR: f32 = 0.1;
const OTHER_UPOS_PRIOR: f32 = 0.03;

/// A word as it is annotated in the other corpus.
pub(super) struct StatedWord<'a> {
    /// The id of the lower-case form.
    pub form: u32,
    /// The id of the stated tag.
    pub tag: usize,
    pub evidence: UposEvidence<'a>,
}

pub(super) struct Channel<'a> {
    /// UPOS and FEATS.
    stated_tags: &'a [(&'a str, &'a str)],
    model_tags: &'a TagSet,
    stated_signatures: Vec<u32>,
    model_signatures: Vec<u32>,
    /// Counts of stated signatures given the model's signature, over all words and for each form.
    overall: ConditionalCounts<u32, u32>,
    by_form: ConditionalCounts<(u32, u32), u32>,
    /// Indexed by stated tag and then by model tag: the log-probability of the stated feature
    /// values. Negative infinity rules the pair out.
    value_scores: Vec<Vec<f32>>,
    upos_changes: UposChanges<'a>,
}

impl<'a> Channel<'a> {
    pub fn new(stated_tags: &'a [(&'a str, &'a str)], model_tags: &'a TagSet) -> Self {
        let mut signatures = Numbering::<String>::default();
        let mut number = |upos, feats| signatures.number(&signature(upos, feats));
        let mut channel = Self {
            stated_tags,
            model_tags,
            stated_signatures: stated_tags
                .iter()
                .map(|(upos, feats)| number(upos, feats))
                .collect(),
            model_signatures: model_tags
                .iter()
                .map(|(_, tag)| number(&tag.upos, &tag.feats))
                .collect(),
            overall: ConditionalCounts::default(),
            by_form: ConditionalCounts::default(),
            value_scores: Vec::new(),
            upos_changes: UposChanges::default(),
        };
        channel.score_values(|_, _, _| 0.0);
        channel
    }

    /// Recomputes `value_scores`. The arguments of `score` are the feature name, the model's value
    /// and the stated value.
    fn score_values(&mut self, score: impl Fn(&'a str, &'a str, &'a str) -> f32) {
        let model_tags = || self.model_tags.iter().map(|(_, tag)| tag);
        let known: FxHashSet<_> = model_tags().flat_map(|tag| features(&tag.feats)).collect();
        let of_feature = |name, ours, theirs| {
            if !TRUSTED_FEATURES.contains(&name) || !known.contains(&(name, theirs)) {
                score(name, ours, theirs)
            } else if ours == theirs {
                0.0
            } else {
                f32::NEG_INFINITY
            }
        };
        let of_pair = |stated: &'a str, tag: &'a Tag| {
            let scores = features(stated).filter_map(|(name, theirs)| {
                Some(of_feature(name, feature(&tag.feats, name)?, theirs))
            });
            scores.sum()
        };
        let of_stated =
            |&(_, feats): &(&str, &'a str)| model_tags().map(|tag| of_pair(feats, tag)).collect();
        self.value_scores = self.stated_tags.iter().map(of_stated).collect();
    }

    /// Re-estimates the channel from words paired with the tags that the model gave them.
    pub fn estimate<'b>(&mut self, words: impl Iterator<Item = (&'b StatedWord<'b>, TagId)>) {
        self.upos_changes = UposChanges::default();
        self.overall = ConditionalCounts::default();
        self.by_form = ConditionalCounts::default();
        let mut values = ConditionalCounts::default();
        for (word, id) in words {
            let tag = &self.model_tags[id];
            self.upos_changes.observe(&word.evidence, &tag.upos);
            let (ours, theirs) = (
                self.model_signatures[id.index()],
                self.stated_signatures[word.tag],
            );
            self.overall.add(ours, theirs);
            self.by_form.add((word.form, ours), theirs);
            for (name, theirs) in features(self.stated_tags[word.tag].1) {
                if let Some(ours) = feature(&tag.feats, name) {
                    values.add((name, ours), theirs);
                }
            }
        }
        self.score_values(|name, ours, theirs| {
            let prior = if ours == theirs {
                SAME_VALUE_PRIOR
            } else {
                OTHER_VALUE_PRIOR
            };
            libm::logf(values.probability((name, ours), theirs, prior))
        });
    }

    /// Returns log p(stated tag | model's tag), or `None` if the word may not take that tag.
    pub fn score(&self, word: &StatedWord, id: TagId) -> Option<f32> {
        let values =
            Some(self.value_scores[word.tag][id.index()]).filter(|score| score.is_finite())?;
        let (stated_upos, stated_feats) = self.stated_tags[word.tag];
        if (stated_upos, stated_feats) == (EMPTY, EMPTY) {
            return Some(0.0);
        }
        let upos = &self.model_tags[id].upos;
        if !self.upos_changes.allows(&word.evidence, stated_upos, upos) {
            return None;
        }
        let (ours, theirs) = (
            self.model_signatures[id.index()],
            self.stated_signatures[word.tag],
        );
        let prior = if stated_upos == upos {
            SAME_UPOS_PRIOR
        } else {
            OTHER_UPOS_PRIOR
        };
        let overall = self.overall.probability(ours, theirs, prior);
        let probability = self.by_form.probability((word.form, ours), theirs, overall);
        Some(values + libm::logf(probability))
    }
}
