//! Tests of whether a predicted word matches a gold word.

use flexia_core::base::sentence::Word;
use flexia_core::base::tag::{EMPTY, features};

/// A test whose arguments are the gold word and the predicted word, in that order.
pub(super) type Agreement = fn(&Word, &Word) -> bool;

/// The features that count towards UFeats. This is the official scorer's list, which omits features
/// that UD added later, such as Typo.
const UNIVERSAL_FEATURES: [&str; 21] = [
    "PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender", "Animacy", "Number",
    "Case", "Definite", "Degree", "VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident",
    "Polarity", "Person", "Polite",
];

pub(super) fn same_upos(gold: &Word, predicted: &Word) -> bool {
    gold.upos == predicted.upos
}

pub(super) fn same_xpos(gold: &Word, predicted: &Word) -> bool {
    gold.xpos == predicted.xpos
}

/// Compares the FEATS column as a string, so the order of the features matters.
pub(super) fn same_feats(gold: &Word, predicted: &Word) -> bool {
    gold.feats == predicted.feats
}

pub(super) fn same_universal_features(gold: &Word, predicted: &Word) -> bool {
    same_feats(gold, predicted) || universal_features(gold) == universal_features(predicted)
}

fn universal_features(word: &Word) -> Vec<(&str, &str)> {
    let mut pairs: Vec<_> = features(&word.feats).collect();
    pairs.retain(|(name, _)| UNIVERSAL_FEATURES.contains(name));
    pairs.sort_unstable();
    pairs
}

pub(super) fn same_upos_and_feats(gold: &Word, predicted: &Word) -> bool {
    same_upos(gold, predicted) && same_feats(gold, predicted)
}

/// The official scorer's AllTags.
pub(super) fn same_tags(gold: &Word, predicted: &Word) -> bool {
    same_upos(gold, predicted)
        && same_xpos(gold, predicted)
        && same_universal_features(gold, predicted)
}

/// As in the official scorer, any lemma is right if the gold word has none.
pub(super) fn same_lemma(gold: &Word, predicted: &Word) -> bool {
    &*gold.lemma == EMPTY || same_exact_lemma(gold, predicted)
}

pub(super) fn same_exact_lemma(gold: &Word, predicted: &Word) -> bool {
    gold.lemma == predicted.lemma
}

/// Compares lemmas, ignoring letter case, stress marks and the difference between е and ё.
pub(super) fn same_folded_lemma(gold: &Word, predicted: &Word) -> bool {
    let unstressed = |word: &Word| fold(&word.lemma).replace('\u{301}', "");
    same_exact_lemma(gold, predicted) || unstressed(gold) == unstressed(predicted)
}

/// Lower-cases a lemma and replaces ё with е, since treebanks and dictionaries differ in both.
pub(super) fn fold(lemma: &str) -> String {
    lemma.to_lowercase().replace('ё', "е")
}
