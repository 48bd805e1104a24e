//! The finite-state dictionary: from a form to its lexemes and tags, and back.
//!
//! A lexeme is a stem and a paradigm. A paradigm is a run of cells, each of which holds the affixes of one form, the
//! affixes of its lemma, and its tags. The transducer maps a lower-case form to a cell. Stems and lemmas are not
//! stored: they are what is left of the form.

mod alphabet;
mod build;
mod endings;
mod list;
mod lookup;
mod mapping;
mod paradigm;
pub(crate) mod positional;
mod transducer;

use std::ops::Range;
use std::path::Path;

pub(crate) use build::Builder;
use bytemuck::{Pod, Zeroable};
use bytes::Bytes;
pub(crate) use list::read_list;
pub(crate) use lookup::{Entries, Entry, Match};
pub(crate) use mapping::{Mapping, grammemes};
use serde::{Deserialize, Serialize};

use self::alphabet::Alphabet;
use self::transducer::Transducer;
use crate::base::Result;
use crate::base::orthography::{Orthography, upper};
use crate::store::format::sections;
use crate::store::{self, Array, FileKind, Json, Keyed, Reader, Rows, Stored, Strings, stored};

/// The rarity of a form that is recognized but never produced.
pub(crate) const WRONG: u8 = u8::MAX;

/// Where a dictionary comes from.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct About {
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "source")]
    pub source: String,
    #[serde(rename = "credit")]
    pub credit: String,
    #[serde(rename = "license")]
    pub license: String,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Card {
    #[serde(rename = "about")]
    pub about: About,
    #[serde(rename = "entries")]
    pub entries: u64,
    #[serde(rename = "forms")]
    pub forms: u64,
    #[serde(rename = "lemmas")]
    pub lemmas: u64,
    #[serde(rename = "paradigms")]
    pub paradigms: u64,
    #[serde(rename = "tags")]
    pub tags: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable, Default)]
#[repr(C)]
struct Cell {
    /// Numbers of affixes.
    form: u32,
    lemma: u32,
    /// A row of `tag_lists`.
    tags: u32,
}

/// The measures of a prefix and a suffix, whose text is stored end to end.
#[derive(Clone, Copy, Pod, Zeroable, Default)]
#[repr(C)]
struct Affix {
    prefix_bytes: u16,
    /// The bytes of each in lower case.
    lower_prefix: u16,
    lower_suffix: u32,
    /// A bit for each letter of the stem that is a capital.
    capitals: u32,
}

#[derive(Clone, Copy, Pod, Zeroable, Default)]
#[repr(C)]
struct Paradigm {
    first_cell: u32,
    /// The affixes of the lemma that the lexicon gave. A cell's own lemma may be another form.
    lemma: u32,
    lexemes: u32,
}

#[derive(Clone)]
struct Tables {
    card: Json<Card>,
    orthography: Json<Orthography>,
    alphabet: Alphabet,
    /// An even value is twice a cell's number; an odd one is twice a row of `homonyms`, plus one.
    forms: Transducer,
    homonyms: Rows<u32>,
    cells: Array<Cell>,
    paradigms: Array<Paradigm>,
    affixes: Array<Affix>,
    affix_text: Strings,
    tag_lists: Rows<u32>,
    tags: Strings,
    /// For each tag, rows of `ud`.
    readings: Rows<u32>,
    /// UPOS, a tab, and FEATS.
    ud: Strings,
    /// For each tag, how many of its grammemes mark a rare form, or [`WRONG`].
    rarity: Array<u8>,
    endings: Keyed<endings::Guess>,
}
stored!(Tables as dictionary {
    card: CARD,
    orthography: ORTHOGRAPHY,
    alphabet: ALPHABET,
    forms: FORMS,
    homonyms: HOMONYMS,
    cells: CELLS,
    paradigms: PARADIGMS,
    affixes: AFFIXES,
    affix_text: AFFIX_TEXT,
    tag_lists: TAG_LISTS,
    tags: TAGS,
    readings: READINGS,
    ud: UD,
    rarity: RARITY,
    endings: ENDINGS,
});

#[derive(Clone)]
pub(crate) struct Dictionary {
    bytes: Bytes,
    tables: Tables,
}

impl Dictionary {
    pub fn open(path: &Path) -> Result<Self> {
        Self::read(&Reader::open(
            store::read_file(path)?,
            FileKind::Dictionary,
            &path.display().to_string(),
        )?)
    }

    pub fn read(reader: &Reader) -> Result<Self> {
        Ok(Self {
            bytes: reader.bytes().clone(),
            tables: Tables::load(reader, sections::dictionary::ROOT)?,
        })
    }

