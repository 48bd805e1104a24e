//! The distinct annotated words of the batch, each with what the parent knows of it.

use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::orthography::TokenKind;
use flexia_core::base::tag::TagId;
use flexia_core::lemma::{LemmaQuery, LemmaScratch};
use flexia_core::lexicon::{Lexicon, Place, WordType, word_key};
use flexia_core::model::Model;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::batch::{ComparedBatch, Completeness};
use super::tag_conversion::TagConversion;
use crate::stop::StopFlag;
use crate::text::FOLDS;

/// The number of occurrences that can change the tag of a word. A single one may be a mistake.
const MIN_CORRECTIONS: u32 = 2;
/// It takes more if the parent saw the word with the annotated tag too, since the parent may
/// then only have misread the context.
const MIN_CORRECTIONS_OF_AMBIGUOUS_WORD: u32 = 4;

/// A form in one place, with one source, tag and lemma.
pub(super) struct Sighting<'a> {
    pub form: &'a str,
    pub place: Place,
    /// The form as the counts spell it.
    pub lower: String,
    pub has_letters: bool,
    pub source: TagId,
    pub tag: TagId,
    pub is_complete: bool,
    /// Both are empty if no lemma is given.
    pub lemma: &'a str,
    pub bare: String,
    /// The lemma that the parent gives the form with the source.
    pub parent_lemma: String,
    /// The word's dictionary tags. If some of its entries have the lemma, only theirs are included.
    pub dictionary_tags: Vec<u32>,
    /// Whether the dictionary has the lemma for this word.
    pub is_listed: bool,
    /// The word's lemma in the dictionary, if it has exactly one.
    pub unique_lemma: Option<String>,
    /// Whether the batch corrects the parent's tag of this word; see [`mark_corrections`].
    pub is_corrected: bool,
    /// The number of occurrences that this takes.
    pub min_corrections: u32,
    /// Whether the parent's counts or dictionary have the word.
    is_known: bool,
    pub by_fold: [u32; FOLDS],
}

impl Sighting<'_> {
    /// A corrected word is counted in every fold, so that its new tag is always a candidate.
    pub fn count(&self, excluded_fold: Option<usize>) -> u32 {
        let excluded_fold = excluded_fold.filter(|_| !self.is_corrected);
        self.by_fold.iter().sum::<u32>() - excluded_fold.map_or(0, |fold| self.by_fold[fold])
    }
}

/// Returns the sightings sorted by word.
pub(super) fn collect<'a>(
    parent: &Model,
    batch: &'a ComparedBatch,
    stop: &StopFlag,
) -> Result<Vec<Sighting<'a>>> {
    let (text, lexicon) = (&batch.text, parent.lexicon());
    let mut counts = FxHashMap::<_, [u32; FOLDS]>::default();
    for sequence in &text.sequences {
        for at in sequence.tokens.clone() {
            let (token, annotation) = (&text.tokens[at], batch.annotations[at]);
            if annotation != Completeness::Missing {
                let labels = (batch.sources[at], token.tag, token.lemma, annotation);
                counts.entry((token.form, token.place, labels)).or_default()[sequence.fold] += 1;
            }
        }
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_unstable_by_key(|&((form, place, labels), _)| (form, place as u8, labels));
    let sightings = counts.into_par_iter().map_init(
        <(WordType, LemmaScratch)>::default,
        |(word, scratch), ((form, place, (source, tag, lemma, annotation)), by_fold)| {
            stop.check()?;
            let (form, lemma) = (&text.forms[form as usize], &text.lemmas[lemma as usize]);
            lexicon.look_up(form, place, word);
            let query = LemmaQuery {
                lexicon,
                word,
                tag: source,
            };
            let mut sighting = Sighting {
                form,
                place,
                lower: text.orthography.normalized(form),
                has_letters: word.shape.kind == TokenKind::Word,
                source,
                tag,
                is_complete: annotation == Completeness::Complete,
                lemma,
                bare: lexicon.bare_lemma(lemma),
                parent_lemma: parent.parts().lemmatizer.best(query, scratch).into(),
                dictionary_tags: Vec::new(),
                is_listed: false,
                unique_lemma: None,
                is_corrected: false,
                min_corrections: MIN_CORRECTIONS,
                is_known: word.count > 0 || word.is_in_dictionary(),
                by_fold,
            };
            if let Some(dictionary) = &lexicon.dictionary {
                let entries = &mut word.entries;
                dictionary.look_up(&sighting.lower, entries);
                let agrees = |entry| lexicon.bare_lemma(entries.lemma(entry)) == sighting.bare;
                let is_listed = entries.iter().any(agrees);
                let relevant = entries.iter().filter(|entry| !is_listed || agrees(entry));
                let tags = relevant.flat_map(|entry| dictionary.tags(entry.cell));
                sighting.dictionary_tags = tags.copied().collect();
                sighting.is_listed = is_listed;
                sighting.unique_lemma = entries.unique_dictionary_lemma().map(String::from);
            }
            Ok(sighting)
        },
    );
    let mut sightings: Vec<_> = sightings.collect::<Result<_>>()?;
    sightings.sort_by(|a, b| a.lower.cmp(&b.lower));
    Ok(sightings)
}

/// Marks the words that the parent knows, but that mostly have a tag which it finds implausible
/// even in the new conventions.
pub(super) fn mark_corrections(
    sightings: &mut [Sighting],
    parent: &Lexicon,
    conversion: &TagConversion,
) {
    for word in sightings.chunk_by_mut(|a, b| a.lower == b.lower) {
        let inherited = parent.corpus.words.get(word_key(&word[0].lower));
        let (mut unexpected, mut all, mut min_count) = (0, 0, MIN_CORRECTIONS);
        for seen in word.iter().filter(|seen| seen.is_complete && seen.is_known) {
            let is_target = |source| {
                conversion
                    .targets(source)
                    .iter()
                    .any(|own| own.0 == seen.tag)
            };
            all += seen.count(None);
            if !is_target(seen.source) {
                unexpected += seen.count(None);
                if inherited.iter().any(|old| is_target(old.tag)) {
                    min_count = MIN_CORRECTIONS_OF_AMBIGUOUS_WORD;
                }
            }
        }
        for seen in word {
            seen.min_corrections = min_count;
            seen.is_corrected = unexpected >= min_count && 2 * unexpected > all;
        }
    }
}

/// One sighting for each word, tag and bare lemma that occurs outside a fold. Statistics of types
/// predict new words better than those of tokens do.
pub(super) fn types<'a, 'b>(
    sightings: &'a [Sighting<'b>],
    excluded_fold: Option<usize>,
) -> impl Iterator<Item = &'a Sighting<'b>> {
    let words = sightings.chunk_by(|a, b| a.lower == b.lower);
    words.flat_map(move |word| {
        let counted = word.iter().filter(|seen| seen.count(excluded_fold) > 0);
        BTreeMap::from_iter(counted.map(|seen| ((seen.tag, &seen.bare), seen))).into_values()
    })
}
