//! Lemma candidates that need further dictionary look-ups.

use super::query::LemmaQuery;
use crate::base::tag::feature;
use crate::dictionary::{Entries, Entry};

/// Larger paradigms are not searched for headwords, since each form costs a look-up.
const MAX_CELLS: usize = 80;

/// The forms of an entry's lexeme that the dictionary also lists as lemmas with the query's UPOS.
/// There are none if the entry's own lemma has that UPOS. For example, this finds the adverb for a
/// comparative that the dictionary lists under the adjective. `found` is a scratch buffer.
pub(super) fn headwords(query: LemmaQuery, entry: &Entry, found: &mut Entries) -> Vec<String> {
    let (Some(dictionary), entries) = (&query.lexicon.dictionary, &query.word.entries) else {
        return Vec::new();
    };
    let upos = &query.lexicon.tags[query.tag].upos;
    let mut is_headword = |form: &str| {
        dictionary.look_up(&dictionary.lowered(form), found);
        let mut own = found.iter().filter(|own| found.lemma(own) == form);
        own.any(|own| dictionary.has_upos(own.cell, upos))
    };
    let cells = dictionary.siblings(entry.cell);
    if cells.len() > MAX_CELLS || is_headword(entries.lemma(entry)) {
        return Vec::new();
    }
    let (mut headwords, mut others) = (Vec::new(), Vec::new());
    for cell in cells {
        let affix = dictionary.form_affix(cell);
        if others.contains(&affix) {
            continue;
        }
        let form = dictionary.form(cell, entries.stem(entry));
        if is_headword(&form) {
            headwords.push(form);
        } else {
            others.push(affix);
        }
    }
    headwords
}

/// The bare lemma of the part before a word's first hyphen, if that part is inflected and agrees
/// with the query's tag. A part that is itself the lemma of a common word is not treated as
/// inflected.
pub(super) fn first_part_lemma(query: LemmaQuery, found: &mut Entries) -> Option<String> {
    let (lexicon, (first, _)) = (query.lexicon, query.word.lower.split_once('-')?);
    let dictionary = lexicon.dictionary.as_ref()?;
    dictionary.look_up(first, found);
    if found
        .iter()
        .any(|entry| found.lemma(entry) == first && !dictionary.is_name(found, entry))
    {
        return None;
    }
    let wanted = &lexicon.tags[query.tag].feats;
    feature(wanted, "Number")?;
    let same = |feats: &str, name| feature(feats, name) == feature(wanted, name);
    // Returns `None` if the entry does not agree in case and number, and otherwise whether it also
    // agrees in gender.
    let agreement = |entry: &Entry| {
        let tags = dictionary.tags(entry.cell).iter();
        let readings = tags.flat_map(|&tag| dictionary.readings(tag));
        let agreeing = readings.filter(|&(upos, feats)| {
            ["NOUN", "PROPN"].contains(&upos) && same(feats, "Case") && same(feats, "Number")
        });
        agreeing.map(|(_, feats)| same(feats, "Gender")).max()
    };
    let agreeing = found
        .iter()
        .filter_map(|entry| Some((agreement(entry)?, entry)));
    let (_, entry) = agreeing.rev().max_by_key(|&(has_gender, _)| has_gender)?;
    let lemma = lexicon.bare_lemma(found.lemma(entry));
    (lemma != lexicon.bare_lemma(first)).then_some(lemma)
}
