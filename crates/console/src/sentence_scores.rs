//! The log-probability and perplexity of sentences, as `flexia score` prints them.

use std::io::{BufWriter, Stdout, Write};

use flexia_core::model::Model;
use flexia_core::pipeline::{InputSentence, escape_line_breaks};
use flexia_core::tagger::{LanguageCheck, LanguageModel};
use serde::Serialize;

use super::terminal::show_warning;

/// Prints a line for each sentence, and keeps the totals.
pub struct SentenceScorer {
    language_model: LanguageModel,
    language: LanguageCheck,
    json: bool,
    names_files: bool,
    /// The sentences that had no ID and got a number, as in `flexia tag`.
    numbered: u64,
    total: Total,
    out: BufWriter<Stdout>,
}

#[derive(Serialize)]
struct ScoredSentence<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    id: &'a str,
    text: &'a str,
    words: u64,
    log_probability: f64,
    perplexity: f64,
}

#[derive(Default, Serialize)]
struct Total {
    sentences: u64,
    words: u64,
    log_probability: f64,
    perplexity: Option<f64>,
}

/// The end of a sentence is predicted too, so it counts as a word.
fn perplexity(log_probability: f64, words: u64, sentences: u64) -> f64 {
    libm::exp(-log_probability / (words + sentences) as f64).min(f64::MAX)
}

impl SentenceScorer {
    pub fn new(model: &Model, json: bool, names_files: bool) -> Self {
        Self {
            language_model: LanguageModel::new(model),
            language: LanguageCheck::new(model),
            json,
            names_files,
            numbered: 0,
            total: Total::default(),
            out: BufWriter::new(std::io::stdout()),
        }
    }

    pub fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }

    pub fn score(&mut self, sentence: &InputSentence) -> std::io::Result<()> {
        let forms: Vec<_> = sentence.words.iter().map(|word| &*word.form).collect();
        let log_probability = self.language_model.log_probability(&forms);
        show_warning(self.language.add(forms.iter().copied()));
        let words = forms.len() as u64;
        let perplexity = perplexity(log_probability, words, 1);
        self.total.sentences += 1;
        self.total.words += words;
        self.total.log_probability += log_probability;
        let text = sentence.written();
        if self.json {
            let object = serde_json::to_string(&ScoredSentence {
                file: self.names_files.then_some(&sentence.document.name),
                id: &self.id_of(sentence),
                text: &text,
                words,
                log_probability,
                perplexity,
            })?;
            writeln!(self.out, "{}", escape_line_breaks(object))
        } else {
            let breaks_row = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
            let text = text.replace(breaks_row, " ");
            writeln!(
                self.out,
                "{log_probability:.3}\t{words}\t{perplexity:.2}\t{text}"
            )
        }
    }

    fn id_of(&mut self, sentence: &InputSentence) -> String {
        if let Some(id) = sentence.id() {
            return id.into();
        }
        self.numbered += 1;
        self.numbered.to_string()
    }

    pub fn finish(mut self) -> std::io::Result<()> {
        show_warning(self.language.finish());
        let Total {
            sentences,
            words,
            log_probability,
            ..
        } = self.total;
        self.total.perplexity =
            (sentences > 0).then(|| perplexity(log_probability, words, sentences));
        if self.json {
            writeln!(self.out, "{}", serde_json::to_string(&self.total)?)?;
        } else {
            let perplexity = self
                .total
                .perplexity
                .map_or("-".into(), |value| format!("{value:.2}"));
            let counts = format!("sentences {sentences}, words {words}");
            writeln!(
                self.out,
                "# {counts}, log-probability {log_probability:.3}, perplexity {perplexity}"
            )?;
        }
        self.out.flush()
    }
}
