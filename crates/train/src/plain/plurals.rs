//! Finds pluralia tantum: nouns that have a singular in the dictionary but are used only in the
//! plural.

use flexia_core::base::orthography::Capitals;
use flexia_core::base::tag::feature;
use flexia_core::dictionary::Dictionary;
use flexia_core::lexicon::word_key;
use flexia_core::store::Key;
use rustc_hash::{FxHashMap, FxHashSet};

// Looser limits would include nouns for things that merely tend to come in pairs. Both limits were
// set by inspecting the results on Russian text.
/// The minimum count of the noun in the text.
const MIN_COUNT: f32 = 150.0;
/// The maximum share of the noun's occurrences that are unambiguously singular.
const MAX_SINGULAR_SHARE: f32 = 0.012;

/// The count of each lower-case word in plain text.
pub(super) type WordCounts = FxHashMap<Key, u32>;

/// Returns the key of each such noun's bare lemma, with its plural form. `lexemes` yields stems and
/// paradigms with their counts. Lemmas in `gold`, which the treebank uses, are never replaced.
pub(super) fn pluralia_tantum<'a>(
    dictionary: &Dictionary,
    lexemes: impl Iterator<Item = (&'a (String, usize), f32)>,
    words: &WordCounts,
    gold: &FxHashSet<Key>,
) -> Vec<(Key, String)> {
    let bare = |word: &str| {
        dictionary
            .orthography()
            .without_marks(&dictionary.lowered(word))
    };
    let mut nouns = Vec::new();
    for ((stem, paradigm), count) in lexemes.filter(|&(_, count)| count >= MIN_COUNT) {
        let cells = || dictionary.cells_of(*paradigm);
        let Some(cell) = cells().find(|&cell| is_plural_lemma(dictionary, cell)) else {
            continue;
        };
        let (lemma, plural) = (dictionary.lemma(cell, stem), dictionary.form(cell, stem));
        let key = word_key(&bare(&lemma));
        if lemma == plural || Capitals::of(&lemma) != Capitals::None || gold.contains(&key) {
            continue;
        }
        let forms = |is_plural: bool| -> FxHashSet<Key> {
            let is_of_number = |&cell: &u32| is_plural == has_plural(dictionary, cell);
            let forms = cells()
                .filter(is_of_number)
                .map(|cell| dictionary.form(cell, stem));
            forms.map(|form| word_key(&bare(&form))).collect()
        };
        let (singulars, plurals) = (forms(false), forms(true));
        let singular: u32 = singulars
            .difference(&plurals)
            .filter_map(|form| words.get(form))
            .sum();
        if !singulars.is_subset(&plurals) && singular as f32 <= MAX_SINGULAR_SHARE * count {
            nouns.push((key, bare(&plural)));
        }
    }
    nouns
}

fn noun_features(dictionary: &Dictionary, cell: u32) -> impl Iterator<Item = &str> {
    let readings = dictionary
        .tags(cell)
        .iter()
        .flat_map(|&tag| dictionary.readings(tag));
    readings
        .filter(|&(upos, _)| upos == "NOUN")
        .map(|(_, feats)| feats)
}

fn has_plural(dictionary: &Dictionary, cell: u32) -> bool {
    noun_features(dictionary, cell).any(|feats| feature(feats, "Number") == Some("Plur"))
}

/// Whether a cell has the form by which a dictionary would list a plural noun.
fn is_plural_lemma(dictionary: &Dictionary, cell: u32) -> bool {
    let is_plain = |feats| {
        feature(feats, "Number") == Some("Plur")
            && feature(feats, "Case").is_none_or(|case| case == "Nom")
            && feature(feats, "Definite") != Some("Def")
    };
    let is_common = dictionary
        .tags(cell)
        .iter()
        .any(|&tag| dictionary.rarity(tag) == 0);
    is_common && noun_features(dictionary, cell).any(is_plain)
}
