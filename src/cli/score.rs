//! `flexia score`.

use std::io::{BufWriter, IsTerminal, Stdout, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::model::ModelArgs;
use super::tag::InputFormat;
use crate::io::ReadOptions;
use crate::pipeline::{Input, OutputFormat, Pipeline, Settings};
use crate::tagger::{Engine, LanguageModel, Options};

/// Print each sentence's log-probability and the text's perplexity under a model's HMM
///
/// The columns are natural log-probability, words, perplexity and text. The last line starts with # and has the totals.
#[derive(clap::Args)]
pub(super) struct Args {
    /// Files to score, as for `flexia tag`; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
    /// What the input is
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormat,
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
    let standard = [PathBuf::from("-")];
    let files = if args.files.is_empty() {
        &standard
    } else {
        &args.files[..]
    };
    let settings = Settings {
        read: ReadOptions {
            format: args.input_format.named(),
            ..ReadOptions::with_encoding(args.encoding.as_deref())?
        },
        output: OutputFormat::Jsonl,
        sentence_per_line: args.sentence_per_line,
        is_typed: files == standard && std::io::stdin().is_terminal(),
        name_inputs: files.len() > 1,
        ..Settings::default()
    };
    let (model, options) = (args.model.load()?, Options::default().engine(Engine::Hmm));
    let inputs = files
        .iter()
        .map(|path| crate::io::open(path).map(|(name, stream)| Input { name, stream }));
    let mut scorer = Scorer {
        tagger: LanguageModel::new(&model),
        json: args.json,
        line: Vec::new(),
        total: Total::default(),
        out: BufWriter::new(std::io::stdout()),
    };
    let pipeline = Pipeline {
        model: &model,
        options: &options,
        settings: &settings,
    };
    pipeline.run(inputs, (&mut scorer, "<stdout>"), &mut |_| ())?;
    Ok(scorer.finish()?)
}

/// Takes the JSON Lines of the tagging pipeline, so that sentences and words are exactly those of `flexia tag`.
struct Scorer {
    tagger: LanguageModel,
    json: bool,
    /// The start of a line whose end has not come yet.
    line: Vec<u8>,
    total: Total,
    out: BufWriter<Stdout>,
}

#[derive(Deserialize, Serialize)]
struct Sentence {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    id: String,
    text: String,
    #[serde(skip_serializing)]
    words: Vec<Word>,
}

#[derive(Deserialize)]
struct Word {
    form: String,
}

#[derive(Serialize)]
struct Scored<'a> {
    #[serde(flatten)]
    sentence: &'a Sentence,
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

impl Scorer {
    fn score(&mut self, sentence: &Sentence) -> std::io::Result<()> {
        let forms: Vec<_> = sentence
            .words
            .iter()
            .map(|word| word.form.as_str())
            .collect();
        let (log_probability, words) = (self.tagger.log_probability(&forms), forms.len() as u64);
        let perplexity = perplexity(log_probability, words, 1);
        self.total.sentences += 1;
        self.total.words += words;
        self.total.log_probability += log_probability;
        if self.json {
            let object = serde_json::to_string(&Scored {
                sentence,
                words,
                log_probability,
                perplexity,
            })?;
            // Many programs split lines at these three, which JSON lets through.
            let escape =
                |text: String, c: char| text.replace(c, &format!("\\u{:04x}", u32::from(c)));
            writeln!(
                self.out,
                "{}",
                ['\u{85}', '\u{2028}', '\u{2029}']
                    .into_iter()
                    .fold(object, escape)
            )
        } else {
            let text = sentence.text.replace(
                |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
                " ",
            );
            writeln!(
                self.out,
                "{log_probability:.3}\t{words}\t{perplexity:.2}\t{text}"
            )
        }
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

impl Write for Scorer {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(part);
            if part.ends_with(b"\n") {
                self.score(&serde_json::from_slice(&self.line)?)?;
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}
