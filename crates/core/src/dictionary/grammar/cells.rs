//! The cells of the dictionary's paradigms, as inflection sees them.

use super::slots::{SlotTables, SlotTag};
use crate::dictionary::{Dictionary, grammemes};

impl Dictionary {
    pub(crate) fn slot_tables(&self) -> &SlotTables {
        let grammar = self.grammar();
        let build = || SlotTables::new(&grammar.rules, self.tag_count());
        grammar.tables.get_or_init(build)
    }

    /// Every reading of every tag of a cell. `tables` are [`Self::slot_tables`].
    pub(crate) fn slot_tags<'a>(
        &'a self,
        tables: &'a SlotTables,
        cell: u32,
    ) -> impl Iterator<Item = &'a SlotTag> {
        self.tags(cell).iter().flat_map(move |&tag| {
            let build = || {
                let rules = &self.grammar().rules;
                let grammemes = Vec::from_iter(grammemes(self.tag(tag)));
                let slot = |ud| SlotTag::of_dictionary(rules, &grammemes, ud, self.rarity(tag));
                self.readings(tag).map(slot).collect()
            };
            let cached = tables.of_dictionary_tag.get(tag as usize);
            cached.map_or(&[][..], |own| own.get_or_init(build))
        })
    }

    /// Whether two cells of a paradigm have the same lemma.
    pub(crate) fn share_lemma(&self, cell: u32, other: u32) -> bool {
        self.cell(cell).lemma == self.cell(other).lemma
    }
}
