//! Abbreviations with several meanings. Such an abbreviation is its own lemma, unless a neighbour
//! settles its meaning: gold must show that neighbour almost always with the same expansion. This
//! is a decision list, stored in the weights of the homograph model.

use std::collections::BTreeMap;

use flexia_core::base::tag::Tag;
use flexia_core::lemma::adjacent_features;
use flexia_core::store::Key;

use crate::text::TrainingText;

/// How often gold must show a weak cue: a number, a short word, or merely a capital letter or digit.
const MIN_COUNT_OF_VAGUE_NEIGHBOUR: u32 = 3;
/// A neighbour with this many letters, or with a final dot, needs to occur only once.
const MIN_TELLING_LENGTH: usize = 3;

/// Whether a lower-case form is an abbreviation, and its lemma spells it out.
pub(super) fn is_expansion(lower: &str, tag: &Tag, lemma: &str) -> bool {
    let letters = |word: &str| word.chars().filter(|own| own.is_alphabetic()).count();
    (lower.ends_with('.') || tag.is_abbreviation())
        && tag.upos != "PROPN"
        && letters(lower) > 0
        && letters(lemma) > letters(lower)
}

/// One meaning of an abbreviation.
#[derive(Default)]
pub(crate) struct Expansion {
    /// The features of the neighbours that select it.
    pub cues: Vec<Key>,
}

/// The meanings of each ambiguous abbreviation, by its lower-case form and then by lemma.
#[derive(Default)]
pub(crate) struct Expansions(pub BTreeMap<String, BTreeMap<String, Expansion>>);

/// An expanded abbreviation in the gold text.
struct ExpandedWord {
    token: usize,
    lemma: String,
    /// The features of its neighbours, each with the number of occurrences that it needs.
    cues: Vec<(Key, u32)>,
}

impl Expansions {
    /// Learns the meanings, and makes each ambiguous abbreviation of the text its own lemma.
    pub(super) fn take_from(text: &mut TrainingText) -> Self {
        let mut expansions = Self::default();
        for (lower, occurrences) in occurrences(text) {
            let is_one_letter = lower.trim_end_matches('.').chars().count() == 1;
            let first = &occurrences[0].lemma;
            if !is_one_letter && occurrences.iter().all(|own| own.lemma == *first) {
                continue;
            }
            let unexpanded = text.lemmas.number(&lower);
            for occurrence in &occurrences {
                text.tokens[occurrence.token].lemma = unexpanded;
            }
            expansions.0.insert(lower, meanings(&occurrences));
        }
        let is_ambiguous = |form: &String| {
            let lower = text.orthography.normalized(form);
            expansions.0.contains_key(&lower).then_some(lower)
        };
        let ambiguous: Vec<_> = text.forms.iter().map(is_ambiguous).collect();
        // Model-labelled copies of the same abbreviations must not bring an expansion back.
        for token in &mut text.tokens {
            if let Some(lower) = &ambiguous[token.form as usize] {
                let lemma = &text.lemmas[token.lemma as usize];
                if is_expansion(lower, &text.tags[token.tag.index()], lemma) {
                    token.lemma = 0;
                }
            }
        }
        expansions
    }
}

fn occurrences(text: &TrainingText) -> BTreeMap<String, Vec<ExpandedWord>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for sequence in text.sequences.iter().filter(|own| own.is_gold()) {
        let tokens = text.tokens(sequence);
        let forms: Vec<_> = tokens.iter().map(|token| text.form(token)).collect();
        for (at, token) in tokens.iter().enumerate() {
            let lower = text.orthography.normalized(forms[at]);
            let (tag, lemma) = (
                &text.tags[token.tag.index()],
                &text.lemmas[token.lemma as usize],
            );
            if is_expansion(&lower, tag, lemma) {
                found.entry(lower).or_default().push(ExpandedWord {
                    token: sequence.tokens.start + at,
                    lemma: lemma.clone(),
                    cues: cues(&forms, at),
                });
            }
        }
    }
    found
}

fn cues(forms: &[&str], at: usize) -> Vec<(Key, u32)> {
    let mut cues = Vec::new();
    for offset in [-1, 1] {
        let form = at.checked_add_signed(offset).and_then(|at| forms.get(at));
        let Some(form) = form.filter(|form| form.starts_with(char::is_alphanumeric)) else {
            continue;
        };
        let [stem, shape] = adjacent_features(form, offset);
        let is_telling = form.starts_with(char::is_alphabetic)
            && (form.ends_with('.') || form.chars().count() >= MIN_TELLING_LENGTH);
        let needed = if is_telling {
            1
        } else {
            MIN_COUNT_OF_VAGUE_NEIGHBOUR
        };
        cues.push((stem, needed));
        if !form.starts_with(char::is_lowercase) {
            cues.push((shape, MIN_COUNT_OF_VAGUE_NEIGHBOUR));
        }
    }
    cues
}

fn meanings(occurrences: &[ExpandedWord]) -> BTreeMap<String, Expansion> {
    /// A cue must select its meaning in at least this share of its occurrences.
    const MIN_PRECISION: f32 = 0.9;
    let mut meanings = BTreeMap::<String, Expansion>::new();
    let mut counts = BTreeMap::<(Key, u32), BTreeMap<&str, u32>>::new();
    for own in occurrences {
        meanings.entry(own.lemma.clone()).or_default();
        for &cue in &own.cues {
            *counts
                .entry(cue)
                .or_default()
                .entry(&own.lemma)
                .or_default() += 1;
        }
    }
    for ((cue, needed), lemmas) in counts {
        let total: u32 = lemmas.values().sum();
        for (lemma, count) in lemmas {
            if count >= needed && count as f32 >= MIN_PRECISION * total as f32 {
                meanings.entry(lemma.into()).or_default().cues.push(cue);
            }
        }
    }
    meanings
}
