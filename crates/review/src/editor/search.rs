//! Searching by form, lemma and tag.

use flexia_core::base::tag::{Tag, UPOS, features};

use super::index::{IndexedWord, Vocabulary, WordIndex};

/// Limits the cost of one search.
const MAX_TERMS: usize = 16;

/// One search term, as flags for the forms, lemmas and tags that match it. A word matches if any of
/// the three does.
#[derive(Default)]
struct SearchTerm {
    forms: Vec<bool>,
    lemmas: Vec<bool>,
    tags: Vec<bool>,
}

impl SearchTerm {
    fn new(term: &str, index: &WordIndex) -> Self {
        let words = |vocabulary: &Vocabulary, pattern: &str| -> Vec<bool> {
            let pattern = index.fold(pattern);
            vocabulary.folded.iter().map(matcher(&pattern)).collect()
        };
        let tags = |fits: &dyn Fn(&Tag) -> bool| index.tags.iter().map(fits).collect();
        let mut found = Self::default();
        match (split_term(term, ':'), split_term(term, '=')) {
            (Some(("form", pattern)), _) => found.forms = words(&index.forms, pattern),
            (Some(("lemma", pattern)), _) => found.lemmas = words(&index.lemmas, pattern),
            (Some(("upos", upos)), _) => {
                found.tags = tags(&|tag| tag.upos.eq_ignore_ascii_case(upos));
            }
            (Some(("xpos", pattern)), _) => found.tags = tags(&|tag| matcher(pattern)(&tag.xpos)),
            (_, Some((name, value))) => {
                let fits = |(own_name, own_values): (&str, &str)| {
                    let is_value = |own: &str| value == "*" || own.eq_ignore_ascii_case(value);
                    own_name.eq_ignore_ascii_case(name)
                        && (is_value(own_values) || own_values.split(',').any(is_value))
                };
                found.tags = tags(&|tag| features(&tag.feats).any(fits));
            }
            _ if UPOS.contains(&term) => found.tags = tags(&|tag| tag.upos == term),
            _ => {
                found.forms = words(&index.forms, term);
                found.lemmas = words(&index.lemmas, term);
            }
        }
        found
    }

    fn fits(&self, word: &IndexedWord) -> bool {
        let has = |fitting: &[bool], number: u32| fitting.get(number as usize) == Some(&true);
        has(&self.forms, word.form) || has(&self.lemmas, word.lemma) || has(&self.tags, word.tag)
    }
}

/// Returns a predicate for the words that match every term of a query. An empty query matches the
/// unreviewed words.
pub(super) fn filter(
    query: &str,
    index: &WordIndex,
) -> Result<impl Fn(&IndexedWord) -> bool + use<>, String> {
    // A FEATS column may be pasted as it is.
    let parts = query.split_whitespace();
    let terms: Vec<_> = parts
        .flat_map(|part| part.split(|mark| mark == '|' && part.contains('=')))
        .collect();
    if terms.len() > MAX_TERMS {
        return Err(format!("A search has at most {MAX_TERMS} terms."));
    }
    let terms: Vec<_> = terms
        .iter()
        .map(|own| SearchTerm::new(own, index))
        .collect();
    Ok(move |word: &IndexedWord| match &terms[..] {
        [] => !word.is_reviewed(),
        terms => terms.iter().all(|term| term.fits(word)),
    })
}

/// Splits a term at a separator, if there is text on both split_term.
fn split_term(term: &str, mark: char) -> Option<(&str, &str)> {
    let split_term = term.split_once(mark);
    split_term.filter(|(before, after)| !before.is_empty() && !after.is_empty())
}

/// Returns a predicate for the texts that match a pattern. The first `*` and a final `*` match any
/// characters. A pattern of only asterisks is literal.
fn matcher(pattern: &str) -> impl Fn(&String) -> bool {
    let is_literal = pattern.bytes().all(|byte| byte == b'*');
    let parts = pattern.split_once('*').filter(|_| !is_literal);
    move |text| {
        let Some((start, rest)) = parts else {
            return text == pattern;
        };
        (text.strip_prefix(start)).is_some_and(|text| match rest.strip_suffix('*') {
            Some(middle) => text.contains(middle),
            None => text.ends_with(rest),
        })
    }
}
