//! A tokenizer for the search engine tantivy.

use std::fmt;

use rustc_hash::FxHashMap;
use tantivy_tokenizer_api::{Token, TokenStream, Tokenizer};

use super::words::{SentenceBatch, paragraph_parts};
use crate::model::Model;
use crate::tagger::{Tagger, TaggerDictionaries};

/// The minimum probability, out of context, at which another lemma of a form is emitted. A lower
/// value finds more homographs, but adds more false matches.
const MIN_PROBABILITY: f32 = 0.15;
/// The maximum number of forms whose lemmas are cached.
const MAX_FORMS: usize = 100_000;
/// A token with more bytes is not a word. It gets no other lemmas, and is not cached.
const MAX_FORM_LENGTH: usize = 100;

/// A tokenizer for [tantivy](https://docs.rs/tantivy) whose terms are lemmas. It needs the feature
/// `tantivy`.
///
/// Each word gives its lemma in context and then, at the same position, the other lemmas that are
/// likely for its form, since a query has little context. Terms are in lower case, with е for ё,
/// and have the byte offsets of their words. A token without letters or digits gives no term and
/// takes no position.
///
/// tantivy's `QueryParser` asks for all the terms at a position, not for any of them. So give it a
/// tokenizer without [alternatives](Self::alternatives).
///
/// ```
/// use flexia::{LemmaTokenizer, Model, Tagger};
/// use tantivy_tokenizer_api::{TokenStream, Tokenizer};
///
/// let mut tokenizer = LemmaTokenizer::new(Tagger::new(&Model::bundled("ru")?));
/// let mut terms = Vec::new();
/// tokenizer.token_stream("Нож, сделанный из стали").process(&mut |token| {
///     terms.push(format!("{} {}", token.position, token.text));
/// });
/// assert!(terms.ends_with(&["3 сталь".into(), "3 стать".into()]));
/// # Ok::<(), flexia::Error>(())
/// ```
pub struct LemmaTokenizer {
    tagger: Tagger,
    alternatives: bool,
    likely_terms: FxHashMap<Box<str>, Box<[Box<str>]>>,
    /// The tokens of the last text, followed by spare ones whose memory is reused.
    tokens: Vec<Token>,
}

impl LemmaTokenizer {
    /// A tokenizer with the model, user dictionary and rules of a tagger.
    ///
    /// ```
    /// let tagger = flexia::Tagger::new(&flexia::Model::bundled("bg")?);
    /// let tokenizer = flexia::LemmaTokenizer::new(tagger);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn new(tagger: Tagger) -> Self {
        Self {
            tagger,
            alternatives: true,
            likely_terms: FxHashMap::default(),
            tokens: Vec::new(),
        }
    }

    /// Whether a word's other likely lemmas follow its own, as they do by default.
    ///
    /// ```
    /// use flexia::{LemmaTokenizer, Model, Tagger};
    /// use tantivy_tokenizer_api::{TokenStream, Tokenizer};
    ///
    /// let tagger = Tagger::new(&Model::bundled("ru")?);
    /// let mut tokenizer = LemmaTokenizer::new(tagger).alternatives(false);
    /// let mut terms = Vec::new();
    /// tokenizer.token_stream("Нож из стали").process(&mut |token| terms.push(token.text.clone()));
    /// assert_eq!(terms, ["нож", "из", "сталь"]);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    #[must_use]
    pub fn alternatives(self, alternatives: bool) -> Self {
        Self {
            alternatives,
            ..self
        }
    }

    /// Finds the likely terms of a form, unless they are known.
    fn remember(&mut self, model: &Model, form: &str) {
        if !self.alternatives
            || form.len() > MAX_FORM_LENGTH
            || self.likely_terms.contains_key(form)
        {
            return;
        }
        let mut weights: Vec<(String, f32)> = Vec::new();
        let mut add = |lemma: &str, weight: f32| {
            let mut term = String::new();
            push_term(model, lemma, &mut term);
            match weights.iter_mut().find(|(known, _)| *known == term) {
                Some((_, sum)) => *sum += weight,
                None => weights.push((term, weight)),
            }
        };
        // A query for this very word has to find it, whatever lemma its context gave it.
        for query in [form, &model.lexicon().orthography().writing.lowered(form)] {
            for reading in self.tagger.tag(&[query]) {
                add(reading.lemma(), 1.0);
            }
        }
        for reading in self.tagger.analyze(form) {
            add(reading.lemma(), reading.probability().unwrap_or(0.0));
        }
        weights.retain(|(_, weight)| *weight >= MIN_PROBABILITY);
        let terms = weights.into_iter().map(|(term, _)| term.into());
        self.likely_terms.insert(form.into(), terms.collect());
    }
}

