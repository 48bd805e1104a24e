//! The ways in which a treebank may tag a dictionary's cell.
//!
//! A tag may always change a cell's lexical features, and may never give an inflectional feature
//! another value. Anything between the two, such as a participle that becomes an adjective and
//! loses its tense, is a *convention*, and is allowed only if the gold annotation shows it.

use flexia_core::base::tag::{EMPTY, Tag, TagId, feature};
use flexia_core::dictionary::{Dictionary, Entries, Entry};
use flexia_core::store::Key;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::text::TrainingText;

/// A convention applies to all words if gold shows it for this many lexemes, and for this share of
/// the lexemes of its word class. Otherwise it applies only to those lexemes.
const MIN_LEXEMES: usize = 2;
const MIN_SHARE: f32 = 0.01;
/// If more of the gold words contradict the dictionary, it is too incomplete or its mapping is too
/// different, and the model is not tied to it.
const MAX_CONTRADICTED_SHARE: f32 = 0.1;

/// How a tag relates to a cell that it does not contradict. A smaller value is closer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Relation {
    /// Identifies the convention that it needs, if it needs one.
    convention: Option<Key>,
    /// Whether the tag has an inflectional feature that the cell lacks.
    adds_feature: bool,
    distance: u32,
    /// Identifies the cell's UPOS and the names of its inflectional features.
    word_class: Key,
}

impl Relation {
    /// Returns `None` if the tag contradicts the reading.
    fn between(dictionary: &Dictionary, (upos, feats): (&str, &str), tag: &Tag) -> Option<Self> {
        let inflectional = dictionary.inflectional();
        if !inflectional.agree((upos, feats), &tag.feats) {
            return None;
        }
        let (mut word_class, mut change) = (Key::of(upos), Key::of(&tag.upos));
        let (mut is_inflected, mut has_other_features) = (false, false);
        let mut adds_feature = false;
        for name in inflectional.names(upos) {
            let (own, given) = (feature(feats, name), feature(&tag.feats, name));
            is_inflected |= own.is_some();
            word_class = own.map_or(word_class, |_| word_class.text(name));
            if own.is_some() != given.is_some() {
                has_other_features = true;
                adds_feature |= own.is_none();
                change = change.text(name).text(own.or(given).unwrap_or_default());
            }
        }
        let is_convention = has_other_features || (is_inflected && upos != tag.upos);
        Some(Self {
            convention: is_convention.then(|| change.number(word_class.0)),
            adds_feature,
            distance: tag.distance(upos, feats),
            word_class,
        })
    }

    pub fn needs_convention(self) -> bool {
        self.convention.is_some()
    }

    fn rank(self) -> (bool, u32) {
        (self.needs_convention(), self.distance)
    }
}

/// Computes the relations between a dictionary's tags and those of one text, each only once.
pub(super) struct Relations<'a> {
    dictionary: &'a Dictionary,
    known: FxHashMap<(u32, TagId), Option<Relation>>,
}

impl<'a> Relations<'a> {
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self {
            dictionary,
            known: FxHashMap::default(),
        }
    }

    /// The closest relation between a tag and the readings of an entry.
    pub fn of_entry(&mut self, entry: &Entry, id: TagId, tag: &Tag) -> Option<Relation> {
        let dictionary = self.dictionary;
        let relations = dictionary.tags(entry.cell).iter().filter_map(|&own| {
            *self.known.entry((own, id)).or_insert_with(|| {
                let readings = dictionary.readings(own);
                let all = readings.filter_map(|own| Relation::between(dictionary, own, tag));
                all.min_by_key(|relation| relation.rank())
            })
        });
        relations.min_by_key(|relation| relation.rank())
    }

    /// The entries that a tag does not contradict and is closest to.
    pub fn closest<'e>(
        &mut self,
        entries: &'e Entries,
        id: TagId,
        tag: &Tag,
    ) -> Vec<(&'e Entry, Relation)> {
        let related = entries.iter();
        let related = related.filter_map(|entry| Some((entry, self.of_entry(entry, id, tag)?)));
        let mut related: Vec<_> = related.collect();
        let best = related.iter().map(|(_, relation)| relation.rank()).min();
        related.retain(|(_, relation)| Some(relation.rank()) == best);
        // If the word has cells of the tag's own part of speech, and the tag contradicts them, then
        // that is an error and no convention about its other cells.
        let has_upos = |entry: &Entry| self.dictionary.has_upos(entry.cell, &tag.upos);
        if entries.iter().any(has_upos) {
            related.retain(|(entry, relation)| !relation.adds_feature || has_upos(entry));
        }
        related
    }
}

/// The conventions that the gold annotation shows.
#[derive(Default)]
pub(crate) struct Conventions {
    general: FxHashSet<Key>,
    /// Each convention with the key of a headword that follows it.
    of_lexemes: FxHashSet<(Key, Key)>,
}

impl Conventions {
    /// Returns `None` if the dictionary cannot serve as an authority on this treebank.
    pub(super) fn learn(text: &TrainingText, dictionary: &Dictionary) -> Option<Self> {
        let (mut relations, mut entries) = (Relations::new(dictionary), Entries::default());
        let mut lexemes = FxHashMap::<Key, FxHashSet<Key>>::default();
        let mut witnesses = FxHashMap::<(Key, Key), FxHashSet<Key>>::default();
        let (mut listed, mut contradicted) = (0, 0);
        for ((lower, id), count) in text.gold_counts(|token| token.tag) {
            let tag = &text.tags[id.index()];
            dictionary.look_up(&lower, &mut entries);
            if entries.found_by().is_none() {
                continue;
            }
            listed += count;
            let Some(&(entry, relation)) = relations.closest(&entries, id, tag).first() else {
                contradicted += if tag.is_outside_paradigms() { 0 } else { count };
                continue;
            };
            let lexeme = Key::of(entries.lemma(entry));
            lexemes
                .entry(relation.word_class)
                .or_default()
                .insert(lexeme);
            if let Some(convention) = relation.convention {
                let own = witnesses.entry((convention, relation.word_class));
                own.or_default().insert(lexeme);
            }
        }
        let mut conventions = Self::default();
        for ((convention, word_class), own) in witnesses {
            let share = own.len() as f32 / lexemes[&word_class].len() as f32;
            if own.len() >= MIN_LEXEMES && share >= MIN_SHARE {
                conventions.general.insert(convention);
            }
            let pairs = own.into_iter().map(|lexeme| (convention, lexeme));
            conventions.of_lexemes.extend(pairs);
        }
        let has_upos = text.tags.iter().any(|tag| tag.upos != EMPTY);
        let is_reliable = contradicted as f32 <= MAX_CONTRADICTED_SHARE * listed as f32;
        (has_upos && listed > 0 && is_reliable).then_some(conventions)
    }

    /// Whether any word with this reading in the dictionary may have the tag.
    pub fn allow(&self, dictionary: &Dictionary, reading: (&str, &str), tag: &Tag) -> bool {
        Relation::between(dictionary, reading, tag).is_some_and(|relation| {
            let convention = relation.convention;
            convention.is_none_or(|own| self.general.contains(&own))
        })
    }

    /// Whether the lexeme with this headword may have the relation to a tag.
    pub(super) fn allow_for(&self, headword: &str, relation: Relation) -> bool {
        relation.convention.is_none_or(|own| {
            self.general.contains(&own) || self.of_lexemes.contains(&(own, Key::of(headword)))
        })
    }
}
