//! The tags of paradigm slots, prepared for inflection, and the grammar's own paradigms.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::bundle::{Atom, Concord, FeatureBundle, WrittenBundle, ud};
use super::rules::{Declension, GrammarRules};
use crate::base::tag::{EMPTY, Tag, features, join_features};

/// What each later gender in a row such as `Gender=Fem,Masc` adds to the declension's cost.
const LATER_GENDER_COST: f32 = 1.0;

/// A stem has at least this many letters. So has the part before a suffix of two or three letters,
/// so that a short foreign name is not taken for one with that suffix.
const MIN_STEM_LETTERS: usize = 2;
const NO_LETTER: char = '\0';

#[derive(Clone, Debug)]
pub struct SlotTag {
    /// The tag as it is shown.
    pub tag: Tag,
    pub bundle: FeatureBundle,
    pub agreement: Concord,
    /// The request for the [variant](super::rules::FormVariant) that this is, if any.
    pub variant: Atom,
    /// Forms with a higher value are produced later.
    pub rarity: u8,
}

impl SlotTag {
    pub fn new(tag: Tag) -> Self {
        let bundle = FeatureBundle::new(Some(&tag.upos), features(&tag.feats));
        Self {
            agreement: Concord::of(&bundle),
            bundle,
            tag,
            variant: Atom::NONE,
            rarity: 0,
        }
    }

    fn joined<'a>(upos: &str, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        Self::new(Tag::new(upos, EMPTY, &join_features(pairs)))
    }

    /// The `grammemes` are those of the tag in the dictionary's own tagset, of which this is one reading.
    pub(super) fn of_dictionary(
        rules: &GrammarRules,
        grammemes: &[&str],
        (upos, feats): (&str, &str),
        rarity: u8,
    ) -> Self {
        let stated = grammemes
            .iter()
            .filter_map(|&grammeme| rules.features.get(grammeme));
        let restored = stated.flat_map(|own| own.pattern.features());
        let mut slot = Self::joined(upos, restored.chain(features(feats)));
        // The forms of an abbreviation cannot be told apart without the restored features.
        if !slot.tag.is_abbreviation() {
            slot.tag = Tag::new(upos, EMPTY, feats);
        }
        slot.rarity = rarity;
        for variant in &rules.variants {
            if grammemes.contains(&variant.grammeme.as_str()) {
                slot.variant = Atom::of(&variant.request);
                slot.rarity = rarity.max(u8::from(!variant.default));
            }
        }
        slot
    }

    pub fn upos(&self) -> Atom {
        self.bundle.upos
    }

    pub fn is_noun(&self) -> bool {
        [ud::NOUN, ud::PROPN].contains(&self.upos())
    }

    /// Whether it is an adjective, determiner or participle that agrees with a noun.
    pub fn is_modifier(&self) -> bool {
        let is_adjectival = [ud::ADJ, ud::DET].contains(&self.upos())
            || self.bundle.get(ud::VERB_FORM) == ud::PARTICIPLE;
        is_adjectival
            && self.agreement.number.or(self.agreement.case).is_some()
            && self.bundle.get(ud::VARIANT).allows(ud::LONG)
    }
}

#[derive(Clone, Debug)]
pub struct DeclensionSlot {
    pub ending: String,
    pub tag: SlotTag,
    pub cost: f32,
    /// The ending of the first column in this slot's row.
    pub lemma_ending: String,
}

/// A [`Declension`] with its rows expanded.
#[derive(Clone, Debug)]
pub struct DeclensionTable {
    /// Slots with the same ending are adjacent.
    pub slots: Vec<DeclensionSlot>,
}

impl DeclensionTable {
    fn new(declension: &Declension, columns: &[WrittenBundle]) -> Self {
        let upos = declension.tag.pattern.upos.as_deref().unwrap_or("NOUN");
        let mut slots = Vec::new();
        for (row, endings) in &declension.rows {
            let endings = endings.replace('-', "");
            let lemma_ending = endings.split([' ', '/']).next().unwrap_or_default();
            let genders = row.pattern.features().find(|pair| pair.0 == "Gender");
            let genders = genders.map_or("", |pair| pair.1).split(',');
            for (gender, later) in genders.zip(0_u8..) {
                for (column, choices) in columns.iter().zip(endings.split(' ')) {
                    let stated = [&declension.tag, row, column].map(|own| own.pattern.features());
                    let gender = Some(("Gender", gender)).filter(|_| !gender.is_empty());
                    let tag = SlotTag::joined(upos, stated.into_iter().flatten().chain(gender));
                    for (ending, rarity) in choices.split('/').zip(0..) {
                        let tag = tag.clone();
                        slots.push(DeclensionSlot {
                            ending: ending.into(),
                            tag: SlotTag { rarity, ..tag },
                            cost: declension.cost + LATER_GENDER_COST * f32::from(later),
                            lemma_ending: lemma_ending.into(),
                        });
                    }
                }
            }
        }
        slots.sort_by(|a, b| a.ending.cmp(&b.ending));
        Self { slots }
    }
}

