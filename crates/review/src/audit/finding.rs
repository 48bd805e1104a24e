//! An annotation that is probably wrong.

use std::fmt::Write;

use flexia_console::printable;
use flexia_core::base::sentence::{Sentence, Word};
use serde::Serialize;

/// How many words are shown on each side, so that a file without sentence breaks does not produce
/// huge lines.
const CONTEXT_WORDS: usize = 60;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Reason {
    Context,
    Dictionary,
    Lemma,
    Goeswith,
}

impl Reason {
    pub fn explain(self) -> &'static str {
        match self {
            Self::Context => "the context disagrees",
            Self::Dictionary => "the dictionary lacks this reading",
            Self::Lemma => "the same form and tag have another lemma elsewhere",
            Self::Goeswith => "UD annotates a goeswith word on its first part alone, with Typo=Yes",
        }
    }
}

#[derive(Serialize)]
pub struct Annotation {
    pub lemma: String,
    pub upos: String,
    pub feats: String,
}

impl Annotation {
    pub fn new(lemma: &str, upos: &str, feats: &str) -> Self {
        Self {
            lemma: lemma.into(),
            upos: upos.into(),
            feats: feats.into(),
        }
    }

    fn of(word: &Word) -> Self {
        Self::new(&word.lemma, &word.upos, &word.feats)
    }
}

#[derive(Serialize)]
pub struct Finding {
    pub line: u64,
    /// Roughly the logarithm of the odds that the annotation is wrong.
    pub score: f32,
    pub reason: Reason,
    pub form: String,
    pub annotation: Annotation,
    pub suggestion: Annotation,
    pub sent_id: Option<String>,
    /// The words around it, separated by spaces.
    pub sentence: String,
}

impl Finding {
    pub fn new(
        sentence: &Sentence,
        at: usize,
        score: f32,
        reason: Reason,
        suggestion: Annotation,
    ) -> Self {
        let word = &sentence.words[at];
        let start = at.saturating_sub(CONTEXT_WORDS);
        let end = sentence.words.len().min(at + CONTEXT_WORDS);
        let context = sentence.words[start..end].iter();
        let forms: Vec<_> = context.map(|word| &*word.form).collect();
        Self {
            line: word.line,
            score: (score * 100.0).round() / 100.0,
            reason,
            form: word.form.to_string(),
            annotation: Annotation::of(word),
            suggestion,
            sent_id: sentence.id.clone(),
            sentence: forms.join(" "),
        }
    }
}

impl Finding {
    /// Writes the finding for a person to read. `file` names the treebank.
    pub fn describe(&self, file: &str, out: &mut String) -> std::fmt::Result {
        let shown = |Annotation { lemma, upos, feats }: &Annotation| {
            printable(&format!("{lemma} {upos} {feats}"))
        };
        let Finding { line, score, .. } = self;
        let (form, reason) = (printable(&self.form), self.reason.explain());
        writeln!(out, "{file}:{line}: {form}: {reason} (score {score:.1})")?;
        writeln!(out, "    in   {}", printable(&self.sentence))?;
        writeln!(out, "    has  {}", shown(&self.annotation))?;
        writeln!(out, "    try  {}", shown(&self.suggestion))
    }
}
