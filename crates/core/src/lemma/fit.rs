//! How well a word's dictionary entries match the tag that it was given.

use super::query::{LemmaQuery, MIN_FIT};
use crate::dictionary::{Entry, Match};

/// How well an entry fits the query's tag, and by which of its dictionary tags.
pub(super) fn best_fit(query: LemmaQuery, entry: &Entry) -> (f32, u32) {
    let tags = query.lexicon.dictionary_tags(entry).iter();
    let fits = tags.map(|&tag| (query.lexicon.corpus.mapped_probability(tag, query.tag), tag));
    let best = fits.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.unwrap_or((0.0, u32::MAX))
}

/// The number of features whose values differ between the query's tag and the closest UD reading of
/// an entry. The tag map cannot show this, because it also learns the annotation errors of the
/// corpora.
pub(super) fn conflicts(query: LemmaQuery, entry: &Entry) -> usize {
    let Some(dictionary) = &query.lexicon.dictionary else {
        return 0;
    };
    let wanted = query.lexicon.tags.packed_features(query.tag);
    let tags = dictionary.tags(entry.cell).iter();
    let readings = tags.flat_map(|&tag| dictionary.packed_features(tag));
    let counts = readings.map(|feats| feats.differing_values(wanted));
    counts.min().unwrap_or(0)
}

/// Whether the word matches the entry only by coincidence. For example, a surname may look like a
/// genitive plural, and a cardinal number in digits with an ending may look like an ordinal.
pub(super) fn is_coincidence(query: LemmaQuery, entry: &Entry) -> bool {
    let LemmaQuery { lexicon, word, tag } = query;
    if word.lower.starts_with(|first: char| first.is_ascii_digit())
        && lexicon.tags[tag].upos == "NUM"
    {
        let dictionary = lexicon.dictionary.as_ref();
        return dictionary.is_some_and(|own| own.has_upos(entry.cell, "ADJ"));
    }
    if lexicon.is_tied() {
        return query.is_name() && !agrees(query, entry);
    }
    // A single conflict is more often a tagging error than a coincidence.
    query.is_name() && conflicts(query, entry) > 1
}

/// Whether the query's tag keeps the inflectional features of one of an entry's readings.
pub(super) fn agrees(query: LemmaQuery, entry: &Entry) -> bool {
    let Some(dictionary) = &query.lexicon.dictionary else {
        return false;
    };
    let feats = &query.lexicon.tags[query.tag].feats;
    let tags = dictionary.tags(entry.cell).iter();
    let mut readings = tags.flat_map(|&tag| dictionary.readings(tag));
    readings.any(|reading| dictionary.inflectional().agree(reading, feats))
}

/// The bare headwords that are ruled out because they belong to another part of speech, and the
/// treebank then prefers another form as the lemma.
pub(super) fn rejected_headwords(query: LemmaQuery) -> Vec<String> {
    let LemmaQuery { lexicon, word, .. } = query;
    if !lexicon.is_tied() || !word.is_in_dictionary() {
        return Vec::new();
    }
    let is_rejected = |entry: &&Entry| {
        let (_, tag) = best_fit(query, entry);
        lexicon.corpus.edits.rejects_headword(query.upos_key(), tag)
    };
    let (rejected, others): (Vec<_>, Vec<_>) = word.entries.iter().partition(is_rejected);
    let bare = |entry| lexicon.bare_lemma(word.entries.lemma(entry));
    let is_also_accepted = |lemma: &String| {
        let mut fitting = others
            .iter()
            .filter(|own| best_fit(query, own).0 >= MIN_FIT);
        *lemma == lexicon.bare_lemma(&word.lower) || fitting.any(|&own| bare(own) == *lemma)
    };
    let lemmas = rejected.into_iter().map(bare);
    lemmas.filter(|lemma| !is_also_accepted(lemma)).collect()
}

/// The bare lemmas that are ruled out, because all their entries contradict the tag while another
/// lemma has an entry that fits it.
pub(super) fn contradicted_lemmas(query: LemmaQuery) -> Vec<String> {
    let entries = &query.word.entries;
    if !query.word.is_in_dictionary() || entries.unique_dictionary_lemma().is_some() {
        return Vec::new();
    }
    // A participle may have the same form as an adjective, but the adjective's lemma is wrong for a
    // verb.
    let is_verb = query.lexicon.tags[query.tag].upos == "VERB";
    let dictionary = query.lexicon.dictionary.as_ref();
    let is_no_verb =
        |entry: &Entry| dictionary.is_some_and(|own| !own.has_upos(entry.cell, "VERB"));
    let (against, others): (Vec<_>, Vec<_>) = entries
        .iter()
        .partition(|entry| (is_verb && is_no_verb(entry)) || conflicts(query, entry) > 0);
    let fitting = others
        .into_iter()
        .filter(|entry| best_fit(query, entry).0 >= MIN_FIT);
    let bare = |entry| query.lexicon.bare_lemma(entries.lemma(entry));
    let fitting: Vec<_> = fitting.map(bare).collect();
    if fitting.is_empty() {
        return Vec::new();
    }
    let lemmas = against.into_iter().map(bare);
    lemmas.filter(|lemma| !fitting.contains(lemma)).collect()
}

/// The expected count in plain text of the word as this entry and with the query's tag. It is 0 if
/// the model has no counts from plain text, or if the entry is a guess.
pub(super) fn expected_count(query: LemmaQuery, entry: &Entry) -> f32 {
    let LemmaQuery { lexicon, word, tag } = query;
    match (&lexicon.text, &lexicon.dictionary) {
        (Some(text), Some(dictionary)) if entry.by == Match::Whole => {
            let share = |own| lexicon.corpus.mapped_probability(own, tag).max(MIN_FIT);
            text.expected_count(dictionary, (&word.entries, entry), share)
        }
        _ => 0.0,
    }
}
