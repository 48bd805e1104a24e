//! The ways in which a predicted word can agree with a gold one.

use flexia_core::base::sentence::Word;
use flexia_core::base::tag::{EMPTY, features};

/// Takes the gold word first.
pub(super) type Agreement = fn(&Word, &Word) -> bool;

/// The features that count in UFeats. The official list has not followed UD's, and lacks Typo for
/// one.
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

/// The whole column, as it is written.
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

/// As the official scorer has it: any lemma is right where gold has none.
pub(super) fn same_lemma(gold: &Word, predicted: &Word) -> bool {
    &*gold.lemma == EMPTY || same_exact_lemma(gold, predicted)
}

pub(super) fn same_exact_lemma(gold: &Word, predicted: &Word) -> bool {
    gold.lemma == predicted.lemma
}

/// Capitals, ё and stress marks aside.
pub(super) fn same_folded_lemma(gold: &Word, predicted: &Word) -> bool {
    let unstressed = |word: &Word| fold(&word.lemma).replace('\u{301}', "");
    same_exact_lemma(gold, predicted) || unstressed(gold) == unstressed(predicted)
}

/// A lemma without the capitals and ё in which treebanks and dictionaries differ.
pub(super) fn fold(lemma: &str) -> String {
    lemma.to_lowercase().replace('ё', "е")
}