    /// The dictionary's file.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    pub fn card(&self) -> &Card {
        &self.tables.card
    }

    pub fn orthography(&self) -> &Orthography {
        &self.tables.orthography
    }

    /// The small letters of its forms.
    pub fn letters(&self) -> String {
        self.tables.alphabet.letters().collect()
    }

    pub fn tag_count(&self) -> usize {
        self.tables.tags.len()
    }

    /// A tag as the lexicon spelled it.
    pub fn tag(&self, tag: u32) -> &str {
        self.tables.tags.get(tag as usize)
    }

    pub fn is_mapped(&self) -> bool {
        self.tables.ud.len() > 0
    }

    /// UPOS and FEATS of a tag by the mapping: perhaps several, perhaps none.
    pub fn readings(&self, tag: u32) -> impl Iterator<Item = (&str, &str)> {
        self.tables
            .readings
            .get(tag as usize)
            .iter()
            .filter_map(|&ud| self.tables.ud.get(ud as usize).split_once('\t'))
    }

    pub fn rarity(&self, tag: u32) -> u8 {
        self.tables.rarity.get(tag as usize).copied().unwrap_or(0)
    }

    #[inline]
    fn cell(&self, cell: u32) -> Cell {
        self.tables
            .cells
            .get(cell as usize)
            .copied()
            .unwrap_or_default()
    }

    #[inline]
    pub fn tags(&self, cell: u32) -> &[u32] {
        self.tables.tag_lists.get(self.cell(cell).tags as usize)
    }

    #[inline]
    fn affix(&self, affix: u32) -> Affix {
        self.tables
            .affixes
            .get(affix as usize)
            .copied()
            .unwrap_or_default()
    }

    /// The paradigm that holds a cell, and all its cells.
    fn paradigm(&self, cell: u32) -> (Paradigm, Range<u32>) {
        let (paradigms, cells) = (&self.tables.paradigms, self.tables.cells.len() as u32);
        let next = paradigms.partition_point(|paradigm| paradigm.first_cell <= cell);
        let paradigm = paradigms
            .get(next.wrapping_sub(1))
            .copied()
            .unwrap_or_default();
        (
            paradigm,
            paradigm.first_cell
                ..paradigms
                    .get(next)
                    .map_or(cells, |next| next.first_cell.min(cells)),
        )
    }

    /// What is left of a lower-case form without the affixes of its cell.
    #[inline]
    fn stem<'a>(&self, cell: u32, lower: &'a str) -> &'a str {
        let affix = self.affix(self.cell(cell).form);
        lower
            .get(affix.lower_prefix.into()..lower.len().saturating_sub(affix.lower_suffix as usize))
            .unwrap_or_default()
    }

    #[inline]
    fn push_word(&self, affix: u32, stem: &str, out: &mut String) {
        let Affix {
            prefix_bytes,
            capitals,
            ..
        } = self.affix(affix);
        let text = self.tables.affix_text.get(affix as usize);
        let (prefix, suffix) = text
            .split_at_checked(prefix_bytes.into())
            .unwrap_or_default();
        if !prefix.is_empty() {
            out.push_str(prefix);
        }
        if capitals == 0 {
            out.push_str(stem);
        } else {
            let cased = |(at, letter)| {
                if at < 32 && capitals >> at & 1 == 1 {
                    upper(letter)
                } else {
                    letter
                }
            };
            out.extend(stem.chars().enumerate().map(cased));
        }
        out.push_str(suffix);
    }

    fn word(&self, affix: u32, stem: &str) -> String {
        let mut word = String::new();
        self.push_word(affix, stem, &mut word);
        word
    }

    pub fn form(&self, cell: u32, stem: &str) -> String {
        self.word(self.cell(cell).form, stem)
    }

    pub fn lemma(&self, cell: u32, stem: &str) -> String {
        self.word(self.cell(cell).lemma, stem)
    }

    /// The cells of the same lexeme.
    pub fn siblings(&self, cell: u32) -> Range<u32> {
        self.paradigm(cell).1
    }

    /// Whether a lower-case form belongs to the lexeme of one of the `entries`. `found` is memory to reuse.
    pub fn share_lexeme(&self, entries: &Entries, form: &str, found: &mut Entries) -> bool {
        self.look_up(form, found);
        found.iter().any(|other| {
            entries.iter().any(|own| {
                entries.stem(own) == found.stem(other)
                    && self.siblings(own.cell).contains(&other.cell)
            })
        })
    }

    /// Whether the lexicon had exactly this line.
    pub fn holds(&self, form: &str, lemma: &str, tag: &str, entries: &mut Entries) -> bool {
        self.look_up(&crate::base::orthography::lowered(form), entries);
        entries.iter().any(|entry| {
            let stem = entries.stem(entry);
            self.tags(entry.cell)
                .iter()
                .any(|&own| self.tag(own) == tag)
                && self.form(entry.cell, stem) == form
                && self.word(self.paradigm(entry.cell).0.lemma, stem) == lemma
        })
    }
}
