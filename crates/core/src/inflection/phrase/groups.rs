//! The analysis of a phrase: which words inflect together.

use crate::dictionary::grammar::bundle::Concord;
use crate::inflection::count::Count;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MemberRole {
    Head,
    /// A later part of a person's name.
    NamePart,
    Modifier,
    /// A modifier before a numeral, which the numeral does not govern.
    OuterModifier,
    Numeral,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GroupMember {
    pub word: usize,
    /// An index into the word's readings.
    pub reading: usize,
    pub role: MemberRole,
}

/// A head and the words that agree with it.
#[derive(Clone, Debug, Default)]
pub(in crate::inflection) struct NounGroup {
    /// The case is that of the whole group, even if a numeral puts the head in another.
    pub(super) agreement: Concord,
    /// In the order of the phrase.
    pub(super) members: Vec<GroupMember>,
    /// The number that is written in the group.
    pub(super) count: Option<Count>,
    /// Whether it only takes its case from the group before it.
    pub(super) is_apposition: bool,
}

impl NounGroup {
    pub(super) fn add(&mut self, word: usize, reading: usize, role: MemberRole) {
        self.members.push(GroupMember {
            word,
            reading,
            role,
        });
    }
}

/// The groups of a phrase, or of its end, with their cost.
#[derive(Clone, Debug, Default)]
pub(super) struct Grouping {
    pub cost: f32,
    pub groups: Vec<NounGroup>,
}

impl Grouping {
    /// Puts a group before these.
    pub fn after(mut self, group: NounGroup, cost: f32) -> Self {
        self.groups.insert(0, group);
        self.cost += cost;
        self
    }

    pub fn cheaper(self, other: Option<Self>) -> Self {
        other.filter(|other| other.cost < self.cost).unwrap_or(self)
    }
}
