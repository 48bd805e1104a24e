//! The positions of a file's sentences, tokens and words in its text.

use std::ops::Range;

use flexia_core::base::sentence::{Corpus, Sentence, Word};
use flexia_core::base::{Error, Result};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// Limits on the text quoted in an error message: enough to find the place, but short enough for
/// one line.
const QUOTED_TOKENS: usize = 5;
const QUOTED_CHARACTERS: usize = 60;

/// All ranges are byte ranges in `text`.
#[derive(Default)]
pub(super) struct CorpusSpans<'a> {
    /// All tokens joined, without spaces.
    pub text: String,
    pub tokens: Vec<Range<usize>>,
    pub sentences: Vec<Range<usize>>,
    pub words: Vec<SpannedWord<'a>>,
}

pub(super) struct SpannedWord<'a> {
    pub word: &'a Word,
    /// The span of the whole token. All the words of a multiword token share it.
    pub span: Range<usize>,
    pub in_multiword: bool,
}

impl<'a> CorpusSpans<'a> {
    pub fn new(corpus: &'a Corpus) -> Result<Self> {
        let mut spans = Self::default();
        for sentence in &corpus.sentences {
            spans.push_sentence(sentence);
        }
        if spans.words.is_empty() {
            return Err(Error::input(&corpus.name, "there are no words to score"));
        }
        Ok(spans)
    }

    fn push_sentence(&mut self, sentence: &'a Sentence) {
        let start = self.text.len();
        let mut multiwords = sentence.multiwords.iter().peekable();
        let mut next = 0;
        while let Some(word) = sentence.words.get(next) {
            if let Some(token) = multiwords.next_if(|token| token.words.start <= next) {
                let end = token.words.end.clamp(next + 1, sentence.words.len());
                self.push_token(&token.form, &sentence.words[next..end], true);
                next = end;
            } else {
                self.push_token(&word.form, std::slice::from_ref(word), false);
                next += 1;
            }
        }
        self.sentences.push(start..self.text.len());
    }

    fn push_token(&mut self, form: &str, words: &'a [Word], in_multiword: bool) {
        let start = self.text.len();
        self.text.extend(form.chars().filter(|&c| !is_space(c)));
        let span = start..self.text.len();
        for word in words {
            self.words.push(SpannedWord {
                word,
                span: span.clone(),
                in_multiword,
            });
        }
        self.tokens.push(span);
    }

    /// The line number of the token that contains the given byte of the text.
    pub fn line_at(&self, offset: usize) -> u64 {
        let index = self.words.partition_point(|word| word.span.end <= offset);
        self.words[index.min(self.words.len() - 1)].word.line
    }

    /// Quotes the first few tokens from the given byte onwards, for an error message.
    pub fn quote(&self, offset: usize) -> String {
        let rest = self.tokens.iter().skip_while(|span| span.end <= offset);
        let forms = rest.map(|span| &self.text[span.clone()]);
        let forms: Vec<_> = forms.take(QUOTED_TOKENS).collect();
        if forms.is_empty() {
            return "the end of the file".into();
        }
        let quoted: String = forms.join(" ").chars().take(QUOTED_CHARACTERS).collect();
        format!("{quoted:?}")
    }

    /// The forms that the official scorer compares when it aligns a run of multiword tokens.
    pub fn lowercase_forms(&self, words: Range<usize>) -> Vec<String> {
        let form = |spanned: &SpannedWord| match spanned.in_multiword {
            true => spanned.word.form.to_lowercase(),
            false => self.text[spanned.span.clone()].to_lowercase(),
        };
        self.words[words].iter().map(form).collect()
    }
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && character.general_category() == GeneralCategory::SpaceSeparator
}
