//! What the training corpus showed about words and lemmas.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::Edits;
use crate::base::orthography::{Orthography, TokenKind, WritingSystem};
use crate::base::tag::TagId;
use crate::store::{Array, Index, Json, Key, Keyed, Rows, Strings, stored};

/// A tag and a lemma that came together.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Attestation {
    pub tag: TagId,
    /// A row of [`CorpusCounts::spellings`], empty if the corpus gave no lemma; or [`Self::BARE`].
    pub lemma: u32,
    pub count: u32,
}

impl Attestation {
    /// Among a lemma's spellings, the bare one. Among a word's lemmas, the one lemma that the
    /// dictionary gives it, bare. These are most of all lemmas, and need neither a string nor a
    /// fetch from memory.
    pub const BARE: u32 = u32::MAX;
    /// The row of the empty spelling.
    pub const NO_LEMMA: u32 = 0;
}

/// The probability of a treebank's tag, given a dictionary's.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MappedTag {
    pub tag: TagId,
    pub probability: f32,
}

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct CorpusSummary {
    /// Words in the corpus, and how many of them occur once.
    #[serde(rename = "words")]
    pub words: u64,
    #[serde(rename = "singletons")]
    pub singletons: u64,
    /// By the number of a [`TokenKind`], the commonest mark of that kind, which stands in for
    /// unseen ones.
    #[serde(rename = "stand_ins")]
    pub stand_ins: Vec<(u8, String)>,
    /// The tag of emoji, if the corpus had none.
    #[serde(rename = "emoji")]
    pub emoji: Option<u32>,
    /// Notes that the treebank appends to lemmas, each with the UPOS that takes it.
    #[serde(rename = "markers")]
    pub markers: Vec<(String, String)>,
    /// Whether an unknown word may be looked up by a standard spelling. Files of version 1 lack it.
    #[serde(rename = "respells", default)]
    pub respells: bool,
    /// Added in format version 3.
    #[serde(
        rename = "writing",
        default,
        skip_serializing_if = "WritingSystem::is_default"
    )]
    pub writing: WritingSystem,
}

#[derive(Clone)]
pub struct CorpusCounts {
    pub summary: Json<CorpusSummary>,
    /// By [`word_key`], the commonest first.
    pub words: Keyed<Attestation>,
    /// By the key of a bare lemma: each spelling, with its commonest tag of each UPOS.
    pub lemmas: Keyed<Attestation>,
    pub spellings: Strings,
    /// By the key of a stem that the dictionary lacks, the commonest tag of its forms.
    pub stems: Index,
    pub tag_counts: Array<u32>,
    /// By dictionary tag, the likeliest first.
    pub tag_map: Rows<MappedTag>,
    pub edits: Edits,
}
stored!(CorpusCounts as corpus_counts {
    summary: SUMMARY,
    words: WORDS,
    lemmas: LEMMAS,
    spellings: SPELLINGS,
    stems: STEMS,
    tag_counts: TAG_COUNTS,
    tag_map: TAG_MAP,
    edits: EDITS,
});

/// The key of a lower-case word, the same for every kind of apostrophe.
#[inline]
pub fn word_key(lower: &str) -> Key {
    if !crate::base::orthography::is_small_cyrillic(lower) && lower.contains(['ʼ', '’']) {
        return Key::of(&lower.replace(['ʼ', '’'], "'"));
    }
    Key::of(lower)
}

impl CorpusSummary {
    pub fn stand_in(&self, kind: TokenKind) -> Option<&str> {
        let kinds: &[TokenKind] = match kind {
            TokenKind::OpeningQuote => &[kind, TokenKind::ClosingQuote, TokenKind::Punctuation],
            TokenKind::ClosingQuote => &[kind, TokenKind::OpeningQuote, TokenKind::Punctuation],
            TokenKind::Dash | TokenKind::Punctuation => &[kind, TokenKind::Punctuation],
            TokenKind::Emoji => &[kind],
            TokenKind::Word | TokenKind::Number | TokenKind::Symbol => &[],
        };
        kinds
            .iter()
            .find_map(|&kind| self.stand_ins.iter().find(|own| own.0 == kind as u8))
            .map(|own| own.1.as_str())
    }

    /// A lemma without its marker.
    #[inline]
    pub fn plain<'a>(&self, lemma: &'a str) -> &'a str {
        let mut plain = self
            .markers
            .iter()
            .filter_map(|marker| lemma.strip_suffix(&marker.0));
        plain.find(|plain| !plain.is_empty()).unwrap_or(lemma)
    }

    /// Appends a lemma without what a treebank may spell in its own way: marker, capitals and
    /// marked letters.
    pub fn push_bare(&self, lemma: &str, orthography: &Orthography, out: &mut String) {
        if orthography.is_bare(lemma) {
            return out.push_str(lemma);
        }
        let letters = orthography.writing.lower_chars(self.plain(lemma));
        out.extend(letters.map(|letter| orthography.unmarked(letter)));
    }

    pub fn bare(&self, lemma: &str, orthography: &Orthography) -> String {
        let mut bare = String::new();
        self.push_bare(lemma, orthography, &mut bare);
        bare
    }
}

impl CorpusCounts {
    #[inline]
    pub fn tag_count(&self, tag: TagId) -> u32 {
        self.tag_counts.get(tag.index()).copied().unwrap_or(0)
    }

    /// The treebank's tags that a dictionary's tag goes with, the likeliest first.
    #[inline]
    pub fn mapped_tags(&self, dictionary_tag: u32) -> &[MappedTag] {
        self.tag_map.get(dictionary_tag as usize)
    }

    pub fn mapped_probability(&self, dictionary_tag: u32, tag: TagId) -> f32 {
        let mut row = self.mapped_tags(dictionary_tag).iter();
        row.find(|mapped| mapped.tag == tag)
            .map_or(0.0, |mapped| mapped.probability)
    }
}
