//! Transformation-based learning (Brill 1995): start from each word's likeliest tag, then apply a
//! list of corrections.
//!
//! The learner is greedy, and updates the gains incrementally as in fast TBL (Ngai and Florian
//! 2001).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flexia_core::base::tag::TagId;
use rustc_hash::FxHashMap;

use super::emissions::{CandidatesByWord, EmissionModel};
use super::method::Method;
use super::tags::{BOUNDARY, TagInterner, TaggedSentence};
use super::transformation::{MAX_OFFSET, PaddedText, Transformation, padded};

/// A rule must fix at least this many more training words than it breaks. A lower value learns more
/// rules, but more of them fit noise.
const MIN_GAIN: i32 = 2;

pub(super) struct BrillTagger<'a> {
    model: EmissionModel<'a>,
    /// The rules in the order in which they are applied, each with its gain on the training data.
    rules: Vec<(Transformation, i32)>,
}

impl<'a> BrillTagger<'a> {
    pub fn new(
        sentences: &[TaggedSentence],
        candidates: Vec<CandidatesByWord>,
        model: EmissionModel<'a>,
    ) -> Self {
        let gold = padded(
            sentences.iter().map(|sentence| sentence.tags.clone()),
            BOUNDARY,
        );
        let mut learner = TransformationLearner::new(PaddedText::new(candidates), gold);
        let mut rules = Vec::new();
        while let Some((rule, gain)) = learner.best() {
            learner.apply(&rule);
            rules.push((rule, gain));
        }
        Self { model, rules }
    }
}

impl Method for BrillTagger<'_> {
    fn tag(&mut self, words: &[&str], _: &mut TagInterner) -> Vec<TagId> {
        let mut text = PaddedText::new([self.model.candidates_by_word(words)]);
        let positions = MAX_OFFSET..MAX_OFFSET + words.len();
        for (rule, _) in &self.rules {
            // Find all the matches before changing any tag, as in training.
            let fires = |&position: &usize| text.fires(rule, position);
            let fired: Vec<_> = positions.clone().filter(fires).collect();
            for position in fired {
                text.tags[position] = rule.to;
            }
        }
        text.tags[positions].to_vec()
    }

    fn rules(&self, interner: &TagInterner) -> Option<String> {
        let line = |(rule, gain): &(Transformation, i32)| {
            let [from, to] = [rule.from, rule.to].map(|tag| interner.name(tag));
            format!(
                "{gain}\t{from}\t{to}\t{}\n",
                rule.trigger.describe(interner)
            )
        };
        Some(self.rules.iter().map(line).collect())
    }
}

/// Keeps the gain of every rule up to date. After a rule is applied, only the words near a changed
/// tag are recounted.
struct TransformationLearner {
    text: PaddedText,
    gold: Vec<TagId>,
    gains: FxHashMap<Transformation, i32>,
    /// Contains every rule whose gain is at least [`MIN_GAIN`]. An entry may be stale, with a
    /// higher gain than the rule has now.
    queue: BinaryHeap<(i32, Reverse<Transformation>)>,
    /// For each change from one tag to another, the positions where it has been possible at some
    /// point.
    positions: FxHashMap<[TagId; 2], Vec<usize>>,
}

impl TransformationLearner {
    fn new(text: PaddedText, gold: Vec<TagId>) -> Self {
        let mut learner = Self {
            text,
            gold,
            gains: FxHashMap::default(),
            queue: BinaryHeap::new(),
            positions: FxHashMap::default(),
        };
        for position in 0..learner.gold.len() {
            learner.index(position);
            learner.count(position, 1, |_| {});
        }
        let useful = learner.gains.iter().filter(|&(_, &gain)| gain >= MIN_GAIN);
        learner.queue = useful.map(|(&rule, &gain)| (gain, Reverse(rule))).collect();
        learner
    }

    /// Records the changes that are possible at a position, given its current tag.
    fn index(&mut self, position: usize) {
        let from = self.text.tags[position];
        for to in self.text.alternatives(position) {
            self.positions.entry([from, to]).or_default().push(position);
        }
    }

    /// Adds a word's contribution to the gain of each rule that fires on it, or subtracts it if
    /// `sign` is -1. Calls `changed` for each of those rules whose gain is then at least
    /// [`MIN_GAIN`].
    fn count(&mut self, position: usize, sign: i32, mut changed: impl FnMut(Transformation)) {
        if self.text.candidates[position].len() < 2 {
            return;
        }
        let from = self.text.tags[position];
        let gold = self.gold[position];
        let triggers = self.text.triggers(position);
        for to in self.text.alternatives(position) {
            let change = match (from == gold, to == gold) {
                (_, true) => sign,
                (true, false) => -sign,
                (false, false) => continue,
            };
            for &trigger in &triggers {
                let rule = Transformation { trigger, from, to };
                let gain = self.gains.entry(rule).or_default();
                *gain += change;
                if *gain >= MIN_GAIN {
                    changed(rule);
                }
            }
        }
    }

    /// Takes the rule with the highest gain from the queue.
    fn best(&mut self) -> Option<(Transformation, i32)> {
        loop {
            let (queued_gain, Reverse(rule)) = self.queue.pop()?;
            if self.gains[&rule] == queued_gain {
                return Some((rule, queued_gain));
            }
            self.enqueue(rule);
        }
    }

    fn enqueue(&mut self, rule: Transformation) {
        let gain = self.gains[&rule];
        if gain >= MIN_GAIN {
            self.queue.push((gain, Reverse(rule)));
        }
    }

    fn apply(&mut self, rule: &Transformation) {
        let open = self.positions[&[rule.from, rule.to]].iter().copied();
        let fired = distinct(open.filter(|&position| self.text.fires(rule, position)));
        let nearby = distinct(
            fired
                .iter()
                .flat_map(|position| position - MAX_OFFSET..=position + MAX_OFFSET),
        );
        let mut changed = Vec::new();
        for &position in &nearby {
            self.count(position, -1, |rule| changed.push(rule));
        }
        for &position in &fired {
            self.text.tags[position] = rule.to;
            self.index(position);
        }
        for &position in &nearby {
            self.count(position, 1, |rule| changed.push(rule));
        }
        for rule in distinct(changed) {
            self.enqueue(rule);
        }
    }
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(flexia_testing::seeded(50))]

        #[test]
        fn incremental_learning_equals_recounting(sentences in vec(vec((0..3u32, 0..3u32, 1..4u32), 1..8), 1..12)) {
            let candidates = |&(_, first, count): &(u32, u32, u32)| (0..count).map(|i| TagId((first + i) % 3)).collect();
            let text = PaddedText::new(sentences.iter().map(|words| words.iter().map(candidates).collect()));
            let gold = padded(sentences.iter().map(|words| words.iter().map(|word| TagId(word.0)).collect()), BOUNDARY);
            let right = |text: &PaddedText| text.tags.iter().zip(&gold).filter(|(a, b)| a == b).count() as i32;
            let mut learner = TransformationLearner::new(text, gold.clone());
            loop {
                let copy = PaddedText { tags: learner.text.tags.clone(), candidates: learner.text.candidates.clone() };
                let best = learner.best();
                prop_assert_eq!(best, TransformationLearner::new(copy, gold.clone()).best());
                let Some((rule, gain)) = best else { break };
                let before = right(&learner.text);
                learner.apply(&rule);
                prop_assert_eq!(right(&learner.text) - before, gain);
            }
        }
    }
}
