//! A compact index of all words, so that the queue and searches need not parse or tag the file.

use std::ops::Range;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::lowered;
use flexia_core::base::tag::Tag;
use flexia_core::model::Model;
use flexia_core::tagger::Options;
use serde::Deserialize;

use super::columns::{WordReading, WordStatus};
use super::findings::AuditFindings;
use super::retagger::{Prediction, predict_all};
use super::sentence::TreebankSentence;
use super::treebank::Treebank;

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum QueueOrder {
    /// The least certain or most suspicious words first.
    #[default]
    Doubt,
    File,
}

#[derive(Clone, Copy)]
pub(super) struct IndexedWord {
    pub form: u32,
    /// The lemma and tag of the reading that the page shows.
    pub lemma: u32,
    pub tag: u32,
    pub doubt: f32,
    /// The model's probability for that reading, unless the model or the audit disputes it.
    pub confidence: Option<f32>,
    pub status: WordStatus,
    /// A space follows it.
    pub is_spaced: bool,
}

impl IndexedWord {
    pub fn is_reviewed(&self) -> bool {
        self.status == WordStatus::Reviewed
    }
}

/// Distinct forms or lemmas.
#[derive(Default)]
pub(super) struct Vocabulary {
    pub written: Numbering<String>,
    /// Each entry in lower case, with marked letters such as ё replaced and treebank markers
    /// removed.
    pub folded: Vec<String>,
}

impl Vocabulary {
    fn number(&mut self, text: &str, model: &Model) -> u32 {
        let number = self.written.number(text);
        if self.folded.len() < self.written.len() {
            self.folded.push(model.lexicon().bare_lemma(text));
        }
        number
    }
}

pub(super) struct WordIndex {
    model: Model,
    pub words: Vec<IndexedWord>,
    pub forms: Vocabulary,
    pub lemmas: Vocabulary,
    pub tags: Numbering<Tag>,
    pub findings: AuditFindings,
    pub reviewed: usize,
    /// The tag that is being looked up.
    scratch: Tag,
}

impl WordIndex {
    /// Audits and tags the whole treebank, on all cores.
    pub fn new(
        treebank: &Treebank,
        model: &Model,
        options: &Options,
    ) -> flexia_core::base::Result<Self> {
        let mut index = Self {
            model: model.clone(),
            words: Vec::with_capacity(treebank.word_count()),
            forms: Vocabulary::default(),
            lemmas: Vocabulary::default(),
            tags: Numbering::default(),
            findings: AuditFindings::new(treebank, model, options)?,
            reviewed: 0,
            scratch: Tag::new("", "", ""),
        };
        predict_all(treebank, model, options, |sentence, predictions| {
            index.update(sentence, predictions);
        });
        Ok(index)
    }

    /// Makes room for `count` words in place of some others. Their sentence must be updated next.
    pub fn splice(&mut self, old: Range<usize>, count: usize) {
        let unindexed = IndexedWord {
            status: WordStatus::Incomplete,
            ..self.words[old.start]
        };
        let removed = self
            .words
            .splice(old, std::iter::repeat_n(unindexed, count));
        self.reviewed -= removed.filter(IndexedWord::is_reviewed).count();
    }

    /// Indexes a sentence that has changed, or that follows the last one indexed.
    pub fn update(&mut self, sentence: &TreebankSentence, predictions: &[Prediction]) {
        let words = sentence.words.iter().zip(predictions);
        for (number, (word, prediction)) in (sentence.first_word..).zip(words) {
            let shown = prediction.shown(word);
            let is_disputed = !shown.has_tag_of(&prediction.reading)
                || self.findings.on(word, prediction).next().is_some();
            let indexed = IndexedWord {
                form: self.forms.number(&word.form, &self.model),
                lemma: self.lemmas.number(&shown.lemma, &self.model),
                tag: self.tag_number(shown),
                doubt: self.findings.doubt(word, prediction),
                confidence: (!is_disputed).then_some(prediction.probability),
                status: word.status(),
                is_spaced: !word.columns.has_item("SpaceAfter=No"),
            };
            self.reviewed += usize::from(indexed.is_reviewed());
            match self.words.get_mut(number) {
                Some(old) => {
                    self.reviewed -= usize::from(old.is_reviewed());
                    *old = indexed;
                }
                None => self.words.push(indexed),
            }
        }
    }

    fn tag_number(&mut self, reading: &WordReading) -> u32 {
        self.scratch.upos.clone_from(&reading.upos);
        self.scratch.xpos.clone_from(&reading.xpos);
        self.scratch.feats.clone_from(&reading.feats);
        self.tags.number(&self.scratch)
    }

    pub fn fold(&self, text: &str) -> String {
        self.model.lexicon().bare_lemma(text)
    }

    pub fn form(&self, word: usize) -> &str {
        &self.forms.written[self.words[word].form as usize]
    }

    pub fn reading(&self, word: usize) -> WordReading {
        let IndexedWord { lemma, tag, .. } = self.words[word];
        let Tag { upos, xpos, feats } = self.tags[tag as usize].clone();
        WordReading {
            lemma: self.lemmas.written[lemma as usize].clone(),
            upos,
            xpos,
            feats,
        }
    }

    /// Returns the number of words that pass the filter, and the first `count` of them. Reviewed
    /// words come last.
    pub fn list(
        &self,
        passes: impl Fn(usize) -> bool,
        order: QueueOrder,
        count: usize,
    ) -> (usize, Vec<usize>) {
        let rank = |word: &IndexedWord| match order {
            _ if word.is_reviewed() => f32::INFINITY,
            QueueOrder::Doubt => -word.doubt,
            QueueOrder::File => 0.0,
        };
        let keep_first = |ranked: &mut Vec<(f32, usize)>| {
            // The sort is stable, so ties stay in file order.
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.truncate(count);
        };
        let (mut total, mut ranked, mut cutoff) = (0, Vec::new(), None);
        for (number, word) in self.words.iter().enumerate().filter(|own| passes(own.0)) {
            total += 1;
            if cutoff.is_none_or(|cutoff| rank(word) < cutoff) {
                ranked.push((rank(word), number));
                if ranked.len() > count.saturating_mul(2) {
                    keep_first(&mut ranked);
                    cutoff = ranked.last().map(|last| last.0);
                }
            }
        }
        keep_first(&mut ranked);
        (total, ranked.into_iter().map(|own| own.1).collect())
    }

    /// The other unreviewed words with the same form, ignoring case.
    pub fn other_occurrences(&self, word: usize) -> Vec<usize> {
        let (form, forms) = (self.words[word].form as usize, &self.forms);
        let lower = lowered(&forms.written[form]);
        let is_same: Vec<_> = (forms.folded.iter().zip(&*forms.written))
            .map(|(folded, written)| *folded == forms.folded[form] && lowered(written) == lower)
            .collect();
        let words = self.words.iter().enumerate();
        words
            .filter(|(other, own)| {
                is_same[own.form as usize] && !own.is_reviewed() && *other != word
            })
            .map(|(other, _)| other)
            .collect()
    }
}
