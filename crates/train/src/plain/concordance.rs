//! The sentences that show how each lemma is used: its unambiguous forms in plain text, and its
//! ambiguous forms where people gave their lemma.

use std::collections::{BTreeMap, BTreeSet};

use flexia_core::lexicon::{Lexicon, Place, WordType};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::PlainText;
use crate::text::TrainingText;

// Looser limits cover more words, but make the model larger and slower. These values were checked
// together on GICRYA, but not tuned.
/// The minimum count of a homograph in the plain text.
const MIN_OCCURRENCES: u32 = 3;
/// The minimum number of examples for a lemma, and the maximum number from plain text.
const MIN_EXAMPLES: usize = 9;
const MAX_EXAMPLES: usize = 2000;
/// A gold example shows the homograph itself, so it counts this many times.
const GOLD_REPEATS: usize = 3;
/// A form is an unambiguous example of a lemma if that lemma has at least this share of its
/// expected count.
const UNAMBIGUOUS_SHARE: f32 = 0.97;

/// The occurrences of each bare lemma, as a sentence index and a position in that sentence.
type LemmaPositions = FxHashMap<String, Vec<(u32, u32)>>;

pub(super) struct Concordance<'a> {
    text: &'a PlainText,
    annotated: &'a TrainingText,
    plain: LemmaPositions,
    gold: LemmaPositions,
    /// The gold words that the dictionary gives several lemmas.
    gold_homographs: BTreeSet<(&'a str, u8)>,
}

impl<'a> Concordance<'a> {
    pub fn new(lexicon: &Lexicon, text: &'a PlainText, annotated: &'a TrainingText) -> Self {
        let mut concordance = Self {
            text,
            annotated,
            plain: unambiguous_occurrences(lexicon, text),
            gold: LemmaPositions::default(),
            gold_homographs: BTreeSet::new(),
        };
        if lexicon.text.is_some() {
            concordance.add_gold(lexicon);
        }
        concordance
    }

    fn add_gold(&mut self, lexicon: &Lexicon) {
        let (text, mut word) = (self.annotated, WordType::default());
        for (sentence, sequence) in (0..).zip(&text.sequences) {
            for (at, token) in (0..).zip(text.tokens(sequence)) {
                let is_annotated = sequence.is_gold() || token.has_annotated_lemma;
                let upos = &*text.tags[token.tag.index()].upos;
                if !is_annotated || !matches!(upos, "NOUN" | "PROPN" | "VERB" | "ADJ") {
                    continue;
                }
                lexicon.look_up(text.form(token), token.place, &mut word);
                if token.lemma > 0 && word.is_in_dictionary() && word.lemmas.len() > 1 {
                    let lemma = lexicon.bare_lemma(&text.lemmas[token.lemma as usize]);
                    self.gold.entry(lemma).or_default().push((sentence, at));
                    if sequence.is_gold() {
                        self.gold_homographs
                            .insert((text.form(token), token.place as u8));
                    }
                }
            }
        }
    }

    /// The word types that are frequent enough to be worth disambiguating.
    pub fn common_words(&self) -> Vec<(&'a str, Place)> {
        let mut words = Vec::new();
        for ((form, place), count) in self.text.word_types() {
            let form = self.text.form(form);
            if count >= MIN_OCCURRENCES && !self.gold_homographs.contains(&(form, place as u8)) {
                words.push((form, place));
            }
        }
        for place in [Place::Inner, Place::Start] {
            let gold = self
                .gold_homographs
                .iter()
                .filter(|own| own.1 == place as u8);
            words.extend(gold.map(|&(form, _)| (form, place)));
        }
        words
    }

    pub fn has_examples(&self, lemma: &str) -> bool {
        let count = |occurrences: &LemmaPositions| occurrences.get(lemma).map_or(0, Vec::len);
        count(&self.plain) + GOLD_REPEATS * count(&self.gold) >= MIN_EXAMPLES
    }

    /// A sample of the sentences that have a lemma, each with the lemma's position.
    pub fn examples(&self, lemma: &str) -> Vec<(Vec<&'a str>, usize)> {
        let (text, annotated) = (self.text, self.annotated);
        let sample = |occurrences: &LemmaPositions, most: usize| {
            let all = occurrences.get(lemma).map_or(&[][..], Vec::as_slice);
            Vec::from_iter(all.iter().copied().step_by(all.len().div_ceil(most).max(1)))
        };
        let mut examples = Vec::new();
        for (sentence, at) in sample(&self.plain, MAX_EXAMPLES) {
            let words = &text.words[text.sentences[sentence as usize].clone()];
            let forms = words.iter().map(|&(form, _)| text.form(form));
            examples.push((forms.collect(), at as usize));
        }
        for (sentence, at) in sample(&self.gold, MAX_EXAMPLES / GOLD_REPEATS) {
            let tokens = annotated.tokens(&annotated.sequences[sentence as usize]);
            let forms = tokens.iter().map(|token| annotated.form(token));
            examples.extend(std::iter::repeat_n(
                (forms.collect(), at as usize),
                GOLD_REPEATS,
            ));
        }
        examples
    }
}

fn unambiguous_occurrences(lexicon: &Lexicon, text: &PlainText) -> LemmaPositions {
    let lemmas = text
        .forms
        .par_iter()
        .map_init(WordType::default, |word, form| {
            lexicon.look_up(form, Place::Start, word);
            unambiguous_lemma(lexicon, word)
        });
    let lemmas: Vec<_> = lemmas.collect();
    let mut occurrences = FxHashMap::<&str, Vec<_>>::default();
    for (sentence, words) in (0..).zip(&text.sentences) {
        for (at, &(form, _)) in (0..).zip(&text.words[words.clone()]) {
            if let Some(lemma) = &lemmas[form as usize] {
                occurrences.entry(lemma).or_default().push((sentence, at));
            }
        }
    }
    let owned = occurrences.into_iter();
    owned.map(|(lemma, own)| (lemma.to_owned(), own)).collect()
}

/// The bare lemma of a dictionary word, if the lexeme frequencies make it almost certain.
fn unambiguous_lemma(lexicon: &Lexicon, word: &WordType) -> Option<String> {
    let (dictionary, text) = (lexicon.dictionary.as_ref()?, lexicon.text.as_ref()?);
    let mut counts = BTreeMap::<_, f32>::new();
    for entry in word.entries.iter().filter(|_| word.is_in_dictionary()) {
        *counts
            .entry(lexicon.bare_lemma(word.entries.lemma(entry)))
            .or_default() += text.expected_count(dictionary, (&word.entries, entry), |_| 1.0);
    }
    let threshold = UNAMBIGUOUS_SHARE * counts.values().sum::<f32>();
    counts
        .into_iter()
        .find(|&(_, count)| count >= threshold)
        .map(|(lemma, _)| lemma)
}
