//! Finds the lemmas of the gold annotation that are probably typing errors.

use flexia_core::base::orthography::{Shape, TokenKind};
use flexia_core::base::tag::TagId;
use flexia_core::dictionary::{Dictionary, Entries, Entry};
use flexia_core::lexicon::CorpusSummary;
use rustc_hash::{FxHashMap, FxHashSet};

use super::abbreviations::is_expansion;
use crate::text::TrainingText;

// A gold lemma that is not the headword is kept only if gold has it often enough for that lexeme.
/// The minimum count if the lemma is another form of the lexeme, and gold also uses the headword.
const MIN_COUNT_BESIDE_HEADWORD: u32 = 5;
/// The minimum count of any other lemma that the dictionary has as a word.
const MIN_COUNT_OF_WORD: u32 = 2;
/// The minimum count of a lemma that the dictionary does not have.
const MIN_COUNT_OF_NON_WORD: u32 = 3;

/// A form, a tag and a lemma, as numbers in the text.
pub(super) type Triple = (u32, TagId, u32);

pub(super) fn doubtful_lemmas(
    text: &TrainingText,
    dictionary: &Dictionary,
    summary: &CorpusSummary,
) -> FxHashSet<Triple> {
    let mut counts = FxHashMap::<Triple, u32>::default();
    for token in text.gold_tokens().filter(|token| token.lemma > 0) {
        *counts
            .entry((token.form, token.tag, token.lemma))
            .or_default() += 1;
    }
    let bare = |lemma: &str| summary.bare(lemma, &text.orthography);
    let [mut entries, mut scratch] = <[Entries; 2]>::default();
    let (mut doubtful, mut used_headwords) = (FxHashSet::default(), FxHashSet::default());
    // For each headword and the lemma that gold gives in its place, the count and the triples.
    let mut departures = FxHashMap::<(String, String), (u32, Vec<Triple>)>::default();
    for (triple @ (form, tag, lemma), count) in counts {
        let lower = text.orthography.normalized(&text.forms[form as usize]);
        let (tag, lemma) = (&text.tags[tag.index()], bare(&text.lemmas[lemma as usize]));
        if is_expansion(&lower, tag, &lemma) {
            let mut words = lemma.split([' ', '-']);
            if !words.all(|word| dictionary.has(word)) {
                doubtful.insert(triple);
            }
            continue;
        }
        dictionary.look_up(&lower, &mut entries);
        let is_word = Shape::of(&lower).kind == TokenKind::Word && !tag.is_outside_paradigms();
        let Some(first) = entries.iter().next().filter(|_| is_word) else {
            continue;
        };
        let has_upos = |own: &&Entry| dictionary.has_headword_of(own.cell, &tag.upos);
        let native = entries.iter().find(has_upos);
        let mut fitting = entries
            .iter()
            .filter(|own| native.is_none() || has_upos(own));
        // `native` is an entry whose headword has the tag's part of speech. If there is none, the word
        // has changed its part of speech, and may take any of its forms as its lemma.
        if fitting.any(|own| bare(entries.lemma(own)) == lemma) {
            used_headwords.insert(lemma);
        } else if native.is_some() || !dictionary.share_lexeme(&entries, &lemma, &mut scratch) {
            let own = departures.entry((bare(entries.lemma(native.unwrap_or(first))), lemma));
            let (total, triples) = own.or_default();
            *total += count;
            triples.push(triple);
        }
    }
    for ((headword, lemma), (count, triples)) in departures {
        dictionary.look_up(&headword, &mut entries);
        let is_own_form = dictionary.share_lexeme(&entries, &lemma, &mut scratch);
        let needed = if used_headwords.contains(&headword) && is_own_form {
            MIN_COUNT_BESIDE_HEADWORD
        } else if dictionary.has(&lemma) {
            MIN_COUNT_OF_WORD
        } else {
            MIN_COUNT_OF_NON_WORD
        };
        if count < needed {
            doubtful.extend(triples);
        }
    }
    doubtful
}
