//! Tags Russian text or CoNLL-U from standard input into CoNLL-U, on all cores.
//!
//! `cargo run --example tag_stream < ud-data/sample-ru.conllu`

use std::io::{stdin, stdout};

use flexia::{Model, StreamOptions, Tagger};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let tagger = Tagger::new(&Model::bundled("ru")?);
    let cores = std::thread::available_parallelism()?.get();
    let options = StreamOptions::default().threads(cores);
    tagger.tag_stream(stdin(), stdout(), &options)?;
    Ok(())
}