impl Tokenizer for LemmaTokenizer {
    type TokenStream<'a> = LemmaTokenStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> LemmaTokenStream<'a> {
        let model = self.tagger.model().clone();
        let dictionaries = TaggerDictionaries::new(&model, self.tagger.options());
        let (mut batch, mut term) = (SentenceBatch::default(), String::new());
        let (mut count, mut position) = (0, 0);
        for part in paragraph_parts(&model, text) {
            if self.likely_terms.len() > MAX_FORMS {
                self.likely_terms.clear();
            }
            batch.clear();
            batch.add_part(&dictionaries, 0, text, part);
            for word in batch.sentences().flatten() {
                self.remember(&model, word.as_ref());
            }
            batch.tag(&mut self.tagger, |_, words, readings| {
                for (word, reading) in words.iter().zip(readings) {
                    if !word.as_ref().contains(char::is_alphanumeric) {
                        continue;
                    }
                    term.clear();
                    push_term(&model, reading.lemma(), &mut term);
                    let likely = self.likely_terms.get(word.as_ref()).into_iter().flatten();
                    let others = likely.map(|other| &**other).filter(|&other| other != term);
                    for term in [term.as_str()].into_iter().chain(others) {
                        if count == self.tokens.len() {
                            self.tokens.push(Token::default());
                        }
                        let token = &mut self.tokens[count];
                        token.reset();
                        token.text.push_str(term);
                        (token.offset_from, token.offset_to) = (word.span.start, word.span.end);
                        token.position = position;
                        count += 1;
                    }
                    position += 1;
                }
            });
        }
        LemmaTokenStream {
            rest: self.tokens[..count].iter_mut(),
            current: Token::default(),
        }
    }
}

fn push_term(model: &Model, lemma: &str, term: &mut String) {
    let lexicon = model.lexicon();
    let summary = &lexicon.corpus.summary;
    summary.push_bare(lemma, lexicon.orthography(), term);
}

/// A clone starts with empty caches.
impl Clone for LemmaTokenizer {
    fn clone(&self) -> Self {
        Self::new(self.tagger.clone()).alternatives(self.alternatives)
    }
}

impl fmt::Debug for LemmaTokenizer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("LemmaTokenizer")
            .field("tagger", &self.tagger)
            .field("alternatives", &self.alternatives)
            .finish_non_exhaustive()
    }
}

/// The tokens that a [`LemmaTokenizer`] finds in one text.
///
/// ```
/// use flexia::{LemmaTokenizer, Model, Tagger};
/// use tantivy_tokenizer_api::{TokenStream, Tokenizer};
///
/// let mut tokenizer = LemmaTokenizer::new(Tagger::new(&Model::bundled("ru")?));
/// let mut stream = tokenizer.token_stream("«Людьми»");
/// let token = stream.next().unwrap();
/// assert_eq!((&*token.text, token.offset_from, token.offset_to), ("человек", 2, 14));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Debug)]
pub struct LemmaTokenStream<'a> {
    rest: std::slice::IterMut<'a, Token>,
    current: Token,
}

impl TokenStream for LemmaTokenStream<'_> {
    fn advance(&mut self) -> bool {
        let next = self.rest.next();
        next.map(|next| std::mem::swap(next, &mut self.current))
            .is_some()
    }

    fn token(&self) -> &Token {
        &self.current
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.current
    }
}
