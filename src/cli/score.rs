//! `flexia score`.

use std::io::{BufWriter, Stdout, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::model::ModelArgs;
use super::stream_args::{InputFormatArg, is_typed, or_standard_input};
use crate::base::Error;
use crate::io::ReadOptions;
use crate::pipeline::{Input, InputSentence, SentenceReader, StreamOptions, escape_line_breaks};
use crate::tagger::LanguageModel;

/// Print each sentence's log-probability and the text's perplexity under a model's HMM
///
/// The columns are natural log-probability, words, perplexity and text. The last line starts with #
/// and has the totals.
#[derive(clap::Args)]
pub(super) struct Args {
    /// Files to score, as for `flexia tag`; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
    /// What the input is
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormatArg,
    /// The input's encoding [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Take each line of running text for one sentence
    #[arg(long)]
    sentence_per_line: bool,
    /// Print a JSON object for each sentence, and a last one with the totals
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let files = or_standard_input(&args.files);
    let settings = StreamOptions {
        read: ReadOptions::with_encoding(args.encoding.as_deref())?,
        sentence_per_line: args.sentence_per_line,
        is_typed: is_typed(&files),
        ..StreamOptions::default()
    };
    let settings = settings.input(args.input_format.into());
    let model = args.model.load()?;
    let inputs = files.iter().map(|path| {
        let (name, stream) = crate::io::open(path)?;
        Ok(Input { name, stream })
    });
    let mut sentences = SentenceReader::new(inputs, &model, &settings);
    let mut scorer = SentenceScorer {
        language_model: LanguageModel::new(&model),
        json: args.json,
        names_files: files.len() > 1,
        numbered: 0,
        total: Total::default(),
        out: BufWriter::new(std::io::stdout()),
    };
    let unwritten = |error| Error::io("<stdout>", &error);
    while sentences.read_batch(|sentence| scorer.score(sentence).map_err(unwritten))? {
        // Whoever writes the input may be waiting for these lines.
        scorer.out.flush().map_err(unwritten)?;
    }
    Ok(scorer.finish()?)
}

/// Prints a line for each sentence, and keeps the totals.
struct SentenceScorer {
    language_model: LanguageModel,
    json: bool,
    names_files: bool,
    /// The sentences that had no ID and got a number, as in `flexia tag`.
    numbered: u64,
    total: Total,
    out: BufWriter<Stdout>,
}

#[derive(Serialize)]
struct ScoredSentence<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    id: &'a str,
    text: &'a str,
    words: u64,
    log_probability: f64,
    perplexity: f64,
}

#[derive(Default, Serialize)]
struct Total {
    sentences: u64,
    words: u64,
    log_probability: f64,
    perplexity: Option<f64>,
}

/// The end of a sentence is predicted too, so it counts as a word.
fn perplexity(log_probability: f64, words: u64, sentences: u64) -> f64 {
    libm::exp(-log_probability / (words + sentences) as f64).min(f64::MAX)
}

impl SentenceScorer {
    fn score(&mut self, sentence: &InputSentence) -> std::io::Result<()> {
        let forms: Vec<_> = sentence.words.iter().map(|word| &*word.form).collect();
        let log_probability = self.language_model.log_probability(&forms);
        let words = forms.len() as u64;
        let perplexity = perplexity(log_probability, words, 1);
        self.total.sentences += 1;
        self.total.words += words;
        self.total.log_probability += log_probability;
        let text = sentence.written();
        if self.json {
            let object = serde_json::to_string(&ScoredSentence {
                file: self.names_files.then_some(&sentence.document.name),
                id: &self.id_of(sentence),
                text: &text,
                words,
                log_probability,
                perplexity,
            })?;
            writeln!(self.out, "{}", escape_line_breaks(object))
        } else {
            let breaks_row = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
            let text = text.replace(breaks_row, " ");
            writeln!(
                self.out,
                "{log_probability:.3}\t{words}\t{perplexity:.2}\t{text}"
            )
        }
    }

    fn id_of(&mut self, sentence: &InputSentence) -> String {
        if let Some(id) = sentence.id() {
            return id.into();
        }
        self.numbered += 1;
        self.numbered.to_string()
    }

    fn finish(mut self) -> std::io::Result<()> {
        let Total {
            sentences,
            words,
            log_probability,
            ..
        } = self.total;
        self.total.perplexity =
            (sentences > 0).then(|| perplexity(log_probability, words, sentences));
        if self.json {
            writeln!(self.out, "{}", serde_json::to_string(&self.total)?)?;
        } else {
            let perplexity = self
                .total
                .perplexity
                .map_or("-".into(), |value| format!("{value:.2}"));
            let counts = format!("sentences {sentences}, words {words}");
            writeln!(
                self.out,
                "# {counts}, log-probability {log_probability:.3}, perplexity {perplexity}"
            )?;
        }
        self.out.flush()
    }
}
