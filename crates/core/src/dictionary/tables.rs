//! The tables of a dictionary file, and how words and tags are rebuilt from them.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, Zeroable};
use bytes::Bytes;

use super::alphabet::Alphabet;
use super::card::Card;
use super::endings;
use super::grammar::Grammar;
use super::inflectional::InflectionalFeatures;
use super::transducer::{Nodes, Position, Transducer};
use crate::base::Result;
use crate::base::orthography::Orthography;
use crate::base::packed_features::PackedFeatures;
use crate::base::simd::prefetch;
use crate::store::format::sections;
use crate::store::{self, Array, FileKind, Json, Keyed, Reader, Rows, Stored, Strings, stored};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable, Default)]
#[repr(C)]
pub(super) struct Cell {
    /// Indexes into `affixes`, for the form and for its lemma.
    pub form: u32,
    pub lemma: u32,
    /// A row of `tag_lists`.
    pub tags: u32,
}

/// The lengths of a prefix and a suffix, which are stored as one concatenated string.
#[derive(Clone, Copy, Pod, Zeroable, Default)]
#[repr(C)]
pub(super) struct Affix {
    pub prefix_bytes: u16,
    /// The lengths in bytes of the prefix and the suffix in lower case.
    pub lower_prefix: u16,
    pub lower_suffix: u32,
    /// A bit for each letter of the stem that is a capital.
    pub capitals: u32,
}

#[derive(Clone, Copy, Pod, Zeroable, Default)]
#[repr(C)]
pub(super) struct Paradigm {
    pub first_cell: u32,
    /// The affixes of the lemma that the lexicon gave. A cell's own lemma may be another form.
    pub lemma: u32,
    pub lexemes: u32,
}

#[derive(Clone)]
pub(super) struct Tables {
    pub card: Json<Card>,
    pub orthography: Json<Orthography>,
    pub alphabet: Alphabet,
    /// Maps each lower-case form to a value. An even value is a cell's number times 2. An odd value
    /// is a row of `homonyms` times 2, plus 1.
    pub forms: Transducer,
    pub homonyms: Rows<u32>,
    pub cells: Array<Cell>,
    pub paradigms: Array<Paradigm>,
    pub affixes: Array<Affix>,
    pub affix_text: Strings,
    pub tag_lists: Rows<u32>,
    pub tags: Strings,
    /// For each tag, rows of `ud`.
    pub readings: Rows<u32>,
    /// UPOS, a tab, and FEATS.
    pub ud: Strings,
    /// For each tag, how many of its grammemes mark a rare form, or [`NEVER_GENERATED`](super::NEVER_GENERATED).
    pub rarity: Array<u8>,
    pub endings: Keyed<endings::Guess>,
    pub inflectional: Option<Json<InflectionalFeatures>>,
    /// The [`Grammar`] as JSON. It is parsed on first use, because tagging does not need it.
    pub grammar: Option<Array<u8>>,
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
    inflectional: INFLECTIONAL,
    grammar: GRAMMAR,
});

#[derive(Clone)]
pub struct Dictionary {
    bytes: Bytes,
    pub(super) tables: Tables,
    /// For each tag, the features of its readings. They are computed on first use.
    packed: Arc<OnceLock<Vec<OnceLock<Vec<PackedFeatures>>>>>,
    grammar: Arc<OnceLock<Grammar>>,
}

impl Dictionary {
    pub fn open(path: &Path) -> Result<Self> {
        let (bytes, name) = (store::read_file(path)?, path.display().to_string());
        Self::read(&Reader::open(bytes, FileKind::Dictionary, &name)?)
    }

