//! Reconstructs running text from a treebank's sentences, with the true token and sentence
//! boundaries.

use std::ops::Range;

use flexia_core::base::sentence::{Sentence, Word};
use flexia_core::segment::is_space;

/// A token as it appears in the text: either one word or a multiword token.
pub(super) struct SurfaceToken<'a> {
    pub form: &'a str,
    /// The indices of its words in the sentence.
    pub words: Range<usize>,
}

pub(super) fn surface_tokens(sentence: &Sentence) -> Vec<SurfaceToken<'_>> {
    let mut multiwords = sentence.multiwords.iter().peekable();
    let mut tokens = Vec::new();
    let mut word = 0;
    while word < sentence.words.len() {
        let token = match multiwords.next_if(|multiword| multiword.words.start == word) {
            Some(multiword) => SurfaceToken {
                form: &multiword.form,
                words: multiword.words.clone(),
            },
            None => SurfaceToken {
                form: &sentence.words[word].form,
                words: word..word + 1,
            },
        };
        word = token.words.end;
        tokens.push(token);
    }
    tokens
}

/// Sentences joined by spaces, with the byte offsets at which tokens and sentences end.
#[derive(Default)]
pub(super) struct GoldText {
    pub text: String,
    token_ends: Vec<usize>,
    sentence_ends: Vec<usize>,
}

impl GoldText {
    pub fn push(&mut self, sentence: &Sentence) {
        let tokens = surface_tokens(sentence);
        let spaces = spacing_from_text(sentence, &tokens)
            .or_else(|| spacing_from_misc(sentence, &tokens))
            .unwrap_or_else(|| usual_spacing(&tokens));
        for (index, (token, has_space_after)) in tokens.iter().zip(spaces).enumerate() {
            self.text.push_str(token.form);
            self.token_ends.push(self.text.len());
            if has_space_after && index + 1 < tokens.len() {
                self.text.push(' ');
            }
        }
        self.sentence_ends.push(self.text.len());
        self.text.push(' ');
    }

    pub fn ends_token(&self, at: usize) -> bool {
        self.token_ends.binary_search(&at).is_ok()
    }

    pub fn ends_sentence(&self, at: usize) -> bool {
        self.sentence_ends.binary_search(&at).is_ok()
    }
}

pub(super) fn has_known_spacing(sentence: &Sentence) -> bool {
    sentence.text.is_some() || sentence.words.iter().any(lacks_space_after)
}

fn lacks_space_after(word: &Word) -> bool {
    word.misc.split('|').any(|item| item == "SpaceAfter=No")
}

/// Whether a space follows each token, according to the sentence's `# text`. Returns `None` if
/// there is no text, or if it does not match the tokens.
fn spacing_from_text(sentence: &Sentence, tokens: &[SurfaceToken]) -> Option<Vec<bool>> {
    let mut rest = sentence.text.as_deref()?;
    let spaces = tokens.iter().map(|token| {
        rest = rest.trim_start_matches(is_space).strip_prefix(token.form)?;
        Some(rest.starts_with(is_space))
    });
    spaces.collect()
}

/// Whether a space follows each token, according to `SpaceAfter`. Returns `None` if the sentence
/// does not use it.
fn spacing_from_misc(sentence: &Sentence, tokens: &[SurfaceToken]) -> Option<Vec<bool>> {
    let words = &sentence.words;
    let has_space_after = |token: &SurfaceToken| !lacks_space_after(&words[token.words.end - 1]);
    let is_used = words.iter().any(lacks_space_after);
    is_used.then(|| tokens.iter().map(has_space_after).collect())
}

/// Guesses whether a space follows each token, from ordinary typographic conventions.
fn usual_spacing(tokens: &[SurfaceToken]) -> Vec<bool> {
    let mut is_quoted = false;
    let mut spaces = vec![true; tokens.len()];
    for (index, &SurfaceToken { form, .. }) in tokens.iter().enumerate() {
        // These quotes open and close in turn.
        let is_quote = matches!(form, "\"" | "``" | "''" | "&#39;&#39;" | "„" | "“" | "”");
        is_quoted ^= is_quote;
        let touches_next = matches!(form, "(" | "[" | "«") || is_quote && is_quoted;
        let touches_previous = is_quote || form.chars().all(|c| ".,:;!?…)]»".contains(c));
        if touches_next {
            spaces[index] = false;
        } else if touches_previous && index > 0 {
            spaces[index - 1] = false;
        }
    }
    spaces
}
