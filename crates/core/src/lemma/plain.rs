//! The plain lemma: the headword that a reader would look up, whatever the treebank's conventions.

use crate::base::orthography::{Capitals, is_capital, lower};
use crate::base::tag::TagId;
use crate::lexicon::Lexicon;

/// A name in capitals with more letters than this is probably shouted, and is no acronym.
const MAX_ACRONYM_LENGTH: usize = 5;

/// The plain lemma of a word that has a treebank's `lemma` and a tag. `form` gives the word, which
/// most lemmas do not need.
#[inline]
pub(crate) fn plain_lemma<'a>(
    lexicon: &'a Lexicon,
    (lemma, tag): (&'a str, TagId),
    form: impl Fn() -> &'a str,
) -> &'a str {
    let summary = &lexicon.corpus.summary;
    let Some(table) = &lexicon.corpus.plain_lemmas else {
        return summary.plain(lemma);
    };
    if let Some(headword) = table.get(lemma, tag, || lexicon.orthography().normalized(form())) {
        return headword;
    }
    let is_foreign = summary.is_ascii_foreign
        && lemma.starts_with(|first: char| first.is_ascii_alphabetic())
        && lemma.eq_ignore_ascii_case(form());
    let is_name = || lexicon.tags[tag].upos == "PROPN" || Capitals::of(form()) == Capitals::All;
    let may_have_capitals = lexicon.tags.is_outside_paradigms(tag) && is_name();
    if is_foreign || (may_have_capitals && lacks_capitals_of(lemma, form())) {
        return form();
    }
    summary.plain(lemma)
}

/// Whether a lemma is the same word as the form, but was put in lower case.
fn lacks_capitals_of(lemma: &str, form: &str) -> bool {
    !lemma.starts_with(is_capital)
        && form.chars().map(lower).eq(lemma.chars())
        && (Capitals::of(form) != Capitals::All || form.chars().count() <= MAX_ACRONYM_LENGTH)
}
