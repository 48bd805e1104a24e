//! A noisy channel from the model's tag to the one that another corpus states.
//!
//! Case, gender and number are taken on trust. The rest is learned, starting from a pass that is
//! held to nothing else.

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::{EMPTY, Tag, TagId, feature, features};
use flexia_core::lexicon::TagSet;
use rustc_hash::FxHashSet;

use super::frequencies::ConditionalCounts;
use super::upos_changes::{UposChanges, UposEvidence};
use crate::counts::signature;

/// Features that mean the same in every convention.
const SHARED: [&str; 3] = ["Case", "Gender", "Number"];
// The priors of the channel, which counts soon outweigh. No tuning is on record.
const SAME_VALUE: f32 = 0.9;
const OTHER_VALUE: f32 = 0.05;
const SIGNATURE_WITH_SAME_UPOS: f32 = 0.1;
const SIGNATURE_WITH_OTHER_UPOS: f32 = 0.03;

/// A word as the other corpus has it.
pub(super) struct StatedWord<'a> {
    /// The number of the lower-case form.
    pub form: u32,
    /// The number of the stated tag.
    pub tag: usize,
    pub evidence: UposEvidence<'a>,
}

pub(super) struct Channel<'a> {
    /// UPOS and FEATS.
    stated_tags: &'a [(&'a str, &'a str)],
    model_tags: &'a TagSet,
    stated_signatures: Vec<u32>,
    model_signatures: Vec<u32>,
    /// From the model's signature to the stated one: for all words, and for each form.
    overall: ConditionalCounts<u32, u32>,
    by_form: ConditionalCounts<(u32, u32), u32>,
    /// For each stated tag and each of the model's, the log-probability of the values; minus
    /// infinity rules it out.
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

    /// `score` gets a feature, the model's value and the stated one.
    fn score_values(&mut self, score: impl Fn(&'a str, &'a str, &'a str) -> f32) {
        let model_tags = || self.model_tags.iter().map(|(_, tag)| tag);
        let known: FxHashSet<_> = model_tags().flat_map(|tag| features(&tag.feats)).collect();
        let of_feature = |name, ours, theirs| {
            if !SHARED.contains(&name) || !known.contains(&(name, theirs)) {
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

    /// Learns the channel anew from words with the tags that the model gave them.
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
                SAME_VALUE
            } else {
                OTHER_VALUE
            };
            libm::logf(values.probability((name, ours), theirs, prior))
        });
    }

    /// log p(stated tag | model's tag), unless the word may not take that tag.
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
            SIGNATURE_WITH_SAME_UPOS
        } else {
            SIGNATURE_WITH_OTHER_UPOS
        };
        let overall = self.overall.probability(ours, theirs, prior);
        let probability = self.by_form.probability((word.form, ours), theirs, overall);
        Some(values + libm::logf(probability))
    }
}
