//! Noticing that a text is plainly not in the model's language.
//!
//! The test is the share of distinct words that the model's dictionary or corpus has. Only long
//! words in lower case count: related languages share their short words, and names are unknown in
//! any language.

use rustc_hash::FxHashSet;

use crate::model::Model;

/// A word counts if it has at least this many letters.
const MIN_LETTERS: usize = 5;
/// A text with fewer words that count is too short to judge.
const MIN_WORDS: usize = 30;
/// After this many words, a text that does not look foreign is not checked any further.
const WORDS_TO_ACCEPT: usize = 300;
/// The decision is final after this many tokens of any kind. This bounds the time of the check, also
/// on a text that has few distinct words, and a long run gets its warning early.
const MAX_TOKENS: usize = 50_000;
/// A text looks foreign if its share of known words is below this fraction of the share that is
/// expected in the model's own language.
const MAX_KNOWN: f64 = 0.5;
/// This many known words in a row are taken for a passage in the model's language.
const MIN_RUN: usize = 7;
/// A text is mixed if such passages hold this share of its words.
const MIN_MIXED: f64 = 0.05;
/// The bytes of a single text that [`language_warning`] reads.
const MAX_BYTES: usize = 64 << 10;

/// Reads the texts of a run one after another, and gives at most one warning.
pub struct LanguageCheck {
    model: Model,
    tokens: usize,
    seen: FxHashSet<Box<str>>,
    known: usize,
    /// The number of known words since the last unknown one.
    run: usize,
    /// The number of words in all runs of at least `MIN_RUN` known words.
    in_runs: usize,
    is_decided: bool,
}

impl LanguageCheck {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            tokens: 0,
            seen: FxHashSet::default(),
            known: 0,
            run: 0,
            in_runs: 0,
            is_decided: false,
        }
    }

    /// The warning for a whole run at once. It reads only as many texts as it needs.
    pub fn of_all(model: &Model, mut texts: impl Iterator<Item: AsRef<str>>) -> Option<String> {
        let (mut check, mut warning) = (Self::new(model), None);
        while !check.is_decided
            && let Some(text) = texts.next()
        {
            warning = check.add([text.as_ref()].into_iter());
        }
        warning.or_else(|| check.finish())
    }

    /// Reads more texts or words. Returns the warning if there is enough evidence already.
    pub fn add<'a>(&mut self, texts: impl Iterator<Item = &'a str>) -> Option<String> {
        if self.is_decided {
            return None;
        }
        for token in texts.flat_map(str::split_whitespace) {
            self.tokens += 1;
            if self.tokens > MAX_TOKENS {
                return self.finish();
            }
            let word = token.trim_matches(|c: char| !c.is_alphanumeric());
            let is_plain = word.chars().all(|c| c.is_alphabetic() && !c.is_uppercase());
            if !is_plain || word.chars().count() < MIN_LETTERS || !self.seen.insert(word.into()) {
                continue;
            }
            self.count(self.model.has_word(word));
            if self.seen.len() >= WORDS_TO_ACCEPT && !self.looks_foreign() {
                return self.finish();
            }
        }
        None
    }

    /// The warning for all that was read, unless it has been returned before.
    pub fn finish(&mut self) -> Option<String> {
        let was_decided = std::mem::replace(&mut self.is_decided, true);
        if was_decided || self.seen.len() < MIN_WORDS || !self.looks_foreign() {
            return None;
        }
        let name = match self.model.parts().card.notes.name.trim() {
            "" => String::new(),
            name => format!(" ({name})"),
        };
        let percent = 100 * self.known / self.seen.len();
        Some(format!(
            "the text does not seem to be in the language of the model{name}, which knows only \
             {percent}% of its longer words; the results will be wrong unless you choose another model"
        ))
    }

    fn count(&mut self, is_known: bool) {
        self.known += usize::from(is_known);
        self.run = if is_known { self.run + 1 } else { 0 };
        self.in_runs += match self.run {
            ..MIN_RUN => 0,
            MIN_RUN => MIN_RUN,
            _ => 1,
        };
    }

    fn looks_foreign(&self) -> bool {
        let words = self.seen.len() as f64;
        (self.known as f64) < MAX_KNOWN * self.expected_share() * words
            && (self.in_runs as f64) < MIN_MIXED * words
    }

    /// A cautious estimate of the share of long words that the model knows in its own language.
    ///
    /// By Good-Turing, the share of new words in a text is that of the corpus's singletons. Nearly
    /// all singletons are long, and about half of all words are. The square allows for a text of
    /// another genre, and keeps a model with a small corpus from ever warning.
    fn expected_share(&self) -> f64 {
        let corpus = &self.model.lexicon().corpus.summary;
        let new_words = 2.0 * corpus.singletons as f64 / corpus.words.max(1) as f64;
        (1.0 - new_words).max(0.0).powi(2)
    }
}

/// A sentence for the user if the start of a text is plainly not in the model's language.
pub fn language_warning(model: &Model, text: &str) -> Option<String> {
    let end = (0..=text.len().min(MAX_BYTES)).rfind(|&end| text.is_char_boundary(end))?;
    LanguageCheck::of_all(model, [&text[..end]].into_iter())
}
