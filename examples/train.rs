//! Trains a model on one treebank file, scores it on another, and saves it.
//!
//! `cargo run --example train -- train.conllu dev.conllu my.model`

use std::fs::File;
use std::io::Write;

use flexia::{Metric, StreamOptions, Tagger, Trainer, evaluate};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [train, gold, output] = &arguments[..] else {
        return Err("usage: train TRAIN GOLD MODEL".into());
    };

    let trainer = Trainer::new().on_warning(|message| eprintln!("warning: {message}"));
    let model = trainer.train(&[train])?;

    // Tagging replaces the annotation that the gold file has.
    let predicted = tempfile::NamedTempFile::new()?;
    Tagger::new(&model).tag_stream(File::open(gold)?, &predicted, &StreamOptions::default())?;
    for (name, percent) in evaluate(gold, &predicted, Metric::Ud)?.scores() {
        println!("{name:10} {percent:6.2}");
    }

    // `Model::save` would replace a file, which may be a corpus if the arguments were mixed up.
    File::create_new(output)?.write_all(&model.to_bytes())?;
    Ok(())
}
