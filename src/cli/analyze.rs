//! `flexia analyze`.

use std::io::{BufWriter, Write};
use std::path::Path;

use flexia_console::{printable, show_warning};
use flexia_core::base::Error;
use flexia_core::io::{ReadOptions, read_line_batches};
use flexia_core::pipeline::reading_as_json;
use flexia_core::tagger::{LanguageCheck, Tagger, WordListLemmatizer};
use serde_json::json;

use super::model::TaggerArgs;

/// Large enough that a long word list takes few system calls.
const OUTPUT_BUFFER_BYTES: usize = 1 << 16;

/// List every reading of words out of context: form, lemma, UPOS, FEATS, probability and origin
#[derive(clap::Args)]
pub(super) struct Args {
    /// The words to analyze. If none are given, one word is read from each line of standard input
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Print a JSON object for each word
    #[arg(long)]
    json: bool,
    /// Print only the most likely lemma of each word
    #[arg(long, conflicts_with = "json")]
    lemmas: bool,
    /// The encoding of standard input [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl Args {
    fn answer(&self, tagger: &mut Tagger, word: &str, out: &mut impl Write) -> std::io::Result<()> {
        if word.is_empty() {
            return Ok(());
        }
        let readings = tagger.analyze(word);
        if self.json {
            let readings: Vec<_> = readings.iter().map(reading_as_json).collect();
            return writeln!(out, "{}", json!({ "form": word, "readings": readings }));
        }
        let form = printable(word);
        for reading in readings {
            let lemma = printable(reading.lemma());
            let (upos, feats) = (reading.upos(), reading.feats());
            let probability = reading.probability().unwrap_or(0.0);
            let origin = reading.origin().as_str();
            writeln!(
                out,
                "{form}\t{lemma}\t{upos}\t{feats}\t{probability:.4}\t{origin}"
            )?;
        }
        Ok(())
    }
}

/// Whether a text has several words. A number may have spaces between its digits.
fn is_phrase(text: &str) -> bool {
    text.contains(char::is_whitespace) && text.contains(char::is_alphabetic)
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let input = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, options) = args.tagger.load_for(&input)?;
    let mut tagger = Tagger::with_options(&model, &options);
    let mut lemmatizer = WordListLemmatizer::new(&model, &options);
    let mut out = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, std::io::stdout().lock());
    let mut language = LanguageCheck::new(&model);
    let (mut lemmas, mut has_warned) = (String::new(), false);
    let mut answer = |words: &mut dyn Iterator<Item = &str>| {
        let words = Vec::from_iter(words.map(str::trim));
        show_warning(language.add(words.iter().copied()));
        if !has_warned && let Some(phrase) = words.iter().find(|word| is_phrase(word)) {
            has_warned = true;
            show_warning(Some(format!(
                "analyze takes single words, and treats \"{phrase}\" as one: use `flexia tag` for a phrase"
            )));
        }
        let written = if args.lemmas {
            lemmas.clear();
            lemmatizer.push_lemmas(&words, &mut lemmas);
            out.write_all(lemmas.as_bytes())
        } else {
            words
                .iter()
                .try_for_each(|word| args.answer(&mut tagger, word, &mut out))
        };
        written
            .and_then(|()| out.flush())
            .map_err(|error| Error::io("<stdout>", &error))
    };
    if args.words.is_empty() || args.words == ["-"] {
        let input = input.in_language(model.letters());
        read_line_batches(Path::new("-"), &input, |_, lines| answer(lines))?;
    } else {
        answer(&mut args.words.iter().map(String::as_str))?;
    }
    show_warning(language.finish());
    Ok(())
}
