//! Searching by form, lemma, tag, phrase, sentence ID and status.

use std::ops::Range;

use flexia_core::base::tag::{Tag, UPOS, features};

use super::index::{Vocabulary, WordIndex};
use super::treebank::Treebank;

/// Limits the cost of one search.
const MAX_TERMS: usize = 16;

/// One search term, as flags for the forms, lemmas and tags that match it. A word matches if any
/// field does.
#[derive(Default)]
struct SearchTerm {
    forms: Vec<bool>,
    lemmas: Vec<bool>,
    tags: Vec<bool>,
    /// The words of the matching sentences, in order.
    sentences: Vec<Range<usize>>,
    is_reviewed: Option<bool>,
}

impl SearchTerm {
    fn new(term: &str, treebank: &Treebank, index: &WordIndex) -> Self {
        let words = |vocabulary: &Vocabulary, pattern: &str| -> Vec<bool> {
            let pattern = index.fold(pattern);
            vocabulary
                .folded
                .iter()
                .map(String::as_str)
                .map(matcher(&pattern))
                .collect()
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
            (Some(("id" | "sent_id", pattern)), _) => {
                // The page shows the number of a sentence that has no ID.
                let fits = |number: usize| match treebank.id_of(number) {
                    Some(id) => matcher(pattern)(id),
                    None => pattern.parse() == Ok(number + 1),
                };
                found.sentences = words_of_sentences(treebank, fits);
            }
            (Some(("is", status @ ("reviewed" | "unreviewed"))), _) => {
                found.is_reviewed = Some(status == "reviewed");
            }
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

    fn fits(&self, number: usize, index: &WordIndex) -> bool {
        let has = |fitting: &[bool], number: u32| fitting.get(number as usize) == Some(&true);
        index.words.get(number).is_some_and(|word| {
            has(&self.forms, word.form)
                || has(&self.lemmas, word.lemma)
                || has(&self.tags, word.tag)
                || self.is_reviewed == Some(word.is_reviewed())
                || is_within(&self.sentences, number)
        })
    }
}

/// Returns a predicate for the numbers of the words that a query finds: those that match every
/// term, that start a phrase spelled as the query is, or whose sentence has the query as its ID.
/// Terms in quotes must match consecutive words. An empty query finds the unreviewed words.
pub(super) fn filter<'a>(
    query: &str,
    treebank: &Treebank,
    index: &'a WordIndex,
) -> Result<impl Fn(usize) -> bool + use<'a>, String> {
    let query = query.trim();
    let quoted = (query.strip_prefix(['"', '«', '“', '„']))
        .and_then(|rest| rest.strip_suffix(['"', '»', '”', '“']))
        .filter(|inner| !inner.trim().is_empty());
    let parts = || quoted.unwrap_or(query).split_whitespace();
    let phrase: String = parts().map(|part| index.fold(part)).collect();
    // A FEATS column may be pasted as it is.
    let is_feats = |part: &str| quoted.is_none() && part.contains('=');
    let terms: Vec<_> = parts()
        .flat_map(|part| part.split(move |mark| mark == '|' && is_feats(part)))
        .collect();
    if terms.len() > MAX_TERMS && !(0..index.words.len()).any(|own| spells(&phrase, own, index)) {
        return Err(format!(
            "The file does not have this phrase, and any other search has at most {MAX_TERMS} terms."
        ));
    }
    let terms: Option<Vec<_>> = (terms.len() <= MAX_TERMS).then(|| {
        terms
            .iter()
            .map(|own| SearchTerm::new(own, treebank, index))
            .collect()
    });
    let sentences = match query.is_empty() {
        true => Vec::new(),
        false => words_of_sentences(treebank, |own| treebank.id_of(own) == Some(query)),
    };
    let step = usize::from(quoted.is_some());
    Ok(move |number: usize| {
        let fits = |(at, term): (usize, &SearchTerm)| term.fits(number + step * at, index);
        match terms.as_deref() {
            Some([]) => !index.words[number].is_reviewed(),
            Some(terms) if terms.iter().enumerate().all(fits) => true,
            _ => spells(&phrase, number, index) || is_within(&sentences, number),
        }
    })
}

/// Whether the words from `first` on spell a phrase, which is folded and has no spaces.
fn spells(mut phrase: &str, first: usize, index: &WordIndex) -> bool {
    for word in &index.words[first..] {
        let mut parts = index.forms.folded[word.form as usize].split_whitespace();
        match parts.try_fold(phrase, |rest, part| rest.strip_prefix(part)) {
            Some(rest) if rest.len() == phrase.len() => return false,
            Some("") => return true,
            Some(rest) => phrase = rest,
            None => return false,
        }
    }
    false
}

fn words_of_sentences(treebank: &Treebank, fits: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let numbers = (0..treebank.sentence_count()).filter(|&number| fits(number));
    numbers.map(|number| treebank.words_of(number)).collect()
}

fn is_within(sentences: &[Range<usize>], word: usize) -> bool {
    let at = sentences.partition_point(|words| words.end <= word);
    sentences.get(at).is_some_and(|words| words.contains(&word))
}

/// Splits a term at a separator, if there is text on both sides.
fn split_term(term: &str, mark: char) -> Option<(&str, &str)> {
    let sides = term.split_once(mark);
    sides.filter(|(before, after)| !before.is_empty() && !after.is_empty())
}

/// Returns a predicate for the texts that match a pattern. The first `*` and a final `*` match any
/// characters. A pattern of only asterisks is literal.
fn matcher(pattern: &str) -> impl Fn(&str) -> bool {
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