    pub fn read(reader: &Reader) -> Result<Self> {
        Ok(Self {
            bytes: reader.bytes().clone(),
            tables: Tables::load(reader, sections::dictionary::ROOT)?,
            packed: Arc::default(),
            grammar: Arc::default(),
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

    /// The language's rules for inflection. They are empty if the mapping gave none.
    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| {
            let json = self.tables.grammar.as_deref().unwrap_or_default();
            serde_json::from_slice(json).unwrap_or_default()
        })
    }

    pub fn inflectional(&self) -> &InflectionalFeatures {
        static USUAL: InflectionalFeatures = InflectionalFeatures::USUAL;
        self.tables.inflectional.as_deref().unwrap_or(&USUAL)
    }

    /// A text in lower case, by the rules with which this dictionary was built.
    pub fn lowered(&self, text: &str) -> String {
        self.orthography().writing.lowered(text)
    }

    /// The lower-case letters that occur in its forms.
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

    /// The UPOS and FEATS that the mapping gives a tag. There may be several readings, or none.
    pub fn readings(&self, tag: u32) -> impl Iterator<Item = (&str, &str)> {
        self.tables
            .readings
            .get(tag as usize)
            .iter()
            .filter_map(|&ud| {
                // The tab is so close to the start that a plain loop is faster than `split_once`.
                let reading = self.tables.ud.get(ud as usize);
                let tab = reading.bytes().position(|byte| byte == b'\t')?;
                Some((&reading[..tab], &reading[tab + 1..]))
            })
    }

    /// The features of a tag's [`Self::readings`].
    pub fn packed_features(&self, tag: u32) -> &[PackedFeatures] {
        let tags = self
            .packed
            .get_or_init(|| vec![OnceLock::new(); self.tag_count()]);
        let pack = || {
            self.readings(tag)
                .map(|(_, feats)| PackedFeatures::new(feats))
                .collect()
        };
        tags.get(tag as usize)
            .map_or(&[], |own| own.get_or_init(pack))
    }

    pub fn rarity(&self, tag: u32) -> u8 {
        self.tables.rarity.get(tag as usize).copied().unwrap_or(0)
    }

    /// Follows one letter in the transducer, whose nodes are `forms`.
    #[inline(always)]
    pub(super) fn step(&self, forms: Nodes, position: Position, letter: char) -> Option<Position> {
        match self.tables.alphabet.code(letter) {
            Some(code) => forms.step(position, code),
            None => self.step_escaped(forms, position, letter),
        }
    }

    #[cold]
    fn step_escaped(&self, forms: Nodes, position: Position, letter: char) -> Option<Position> {
        let mut buffer = [0; 5];
        let mut bytes = self.tables.alphabet.encode(letter, &mut buffer).iter();
        bytes.try_fold(position, |position, &byte| forms.step(position, byte))
    }

    /// Prefetches the cells that a value of the transducer refers to.
    #[inline]
    pub(super) fn prefetch_cells(&self, value: u64) {
        let number = (value >> 1) as usize;
        if value & 1 == 0 {
            self.tables.cells.get(number).into_iter().for_each(prefetch);
        } else {
            let cells = self.tables.homonyms.get(number).iter();
            cells
                .filter_map(|&cell| self.tables.cells.get(cell as usize))
                .for_each(prefetch);
        }
    }

    #[inline]
    pub(super) fn cell(&self, cell: u32) -> Cell {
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
    pub(super) fn affix(&self, affix: u32) -> Affix {
        self.tables
            .affixes
            .get(affix as usize)
            .copied()
            .unwrap_or_default()
    }

    /// The paradigm that holds a cell, and all its cells.
    pub(super) fn paradigm(&self, cell: u32) -> (Paradigm, Range<u32>) {
        let number = self.paradigm_number(cell);
        let paradigm = self.tables.paradigms.get(number).copied();
        (paradigm.unwrap_or_default(), self.cells_of(number))
    }

    pub fn paradigm_count(&self) -> usize {
        self.tables.paradigms.len()
    }

    /// The number of the paradigm that holds a cell.
    pub fn paradigm_number(&self, cell: u32) -> usize {
        let paradigms = &self.tables.paradigms;
        let next = paradigms.partition_point(|paradigm| paradigm.first_cell <= cell);
        next.saturating_sub(1)
    }

    pub fn cells_of(&self, paradigm: usize) -> Range<u32> {
        let cells = self.tables.cells.len() as u32;
        let start = |number| {
            let paradigm = self.tables.paradigms.get(number);
            paradigm.map_or(cells, |own: &Paradigm| own.first_cell.min(cells))
        };
        start(paradigm)..start(paradigm + 1)
    }

    /// The stem of a lower-case form: the form without the affixes of its cell.
    #[inline]
    pub(super) fn stem<'a>(&self, cell: u32, lower: &'a str) -> &'a str {
        let affix = self.affix(self.cell(cell).form);
        let end = lower.len().saturating_sub(affix.lower_suffix as usize);
        lower
            .get(affix.lower_prefix.into()..end)
            .unwrap_or_default()
    }

    #[inline]
    pub(super) fn push_word(&self, affix: u32, stem: &str, out: &mut String) {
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
                if at < u32::BITS as usize && capitals >> at & 1 == 1 {
                    self.orthography().writing.upper(letter)
                } else {
                    letter
                }
            };
            out.extend(stem.chars().enumerate().map(cased));
        }
        out.push_str(suffix);
    }

    pub(super) fn word(&self, affix: u32, stem: &str) -> String {
        let mut word = String::new();
        self.push_word(affix, stem, &mut word);
        word
    }

    /// The number of a cell's affixes. Two cells of a paradigm have the same number if their forms
    /// are equal.
    pub fn form_affix(&self, cell: u32) -> u32 {
        self.cell(cell).form
    }

    pub fn form(&self, cell: u32, stem: &str) -> String {
        self.word(self.cell(cell).form, stem)
    }

    pub fn lemma(&self, cell: u32, stem: &str) -> String {
        self.word(self.cell(cell).lemma, stem)
    }

    /// The lemma that the source list gave the lexeme, whatever the mapping's `heads` say.
    pub fn listed_lemma(&self, cell: u32, stem: &str) -> String {
        self.word(self.paradigm(cell).0.lemma, stem)
    }

    /// The cells of the same lexeme.
    pub fn siblings(&self, cell: u32) -> Range<u32> {
        self.paradigm(cell).1
    }
}
