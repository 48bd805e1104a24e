//! Brill's transformation-based learning: start from each word's likeliest tag, then apply a list of corrections.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::lexicon::Lexicon;
use super::method::Method;
use super::tagset::{EDGE, Labelled, Tagset};
use crate::base::tag::TagId;

/// How far a template looks to either side.
const REACH: usize = 3;
/// A rule must mend this many more training words than it breaks.
const LEAST_GAIN: i32 = 2;

enum Template {
    /// A tag at any of these places.
    Any(&'static [isize]),
    /// A tag at each of two places.
    Both([isize; 2]),
}

/// Of two rules with the same gain, the one with the earlier template is taken.
const TEMPLATES: [Template; 15] = [
    Template::Any(&[-1]),
    Template::Any(&[1]),
    Template::Any(&[-2]),
    Template::Any(&[2]),
    Template::Any(&[-3]),
    Template::Any(&[3]),
    Template::Any(&[-2, -1]),
    Template::Any(&[1, 2]),
    Template::Any(&[-3, -2, -1]),
    Template::Any(&[1, 2, 3]),
    Template::Both([-1, 1]),
    Template::Both([-2, -1]),
    Template::Both([1, 2]),
    Template::Both([-2, 1]),
    Template::Both([-1, 2]),
];

/// A template filled with tags. [`Template::Any`] has its one tag twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Context {
    template: u8,
    tags: [TagId; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Rule {
    context: Context,
    from: TagId,
    to: TagId,
}

/// Words in one row, with [`REACH`] edges, which have no choices, around each sentence.
struct Text {
    tags: Vec<TagId>,
    choices: Vec<Box<[TagId]>>,
}

impl Text {
    fn new(sentences: impl IntoIterator<Item = Vec<Box<[TagId]>>>) -> Self {
        let choices = padded(sentences, Box::default());
        Self {
            tags: choices
                .iter()
                .map(|tags| tags.first().copied().unwrap_or(EDGE))
                .collect(),
            choices,
        }
    }

    fn near(&self, place: usize, offset: isize) -> TagId {
        self.tags[place.wrapping_add_signed(offset)]
    }

    /// Each context that holds at a word, once.
    fn contexts(&self, place: usize) -> Vec<Context> {
        let mut contexts = Vec::with_capacity(2 * TEMPLATES.len());
        for (template, shape) in (0..).zip(&TEMPLATES) {
            let first = contexts.len();
            match shape {
                Template::Both(offsets) => {
                    contexts.push(Context {
                        template,
                        tags: offsets.map(|offset| self.near(place, offset)),
                    });
                }
                Template::Any(offsets) => {
                    for &offset in *offsets {
                        let context = Context {
                            template,
                            tags: [self.near(place, offset); 2],
                        };
                        if !contexts[first..].contains(&context) {
                            contexts.push(context);
                        }
                    }
                }
            }
        }
        contexts
    }

    fn fires(&self, Rule { context, from, to }: &Rule, place: usize) -> bool {
        self.tags[place] == *from
            && self.choices[place].contains(to)
            && match &TEMPLATES[usize::from(context.template)] {
                Template::Any(offsets) => offsets
                    .iter()
                    .any(|&offset| self.near(place, offset) == context.tags[0]),
                Template::Both(offsets) => {
                    offsets.map(|offset| self.near(place, offset)) == context.tags
                }
            }
    }

    /// The tags that a word could change to.
    fn others(&self, place: usize) -> impl Iterator<Item = TagId> {
        self.choices[place]
            .iter()
            .copied()
            .filter(move |&tag| tag != self.tags[place])
    }
}

fn padded<T: Clone>(sentences: impl IntoIterator<Item = Vec<T>>, edge: T) -> Vec<T> {
    let mut row = vec![edge.clone(); REACH];
    for sentence in sentences {
        row.extend(
            sentence
                .into_iter()
                .chain(std::iter::repeat_n(edge.clone(), REACH)),
        );
    }
    row
}

/// Keeps the gain of every rule up to date. Applying a rule recounts only the words within reach of a change.
struct Learner {
    text: Text,
    gold: Vec<TagId>,
    gains: FxHashMap<Rule, i32>,
    /// Holds every rule worth taking, at its gain or at an older, higher one.
    queue: BinaryHeap<(i32, Reverse<Rule>)>,
    /// For a change of tag, the words that have been open to it.
    places: FxHashMap<[TagId; 2], Vec<usize>>,
}

impl Learner {
    fn new(text: Text, gold: Vec<TagId>) -> Self {
        let (gains, queue, places) = Default::default();
        let mut learner = Self {
            text,
            gold,
            gains,
            queue,
            places,
        };
        for place in 0..learner.gold.len() {
            learner.index(place);
            learner.count(place, 1, |_| {});
        }
        let worthy = learner.gains.iter().filter(|entry| *entry.1 >= LEAST_GAIN);
        learner.queue = worthy.map(|(&rule, &gain)| (gain, Reverse(rule))).collect();
        learner
    }

    fn index(&mut self, place: usize) {
        self.text.others(place).for_each(|to| {
            self.places
                .entry([self.text.tags[place], to])
                .or_default()
                .push(place)
        });
    }

    /// Adds a word's part in the gain of each rule that fires on it, or with a `sign` of -1 takes it back.
    fn count(&mut self, place: usize, sign: i32, mut changed: impl FnMut(Rule)) {
        if self.text.choices[place].len() < 2 {
            return;
        }
        let (from, gold, contexts) = (
            self.text.tags[place],
            self.gold[place],
            self.text.contexts(place),
        );
        for to in self
            .text
            .others(place)
            .filter(|&to| to == gold || from == gold)
        {
            for rule in contexts.iter().map(|&context| Rule { context, from, to }) {
                let gain = self.gains.entry(rule).or_default();
                *gain += if to == gold { sign } else { -sign };
                if *gain >= LEAST_GAIN {
                    changed(rule);
                }
            }
        }
    }

    fn best(&mut self) -> Option<(Rule, i32)> {
        loop {
            let (queued, Reverse(rule)) = self.queue.pop()?;
            match self.gains[&rule] {
                gain if gain == queued => return Some((rule, gain)),
                gain if gain >= LEAST_GAIN => self.queue.push((gain, Reverse(rule))),
                _ => {}
            }
        }
    }

    fn apply(&mut self, rule: &Rule) {
        let open = self.places[&[rule.from, rule.to]].iter().copied();
        let fired = distinct(open.filter(|&place| self.text.fires(rule, place)).collect());
        let near = distinct(
            fired
                .iter()
                .flat_map(|place| place - REACH..=place + REACH)
                .collect(),
        );
        let mut changed = Vec::new();
        near.iter()
            .for_each(|&place| self.count(place, -1, |rule| changed.push(rule)));
        for &place in &fired {
            self.text.tags[place] = rule.to;
            self.index(place);
        }
        near.iter()
            .for_each(|&place| self.count(place, 1, |rule| changed.push(rule)));
        let changed = distinct(changed)
            .into_iter()
            .map(|rule| (self.gains[&rule], Reverse(rule)));
        self.queue
            .extend(changed.filter(|entry| entry.0 >= LEAST_GAIN));
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

pub(super) struct Tbl<'a> {
    lexicon: Lexicon<'a>,
    /// In the order of use, each with its gain in training.
    rules: Vec<(Rule, i32)>,
}

impl<'a> Tbl<'a> {
    pub fn new(
        sentences: &[Labelled],
        choices: Vec<Vec<Box<[TagId]>>>,
        lexicon: Lexicon<'a>,
    ) -> Self {
        let gold = padded(sentences.iter().map(|sentence| sentence.tags.clone()), EDGE);
        let mut learner = Learner::new(Text::new(choices), gold);
        let rules = std::iter::from_fn(|| learner.best().inspect(|(rule, _)| learner.apply(rule)))
            .collect();
        Self { lexicon, rules }
    }
}

impl Method for Tbl<'_> {
    fn tag(&mut self, words: &[&str], _: &mut Tagset) -> Vec<TagId> {
        let mut text = Text::new([words
            .iter()
            .map(|word| self.lexicon.choices(word).into())
            .collect()]);
        let places = REACH..REACH + words.len();
        for (rule, _) in &self.rules {
            // A rule sees the tags as they were before it, as in training.
            let fired: Vec<_> = places
                .clone()
                .filter(|&place| text.fires(rule, place))
                .collect();
            fired
                .into_iter()
                .for_each(|place| text.tags[place] = rule.to);
        }
        text.tags[places].to_vec()
    }

    fn rules(&self, tagset: &Tagset) -> Option<String> {
        let line = |(Rule { context, from, to }, gain): &(Rule, i32)| {
            let [first, second] = context.tags.map(|tag| tagset.name(tag));
            let condition = match TEMPLATES[usize::from(context.template)] {
                Template::Both([a, b]) => format!("{first} at {a:+} and {second} at {b:+}"),
                Template::Any(offsets) => {
                    let offsets: Vec<_> =
                        offsets.iter().map(|offset| format!("{offset:+}")).collect();
                    format!("{first} at {}", offsets.join(" or "))
                }
            };
            format!(
                "{gain}\t{}\t{}\t{condition}\n",
                tagset.name(*from),
                tagset.name(*to)
            )
        };
        Some(self.rules.iter().map(line).collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::seeded(50))]

        #[test]
        fn incremental_learning_equals_recounting(sentences in vec(vec((0..3u32, 0..3u32, 1..4u32), 1..8), 1..12)) {
            let choices = |&(_, first, count): &(u32, u32, u32)| (0..count).map(|i| TagId((first + i) % 3)).collect();
            let text = Text::new(sentences.iter().map(|words| words.iter().map(choices).collect()));
            let gold = padded(sentences.iter().map(|words| words.iter().map(|word| TagId(word.0)).collect()), EDGE);
            let right = |text: &Text| text.tags.iter().zip(&gold).filter(|(a, b)| a == b).count() as i32;
            let mut learner = Learner::new(text, gold.clone());
            loop {
                let copy = Text { tags: learner.text.tags.clone(), choices: learner.text.choices.clone() };
                let best = learner.best();
                prop_assert_eq!(best, Learner::new(copy, gold.clone()).best());
                let Some((rule, gain)) = best else { break };
                let before = right(&learner.text);
                learner.apply(&rule);
                prop_assert_eq!(right(&learner.text) - before, gain);
            }
        }
    }
}
