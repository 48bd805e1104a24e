//! What the training corpus showed about words and lemmas.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::{Edits, PlainLemmas};
use crate::base::orthography::{Orthography, TokenKind, WritingSystem};
use crate::base::tag::TagId;
use crate::store::{Array, Index, Json, Key, Keyed, Rows, Strings, stored};

/// A tag and a lemma that occurred together in the corpus, with their count.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Attestation {
    pub tag: TagId,
    /// A row of [`CorpusCounts::spellings`], empty if the corpus gave no lemma; or [`Self::BARE`].
    pub lemma: u32,
    pub count: u32,
}

impl Attestation {
    /// A special value that needs no stored string. Among a lemma's spellings it means the bare
    /// spelling. Among a word's lemmas it means the bare form of the word's only dictionary lemma.
    /// Most lemmas are of these kinds, which saves space and a cache miss.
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
    /// The number of each [`TokenKind`] with the most frequent mark of that kind, which is the
    /// placeholder for unseen marks.
    #[serde(rename = "stand_ins")]
    pub stand_ins: Vec<(u8, String)>,
    /// The tag of emoji, if the corpus had none.
    #[serde(rename = "emoji")]
    pub emoji: Option<u32>,
    /// Markers: suffixes such as `-(се)` that the treebank appends to lemmas, each with the UPOS
    /// that takes it.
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
    /// Whether the model is tied to its dictionary: the tag map and the counts give a dictionary
    /// word only the readings of its cells. Added in format version 3, like the next field.
    #[serde(rename = "tied", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_tied: bool,
    /// Whether the language is written in another script, so that a word in ASCII is foreign.
    #[serde(
        rename = "foreign_ascii",
        default,
        skip_serializing_if = "std::ops::Not::not"
    )]
    pub is_ascii_foreign: bool,
}

#[derive(Clone)]
pub struct CorpusCounts {
    pub summary: Json<CorpusSummary>,
    /// Indexed by [`word_key`]. The most frequent attestation comes first.
    pub words: Keyed<Attestation>,
    /// Indexed by the key of a bare lemma. A row has each spelling, with its most frequent tag for
    /// each UPOS.
    pub lemmas: Keyed<Attestation>,
    pub spellings: Strings,
    /// Maps the key of a stem that is not in the dictionary to the most frequent tag of its forms.
    pub stems: Index,
    pub tag_counts: Array<u32>,
    /// Indexed by dictionary tag. The most likely treebank tag comes first.
    pub tag_map: Rows<MappedTag>,
    pub edits: Edits,
    pub plain_lemmas: Option<PlainLemmas>,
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
    plain_lemmas: PLAIN_LEMMAS,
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

    /// Appends the bare lemma: the lemma without its marker, capitals and marked letters, all of
    /// which vary between treebanks.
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

    /// The treebank tags that a dictionary tag maps to. The most likely comes first.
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