/// A way for a word to end that puts it in some slots of a declension.
#[derive(Clone, Debug)]
struct WordEnd {
    /// The end of the stem, and the ending.
    letters: String,
    /// How many letters must come before them.
    min_start: usize,
    table: usize,
    slots: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct SlotTables {
    /// The readings of each dictionary tag, which are prepared on first use.
    pub(super) of_dictionary_tag: Vec<OnceLock<Vec<SlotTag>>>,
    declensions: Vec<DeclensionTable>,
    /// Indexed by [`last_letters`].
    word_ends: FxHashMap<[char; 2], Vec<WordEnd>>,
    /// The tag of each of [`GrammarRules::forms`].
    pub added_forms: Vec<SlotTag>,
    /// The tag of a word about which nothing is known.
    pub opaque: SlotTag,
}

impl SlotTables {
    pub(super) fn new(rules: &GrammarRules, tag_count: usize) -> Self {
        let declension = |own| DeclensionTable::new(own, &rules.columns);
        let declensions = Vec::from_iter(rules.declensions.iter().map(declension));
        let added = |(_, _, tag): &(String, String, WrittenBundle)| {
            let upos = tag.pattern.upos.as_deref().unwrap_or("X");
            SlotTag::joined(upos, tag.pattern.features())
        };
        Self {
            of_dictionary_tag: vec![OnceLock::new(); tag_count],
            word_ends: word_ends(&rules.declensions, &declensions),
            declensions,
            added_forms: rules.forms.iter().map(added).collect(),
            opaque: SlotTag::joined("X", []),
        }
    }

    /// The slots of the declensions that a lower-case word may be in, each time with its stem.
    pub fn declensions_of<'w>(
        &self,
        word: &'w str,
    ) -> Vec<(&DeclensionTable, &[DeclensionSlot], &'w str)> {
        let [last, before] = last_letters(word);
        let keys = [[last, before], [last, NO_LETTER], [NO_LETTER; 2]];
        let ends = keys
            .iter()
            .filter_map(|key| self.word_ends.get(key))
            .flatten();
        let fits = |end: &&WordEnd| {
            word.strip_suffix(&end.letters)
                .is_some_and(|start| start.chars().take(end.min_start).count() == end.min_start)
        };
        let mut ends = Vec::from_iter(ends.filter(fits));
        ends.sort_by_key(|end| (end.table, end.slots.start));
        ends.dedup_by_key(|end| (end.table, end.slots.start));
        let found = ends.into_iter().map(|end| {
            let table = &self.declensions[end.table];
            let slots = &table.slots[end.slots.clone()];
            (table, slots, &word[..word.len() - slots[0].ending.len()])
        });
        found.collect()
    }
}

/// The last letter of a word, and the one before it.
fn last_letters(word: &str) -> [char; 2] {
    let mut letters = word.chars().rev();
    [(); 2].map(|()| letters.next().unwrap_or(NO_LETTER))
}

fn word_ends(
    declensions: &[Declension],
    tables: &[DeclensionTable],
) -> FxHashMap<[char; 2], Vec<WordEnd>> {
    let mut ends = FxHashMap::<_, Vec<_>>::default();
    for (table, (declension, own)) in declensions.iter().zip(tables).enumerate() {
        let (mut start, any_stem) = (0, declension.after.trim().is_empty().then_some(""));
        for slots in own.slots.chunk_by(|a, b| a.ending == b.ending) {
            for after in declension.after.split_whitespace().chain(any_stem) {
                let min_start = match after.chars().count() {
                    2..=3 if !after.ends_with('-') => MIN_STEM_LETTERS,
                    letters => MIN_STEM_LETTERS.saturating_sub(letters),
                };
                let letters = [after, &slots[0].ending].concat();
                ends.entry(last_letters(&letters))
                    .or_default()
                    .push(WordEnd {
                        letters,
                        min_start,
                        table,
                        slots: start..start + slots.len(),
                    });
            }
            start += slots.len();
        }
    }
    ends
}
