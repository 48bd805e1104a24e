//! Lemmas that take further look-ups in the dictionary.

use super::fit::best_fit;
use super::query::LemmaQuery;
use crate::base::orthography::lowered;
use crate::dictionary::{Dictionary, Entries, Entry};

/// Larger paradigms are not searched for headwords, since each form costs a look-up.
const MOST_CELLS: usize = 80;
/// The least fit of a compound's first part. It trades names that inflect for parts that only look
/// inflected; tuned on the Russian and Bulgarian dev files.
const LEAST_PART_FIT: f32 = 0.02;

/// The forms of an entry's lexeme that the dictionary also lists as lemmas with the query's UPOS,
/// unless the entry's own lemma is one. So an adverb's comparative that is filed under the adjective
/// finds the adverb. `found` is memory to reuse.
pub(super) fn headwords(query: LemmaQuery, entry: &Entry, found: &mut Entries) -> Vec<String> {
    let (Some(dictionary), entries) = (&query.lexicon.dictionary, &query.word.entries) else {
        return Vec::new();
    };
    let upos = &query.lexicon.tags[query.tag].upos;
    let mut is_headword = |form: &str| {
        dictionary.look_up(&lowered(form), found);
        let mut own = found.iter().filter(|own| found.lemma(own) == form);
        own.any(|own| has_upos(dictionary, own, upos))
    };
    let cells = dictionary.siblings(entry.cell);
    if cells.len() > MOST_CELLS || is_headword(entries.lemma(entry)) {
        return Vec::new();
    }
    let forms = cells.map(|cell| dictionary.form(cell, entries.stem(entry)));
    forms.filter(|form| is_headword(form)).collect()
}

fn has_upos(dictionary: &Dictionary, entry: &Entry, upos: &str) -> bool {
    let tags = dictionary.tags(entry.cell).iter();
    let mut readings = tags.flat_map(|&tag| dictionary.readings(tag));
    readings.any(|(own, _)| own == upos)
}

/// The bare lemma of what comes before a word's first hyphen, if that part is inflected for the
/// query's tag.
pub(super) fn first_part_lemma(query: LemmaQuery, found: &mut Entries) -> Option<String> {
    let (first, _) = query.word.lower.split_once('-')?;
    query.lexicon.dictionary.as_ref()?.look_up(first, found);
    let fits = found.iter().map(|entry| (best_fit(query, entry).0, entry));
    let (fit, entry) = fits.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    let lemma = query.lexicon.bare_lemma(found.lemma(entry));
    (fit >= LEAST_PART_FIT && lemma != query.lexicon.bare_lemma(first)).then_some(lemma)
}
