//! Finds the headword of each gold word whose lemma is a convention of the treebank.

use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::{Shape, TokenKind};
use flexia_core::base::tag::{TagId, feature};
use flexia_core::dictionary::{Dictionary, Entries, Entry};
use flexia_core::lexicon::{Lexicon, PlainLemmas};
use flexia_core::store::Key;
use rustc_hash::FxHashSet;

use super::conventions::Relations;
use crate::text::TrainingText;

pub(crate) fn plain_lemmas(
    text: &TrainingText,
    lexicon: &Lexicon,
    dictionary: &Dictionary,
) -> PlainLemmas {
    let mut finder = HeadwordFinder {
        lexicon,
        dictionary,
        relations: Relations::new(dictionary),
        gold_lemmas: text
            .gold_tokens()
            .map(|token| lexicon.bare_lemma(&text.lemmas[token.lemma as usize]))
            .collect(),
    };
    // For each lemma and word, the count, tag and headword of each of its readings.
    let mut words = BTreeMap::<(&str, String), Vec<(u32, TagId, Option<String>)>>::new();
    for ((lower, (tag, lemma)), count) in text.gold_counts(|token| (token.tag, token.lemma)) {
        let lemma = text.lemmas[lemma as usize].as_str();
        if !lemma.is_empty() {
            let headword = finder.find(&lower, tag, lemma);
            words
                .entry((lemma, lower))
                .or_default()
                .push((count, tag, headword));
        }
    }
    let mut headwords = Numbering::<String>::default();
    let (mut conventional, mut rows) = (BTreeMap::new(), Vec::new());
    for ((lemma, lower), mut readings) in words {
        if readings.iter().all(|(.., headword)| headword.is_none()) {
            continue;
        }
        readings.sort_unstable();
        let (lemma, usual) = (Key::of(lemma), readings[readings.len() - 1].2.clone());
        conventional.insert(lemma, 0);
        let unusual = readings
            .into_iter()
            .filter(|(.., headword)| *headword != usual);
        let unusual = unusual.map(|(_, tag, headword)| (Some(tag), headword));
        for (tag, headword) in unusual.chain([(None, usual.clone())]) {
            let row = headwords.number(&headword.unwrap_or_default());
            rows.push((PlainLemmas::key(lemma, &lower, tag), row));
        }
    }
    PlainLemmas {
        conventional: conventional.into_iter().collect(),
        rows: rows.into_iter().collect(),
        headwords: headwords.iter().collect(),
    }
}

struct HeadwordFinder<'a> {
    lexicon: &'a Lexicon,
    dictionary: &'a Dictionary,
    relations: Relations<'a>,
    /// The bare lemmas that the treebank uses.
    gold_lemmas: FxHashSet<String>,
}

impl HeadwordFinder<'_> {
    /// The plain lemma of a word, if it differs from the treebank's by more than its spelling.
    fn find(&mut self, lower: &str, id: TagId, lemma: &str) -> Option<String> {
        let (lexicon, dictionary) = (self.lexicon, self.dictionary);
        let (tag, bare) = (&lexicon.tags[id], lexicon.bare_lemma(lemma));
        if Shape::of(lower).kind != TokenKind::Word {
            let is_spelled_out = lemma.contains(char::is_alphabetic);
            return (is_spelled_out && bare != lower).then(|| lower.into());
        }
        let mut entries = Entries::default();
        dictionary.look_up(lower, &mut entries);
        if tag.is_outside_paradigms() || lower.ends_with('.') {
            return None;
        }
        let is_lemma = |entry: &Entry| lexicon.bare_lemma(entries.lemma(entry)) == bare;
        if entries.iter().any(is_lemma) {
            return self.plural_headword(&entries, id, &bare);
        }
        let closest = self.relations.closest(&entries, id, tag);
        let mut closest = closest.into_iter().map(|(entry, _)| entry);
        if let Some(entry) = closest.find(|own| dictionary.has_headword_of(own.cell, &tag.upos)) {
            // A noun that is hardly ever singular is looked up in the plural.
            let headword = entries.lemma(entry);
            let key = lexicon.lemma_key(headword, &mut String::new());
            let plural = lexicon.text.as_ref().and_then(|own| own.plural_lemma(key));
            return (plural != Some(&bare)).then(|| headword.into());
        }
        // The word has changed its part of speech, so any of its forms is as good as the headword.
        if dictionary.share_lexeme(&entries, &bare, &mut Entries::default()) {
            return None;
        }
        let mut headwords = entries.iter().map(|entry| entries.lemma(entry));
        headwords
            .find(|&headword| headword == lower)
            .map(String::from)
    }

    /// A noun that is used only in the plural, if the treebank files it under a rarer singular.
    fn plural_headword(&self, entries: &Entries, id: TagId, bare: &str) -> Option<String> {
        let (lexicon, dictionary) = (self.lexicon, self.dictionary);
        let (text, tag) = (lexicon.text.as_ref()?, &lexicon.tags[id]);
        if tag.upos != "NOUN" || feature(&tag.feats, "Number") != Some("Plur") {
            return None;
        }
        let count = |entry| text.expected_count(dictionary, (entries, entry), |_| 1.0);
        let nouns = entries
            .iter()
            .filter(|own| dictionary.has_upos(own.cell, "NOUN"));
        let commonest = nouns.max_by(|a, b| count(a).total_cmp(&count(b)))?;
        let cells = dictionary.siblings(commonest.cell);
        let mut readings = cells
            .flat_map(|cell| dictionary.tags(cell))
            .flat_map(|&own| dictionary.readings(own));
        let is_plural_only =
            readings.all(|(_, feats)| matches!(feature(feats, "Number"), Some("Plur" | "Ptan")));
        let headword = lexicon.bare_lemma(entries.lemma(commonest));
        (is_plural_only && headword != bare && !self.gold_lemmas.contains(&headword))
            .then(|| entries.lemma(commonest).into())
    }
}
