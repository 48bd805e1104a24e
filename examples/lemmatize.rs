//! Prints the form, lemma and tag of each word of a Russian text.
//!
//! `cargo run --example lemmatize -- 'Нож сделан из стали. Мы стали старше.'`

use flexia::{Model, Tagger};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).ok_or("usage: lemmatize TEXT")?;
    let model = Model::bundled("ru")?;
    let sentences = model.tokenize(&text);
    // Keep the tagger for later texts: it gets faster as it meets words again.
    let mut tagger = Tagger::new(&model);
    tagger.tag_batch(&sentences, |index, readings| {
        for (token, reading) in sentences[index].iter().zip(readings) {
            let (form, lemma) = (token.form(), reading.lemma());
            println!("{form}\t{lemma}\t{}\t{}", reading.upos(), reading.feats());
        }
        println!();
    });
    Ok(())
}
