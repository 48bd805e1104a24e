//! Running a review, from opening the file to the last save.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use anyhow::ensure;
use flexia_console::{print, show_warning, warn};
use flexia_core::base::Error;
use flexia_core::base::tag::EMPTY;
use flexia_core::model::Model;
use flexia_core::pipeline::{Pipeline, StreamOptions};
use flexia_core::tagger::{LanguageCheck, Options};
use flexia_web::Listener;

use super::access::{AccessRules, random_token};
use super::api::ReviewApi;
use super::journal::Journal;
use super::routes::router;
use super::saver::Saver;
use super::state::Review;
use super::working_file::WorkingFile;

/// The settings from the flags of `flexia review`.
pub struct ReviewSettings {
    /// CoNLL-U to edit in place, or text to pre-annotate.
    pub file: PathBuf,
    /// The file to work on, if it is not `file`.
    pub output: Option<PathBuf>,
    /// How `file` is read and pre-annotated.
    pub stream: StreamOptions,
    pub host: String,
    pub port: u16,
}

impl ReviewSettings {
    /// The review, and the name of the file that it edits.
    fn open(&self, model: Model, options: Options) -> anyhow::Result<(Review, PathBuf)> {
        ensure!(
            model
                .lexicon()
                .tags
                .iter()
                .any(|(_, tag)| tag.upos != EMPTY),
            "the model has only XPOS, and a review needs one with UPOS"
        );
        let file = WorkingFile::choose(&self.file, self.output.as_deref(), &self.stream.read)?;
        // The lock comes first, so that two processes cannot both make the file.
        let journal = Journal::open(&file.path)?;
        let pipeline = Pipeline {
            model: &model,
            options: &options,
            settings: &self.stream,
        };
        if let Some(note) = file.make(&pipeline)? {
            warn(format_args!("{note}"));
        }
        let mut review = Review::open(&file.path, journal, model, options)?;
        if self.stream.placeholder_tree {
            let added = review.file.treebank.add_placeholder_trees();
            let name = file.name.display().to_string();
            // An empty step makes the file due to be saved.
            if added.map_err(|(line, cause)| Error::at(&name, line, cause))? {
                review.journal.add(Vec::new(), None)?;
            }
        }
        Ok((review, file.name))
    }
}

/// Replays the journal of a file and saves the result, as a review that is started and stopped at
/// once does, but without a server. The fuzz target for the journal calls this.
pub fn recover(file: &Path, model: &Model) -> anyhow::Result<()> {
    let review = Review::open(
        file,
        Journal::open(file)?,
        model.clone(),
        Options::default(),
    )?;
    Saver::new(review).finish()
}

/// Serves the page until a signal stops the process, and then saves the file.
pub fn review(settings: ReviewSettings, model: Model, options: Options) -> anyhow::Result<()> {
    let (review, name) = settings.open(model, options)?;
    let treebank = &review.file.treebank;
    let sentences = (0..treebank.sentence_count()).map(|number| treebank.sentence(number));
    let forms = sentences
        .flat_map(|sentence| sentence.words)
        .map(|word| word.form);
    show_warning(LanguageCheck::of_all(&review.model, forms));
    let (reviewed, words) = (review.file.index.reviewed, review.file.index.words.len());
    let api = Arc::new(ReviewApi::new(review));
    // Save what a killed run left in the journal before the address is printed.
    api.saver.save_if_small().ok();

    let listener = Listener::bind(&settings.host, settings.port)?;
    let rules = AccessRules {
        token: random_token()?,
        host: settings.host,
        address: listener.address().ip(),
    };
    if !rules.address.is_loopback() {
        warn(format_args!(
            "warning: the page is not encrypted, so others on the network can learn its address"
        ));
    }
    warn(format_args!(
        "{}: {reviewed} of {words} words reviewed. Open this address; Ctrl-C stops.",
        name.display()
    ));
    print(&format!("{}/{}/\n", listener.url(), rules.token))?;

    let (running, stopped) = mpsc::channel();
    std::thread::scope(|scope| {
        let saver = &api.saver;
        scope.spawn(move || saver.save_regularly(&stopped));
        listener.serve(router(api.clone(), rules));
        drop(running);
    });
    api.saver.finish()
}
