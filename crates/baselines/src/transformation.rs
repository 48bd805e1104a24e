//! The rules of Brill's tagger, and the text that they rewrite.

use std::iter::repeat_n;

use flexia_core::base::tag::TagId;

use super::emissions::CandidatesByWord;
use super::tags::{BOUNDARY, TagInterner};

/// How far the [`TEMPLATES`] look to either side.
pub(super) const MAX_OFFSET: usize = 3;

enum TriggerTemplate {
    /// A tag at any of these offsets.
    Any(&'static [isize]),
    /// A tag at each of two offsets.
    Both([isize; 2]),
}

/// Of two rules with the same gain, the one with the earlier template is taken.
const TEMPLATES: [TriggerTemplate; 15] = [
    TriggerTemplate::Any(&[-1]),
    TriggerTemplate::Any(&[1]),
    TriggerTemplate::Any(&[-2]),
    TriggerTemplate::Any(&[2]),
    TriggerTemplate::Any(&[-3]),
    TriggerTemplate::Any(&[3]),
    TriggerTemplate::Any(&[-2, -1]),
    TriggerTemplate::Any(&[1, 2]),
    TriggerTemplate::Any(&[-3, -2, -1]),
    TriggerTemplate::Any(&[1, 2, 3]),
    TriggerTemplate::Both([-1, 1]),
    TriggerTemplate::Both([-2, -1]),
    TriggerTemplate::Both([1, 2]),
    TriggerTemplate::Both([-2, 1]),
    TriggerTemplate::Both([-1, 2]),
];

/// A triggering environment: a template filled with tags. [`TriggerTemplate::Any`] has its one tag
/// twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Trigger {
    /// An index into [`TEMPLATES`].
    template: u8,
    tags: [TagId; 2],
}

impl Trigger {
    fn template(&self) -> &'static TriggerTemplate {
        &TEMPLATES[usize::from(self.template)]
    }

    /// As in `TO at -2 or -1`.
    pub fn describe(&self, interner: &TagInterner) -> String {
        let [first, second] = self.tags.map(|tag| interner.name(tag));
        match self.template() {
            TriggerTemplate::Both([a, b]) => format!("{first} at {a:+} and {second} at {b:+}"),
            TriggerTemplate::Any(offsets) => {
                let offsets: Vec<_> = offsets.iter().map(|offset| format!("{offset:+}")).collect();
                format!("{first} at {}", offsets.join(" or "))
            }
        }
    }
}

/// A rule that changes one tag to another where its trigger holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Transformation {
    pub trigger: Trigger,
    pub from: TagId,
    pub to: TagId,
}

/// All the sentences concatenated, with [`MAX_OFFSET`] boundary positions around each. Boundary
/// positions have no candidates.
pub(super) struct PaddedText {
    pub tags: Vec<TagId>,
    pub candidates: CandidatesByWord,
}

impl PaddedText {
    /// Each word starts with its first candidate.
    pub fn new(sentences: impl IntoIterator<Item = CandidatesByWord>) -> Self {
        let candidates = padded(sentences, Box::default());
        let firsts = candidates.iter().map(|tags| tags.first().copied());
        let tags = firsts.map(|tag| tag.unwrap_or(BOUNDARY)).collect();
        Self { tags, candidates }
    }

    /// The tags that a word could change to.
    pub fn alternatives(&self, position: usize) -> impl Iterator<Item = TagId> {
        let current = self.tags[position];
        let candidates = self.candidates[position].iter().copied();
        candidates.filter(move |&tag| tag != current)
    }

    /// Returns the distinct triggers that hold at a position.
    pub fn triggers(&self, position: usize) -> Vec<Trigger> {
        let mut triggers = Vec::with_capacity(2 * TEMPLATES.len());
        for (template, offsets) in (0..).zip(&TEMPLATES) {
            match offsets {
                TriggerTemplate::Both(offsets) => {
                    let tags = offsets.map(|offset| self.tag_near(position, offset));
                    triggers.push(Trigger { template, tags });
                }
                TriggerTemplate::Any(offsets) => {
                    let first = triggers.len();
                    for &offset in *offsets {
                        let tags = [self.tag_near(position, offset); 2];
                        let trigger = Trigger { template, tags };
                        if !triggers[first..].contains(&trigger) {
                            triggers.push(trigger);
                        }
                    }
                }
            }
        }
        triggers
    }

    pub fn fires(&self, rule: &Transformation, position: usize) -> bool {
        self.tags[position] == rule.from
            && self.candidates[position].contains(&rule.to)
            && self.holds(&rule.trigger, position)
    }

    fn holds(&self, trigger: &Trigger, position: usize) -> bool {
        let tag_at = |offset| self.tag_near(position, offset);
        match trigger.template() {
            TriggerTemplate::Any(offsets) => offsets
                .iter()
                .any(|&offset| tag_at(offset) == trigger.tags[0]),
            TriggerTemplate::Both(offsets) => offsets.map(tag_at) == trigger.tags,
        }
    }

    fn tag_near(&self, position: usize, offset: isize) -> TagId {
        self.tags[position.wrapping_add_signed(offset)]
    }
}

/// Concatenates sentences with the same padding as a [`PaddedText`].
pub(super) fn padded<T: Clone>(sentences: impl IntoIterator<Item = Vec<T>>, padding: T) -> Vec<T> {
    let mut row = vec![padding.clone(); MAX_OFFSET];
    for sentence in sentences {
        row.extend(sentence);
        row.extend(repeat_n(padding.clone(), MAX_OFFSET));
    }
    row
}
