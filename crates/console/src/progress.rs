//! The progress bar and the warnings of the commands that read streams.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use flexia_core::base::{Error, Result};
use flexia_core::model::Model;
use flexia_core::tagger::LanguageCheck;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::terminal::{is_typed, show_warning, warn};

pub struct Progress {
    /// Its position counts the bytes that have been read from the files.
    pub bar: ProgressBar,
    may_show: bool,
    start: Instant,
    words: u64,
    faults: u64,
    language: LanguageCheck,
}

impl Progress {
    /// Runs shorter than this show no bar.
    const DELAY: Duration = Duration::from_millis(500);

    /// A missing file is found here, before any work is done.
    pub fn new(files: &[PathBuf], destination: &Path, model: &Model) -> Result<Self> {
        let bytes = total_size(files)?;
        let template = if bytes.is_some() {
            "{wide_bar} {percent}%, {msg}, {eta} left"
        } else {
            "{spinner} {msg}"
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar =
            ProgressBar::with_draw_target(bytes, ProgressDrawTarget::hidden()).with_style(style);
        // A bar would garble a screen that also shows the input or the output.
        let is_shown =
            is_typed(files) || destination == Path::new("-") && std::io::stdout().is_terminal();
        Ok(Self {
            bar,
            may_show: !is_shown && std::io::stderr().is_terminal(),
            start: Instant::now(),
            words: 0,
            faults: 0,
            language: LanguageCheck::new(model),
        })
    }

    /// Adds to the count of finished words, and prints a warning for each error among them.
    pub fn add(&mut self, words: u64, faults: &[Error]) {
        self.words += words;
        self.faults += faults.len() as u64;
        for fault in faults {
            self.bar.suspend(|| warn(format_args!("warning: {fault}")));
        }
        if self.may_show && self.start.elapsed() > Self::DELAY {
            if self.bar.is_hidden() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            let rate = self.words as f64 / self.start.elapsed().as_secs_f64();
            self.bar.set_message(format!(
                "{} words, {} words/s",
                HumanCount(self.words),
                HumanCount(rate as u64)
            ));
        }
    }

    /// Warns once if the texts of the run are plainly not in the model's language.
    pub fn check_language<'a>(&mut self, texts: impl Iterator<Item = &'a str>) {
        if let warning @ Some(_) = self.language.add(texts) {
            self.bar.suspend(|| show_warning(warning));
        }
    }

    /// Clears the bar. If there were faults, it reports their number, as in "skipped 2 sentences".
    pub fn finish(&mut self, verb: &str, noun: &str) {
        self.bar.finish_and_clear();
        show_warning(self.language.finish());
        if self.faults > 0 {
            let plural = if self.faults == 1 { "" } else { "s" };
            warn(format_args!("{verb} {} {noun}{plural}", self.faults));
        }
    }
}

/// The bytes to read, if the size of every input is known.
fn total_size(files: &[PathBuf]) -> Result<Option<u64>> {
    let size = |path: &PathBuf| match path.metadata() {
        _ if path == Path::new("-") => Ok(None),
        Ok(file) => Ok(file.is_file().then_some(file.len())),
        Err(error) => Err(Error::io(path.display(), &error)),
    };
    let sizes: Vec<_> = files.iter().map(size).collect::<Result<_>>()?;
    Ok(sizes.into_iter().sum())
}
