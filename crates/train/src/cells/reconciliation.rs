//! Brings the labels of the training text into line with the dictionary.
//!
//! A label that is no cell of its word stays only if gold shows it repeatedly, or if it marks a
//! name, an abbreviation or a misspelling. Any other is left out of the counts, so it never becomes
//! a candidate, and the network treats its word as unlabelled.

use flexia_core::base::tag::TagId;
use flexia_core::dictionary::{Dictionary, Entries};
use flexia_core::lexicon::{CorpusSummary, TextCounts};
use rustc_hash::FxHashMap;

use super::abbreviations::Expansions;
use super::conventions::{Conventions, Relations};
use super::gold_lemmas::doubtful_lemmas;
use super::rival_lexemes::prefer_common_lexemes;
use super::substitution::substitute_homographs;
use crate::counts::markers;
use crate::text::{LabelledToken, TrainingText};

/// How often gold must show a reading that contradicts the dictionary.
const MIN_EXCEPTION_COUNT: u32 = 2;
/// The minimum probability at which an alternative in a soft label replaces a rejected label.
const MIN_ALTERNATIVE: f32 = 0.05;

/// What the later steps of training need to know about a text that is tied to a dictionary.
pub(crate) struct Tie {
    pub conventions: Conventions,
    pub expansions: Expansions,
}

/// Changes the text and returns the tie, unless the dictionary is no authority on this treebank.
pub(crate) fn tie(
    text: &mut TrainingText,
    dictionary: &Dictionary,
    text_counts: Option<&TextCounts>,
) -> Option<Tie> {
    let conventions = Conventions::learn(text, dictionary)?;
    let summary = CorpusSummary {
        markers: markers(text),
        ..CorpusSummary::default()
    };
    let doubtful = doubtful_lemmas(text, dictionary, &summary);
    let mut tokens = std::mem::take(&mut text.tokens);
    for token in &mut tokens {
        if doubtful.contains(&(token.form, token.tag, token.lemma)) {
            token.lemma = 0;
        }
    }
    text.tokens = tokens.clone();
    let mut judge = Judge::new(text, dictionary, &conventions, &summary);
    for sequence in &text.sequences {
        for token in &mut tokens[sequence.tokens.clone()] {
            judge.reconcile(token, sequence.is_gold());
        }
    }
    text.tokens = tokens;
    let expansions = Expansions::take_from(text);
    if let Some(text_counts) = text_counts {
        prefer_common_lexemes(text, dictionary, text_counts);
        substitute_homographs(text, dictionary, text_counts);
    }
    Some(Tie {
        conventions,
        expansions,
    })
}

/// What the dictionary says about a form with a tag.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    /// The dictionary does not have the form.
    Unlisted,
    /// It is a cell, or an exception that gold supports.
    Allowed,
    /// It only looks like a dictionary word.
    OutsideParadigms,
    Rejected,
}

struct Judge<'a> {
    text: &'a TrainingText,
    dictionary: &'a Dictionary,
    conventions: &'a Conventions,
    summary: &'a CorpusSummary,
    relations: Relations<'a>,
    entries: Entries,
    gold_tags: FxHashMap<(String, TagId), u32>,
    gold_lemmas: FxHashMap<(String, (TagId, u32)), u32>,
    verdicts: FxHashMap<(u32, TagId), Verdict>,
    confirmed: FxHashMap<(u32, TagId, u32), bool>,
}

impl<'a> Judge<'a> {
    fn new(
        text: &'a TrainingText,
        dictionary: &'a Dictionary,
        conventions: &'a Conventions,
        summary: &'a CorpusSummary,
    ) -> Self {
        Self {
            text,
            dictionary,
            conventions,
            summary,
            relations: Relations::new(dictionary),
            entries: Entries::default(),
            gold_tags: text.gold_counts(|token| token.tag),
            gold_lemmas: text.gold_counts(|token| (token.tag, token.lemma)),
            verdicts: FxHashMap::default(),
            confirmed: FxHashMap::default(),
        }
    }

    fn reconcile(&mut self, token: &mut LabelledToken, is_gold: bool) {
        if self.verdict(token.form, token.tag) == Verdict::Rejected {
            let mut alternatives = self.text.soft_label(token).iter();
            let alternative = alternatives.find(|&&(tag, probability)| {
                probability >= MIN_ALTERNATIVE && self.verdict(token.form, tag) == Verdict::Allowed
            });
            match alternative {
                Some(&(tag, _)) => token.tag = tag,
                None => token.is_counted = false,
            }
        }
        if !token.is_counted || (!is_gold && !self.is_confirmed(token)) {
            token.lemma = 0;
        }
    }

    /// Looks a form up, and returns it in lower case.
    fn look_up(&mut self, form: u32) -> String {
        let lower = self
            .text
            .orthography
            .normalized(&self.text.forms[form as usize]);
        self.dictionary.look_up(&lower, &mut self.entries);
        lower
    }

    fn verdict(&mut self, form: u32, id: TagId) -> Verdict {
        if let Some(&verdict) = self.verdicts.get(&(form, id)) {
            return verdict;
        }
        let (lower, tag) = (self.look_up(form), &self.text.tags[id.index()]);
        let is_cell = self.entries.iter().any(|entry| {
            let tags = self.dictionary.tags(entry.cell);
            let is_unmapped = |&own: &u32| self.dictionary.readings(own).next().is_none();
            let relation = self.relations.of_entry(entry, id, tag);
            let headword = self.entries.lemma(entry);
            tags.iter().any(is_unmapped)
                || relation.is_some_and(|own| self.conventions.allow_for(headword, own))
        });
        let verdict = if self.entries.found_by().is_none() {
            Verdict::Unlisted
        } else if is_cell || self.gold_tags.get(&(lower, id)) >= Some(&MIN_EXCEPTION_COUNT) {
            Verdict::Allowed
        } else if tag.is_outside_paradigms() {
            Verdict::OutsideParadigms
        } else {
            Verdict::Rejected
        };
        self.verdicts.insert((form, id), verdict);
        verdict
    }

    /// Whether a lemma that a tagger gave may be counted. For a dictionary word, it must be gold's
    /// lemma, or the headword of the closest cell, if that is of the same part of speech.
    fn is_confirmed(&mut self, token: &LabelledToken) -> bool {
        let &LabelledToken {
            form, tag, lemma, ..
        } = token;
        if let Some(&is_confirmed) = self.confirmed.get(&(form, tag, lemma)) {
            return is_confirmed;
        }
        let lower = self.look_up(form);
        let bare = |lemma: &str| self.summary.bare(lemma, &self.text.orthography);
        let given = bare(&self.text.lemmas[lemma as usize]);
        let is_confirmed = if self.entries.found_by().is_none() {
            // A tagger may have given a foreign word the capitals of another occurrence.
            !lower.is_ascii() || given != lower
        } else {
            let closest = self
                .relations
                .closest(&self.entries, tag, &self.text.tags[tag.index()]);
            let mut own = closest.iter().filter(|(_, own)| !own.needs_convention());
            let upos = &self.text.tags[tag.index()].upos;
            own.any(|(entry, _)| {
                bare(self.entries.lemma(entry)) == given
                    && self.dictionary.has_headword_of(entry.cell, upos)
            }) || self.gold_lemmas.contains_key(&(lower, (tag, lemma)))
        };
        self.confirmed.insert((form, tag, lemma), is_confirmed);
        is_confirmed
    }
}
