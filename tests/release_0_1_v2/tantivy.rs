//! The items of the Cargo feature `tantivy`.

use flexia::{LemmaTokenStream, LemmaTokenizer, Model, Tagger};
use tantivy_tokenizer_api::{TokenStream, Tokenizer};

const _: fn(Tagger) -> LemmaTokenizer = LemmaTokenizer::new;
const _: fn(LemmaTokenizer, bool) -> LemmaTokenizer = LemmaTokenizer::alternatives;

fn tokenizer() -> LemmaTokenizer {
    LemmaTokenizer::new(Tagger::new(
        &Model::open(super::fixture("v2/text.model")).unwrap(),
    ))
}

/// The position, byte offsets and text of each term.
fn terms(mut tokenizer: LemmaTokenizer, text: &str) -> Vec<String> {
    let mut stream: LemmaTokenStream<'_> = tokenizer.token_stream(text);
    let mut terms = Vec::new();
    while let Some(token) = stream.next() {
        let (start, end) = (token.offset_from, token.offset_to);
        terms.push(format!("{} {start}..{end} {}", token.position, token.text));
    }
    terms
}

#[test]
fn terms_are_folded_lemmas_and_punctuation_takes_no_position() {
    assert_eq!(
        terms(tokenizer().alternatives(false), "Мы купили, ёлку."),
        ["0 0..4 мы", "1 5..17 купить", "2 19..27 елка"]
    );
}

#[test]
fn by_default_the_other_likely_lemmas_share_the_position() {
    let mut all = terms(tokenizer(), "банки");
    all.sort();
    assert_eq!(all, ["0 0..10 банк", "0 0..10 банка"]);
    assert_eq!(terms(tokenizer().alternatives(false), "банки").len(), 1);
}
