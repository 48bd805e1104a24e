//! Training: from annotated corpora to a model.

mod calibration;
mod completion;
mod conversion;
mod examples;
mod fit;
mod inventory;
mod leeway;
mod lemmas;
mod lexicon;
mod network;
mod precomputed;
mod stop;
mod tag_map;
mod tagset_size;
mod text;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use self::stop::StopFlag;
use crate::base::sentence::Corpus;
use crate::base::tag::EMPTY;
use crate::base::{Error, Result};
use crate::dictionary::Dictionary;
use crate::io::{ReadOptions, read_corpus};
use crate::model::{Model, Notes, TrainingFile};

/// How a corpus takes part in training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Its conventions are the model's.
    Target,
    /// In the model's conventions, with gaps.
    Partial,
    /// In other conventions.
    Other,
    /// Held out, to calibrate probabilities.
    Dev,
}

/// Told the name of a stage and how much of it is done, from 0 to 1.
pub(crate) type Progress = Arc<dyn Fn(&str, f32) + Send + Sync>;

/// Told of input that is probably a mistake.
pub(crate) type WarningHandler = Arc<dyn Fn(&str) + Send + Sync>;

/// Trains a [`Model`]. The same inputs give the same bytes on any machine.
///
/// ```
/// let model = flexia::Trainer::new().dict("ru")?.train(&["ud-data/sample-ru.conllu"])?;
/// let mut tagger = flexia::Tagger::new(&model);
/// assert_eq!(tagger.tag(&["Книги"]).get(0).map(|reading| reading.lemma()), Some("книга"));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Trainer {
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) corpora: Vec<(Role, Arc<Corpus>)>,
    pub(crate) alpha: Option<f32>,
    pub(crate) epochs: Option<usize>,
    pub(crate) notes: Notes,
    pub(crate) reading: ReadOptions,
    pub(crate) progress: Option<Progress>,
    pub(crate) on_warning: Option<WarningHandler>,
    pub(crate) stop: StopFlag,
}

impl Trainer {
    /// A trainer with no dictionary and the default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses a dictionary: a file from `flexia dict build`, or the bundled `"ru"` or `"bg"`.
    pub fn dict(self, dictionary: impl AsRef<Path>) -> Result<Self> {
        Ok(Self {
            dictionary: Some(crate::model::open_dictionary(dictionary.as_ref())?),
            ..self
        })
    }

    /// Calibrates probabilities on this corpus, and not on a small part held out of the training files.
    pub fn dev(self, corpus: impl AsRef<Path>) -> Result<Self> {
        self.with(Role::Dev, corpus.as_ref())
    }

    /// Also learns from a corpus that is only partly annotated.
    pub fn partial(self, corpus: impl AsRef<Path>) -> Result<Self> {
        self.with(Role::Partial, corpus.as_ref())
    }

    /// Also learns from a corpus in other conventions.
    pub fn other(self, corpus: impl AsRef<Path>) -> Result<Self> {
        self.with(Role::Other, corpus.as_ref())
    }

    /// Takes p(t|w) from counts in which each candidate tag is seen `alpha` more times, and not from the learned model.
    pub fn counts(self, alpha: f32) -> Self {
        Self {
            alpha: Some(alpha),
            ..self
        }
    }

    /// Sets the passes over the corpus, which otherwise follow from its size.
    pub fn epochs(self, epochs: usize) -> Self {
        Self {
            epochs: Some(epochs),
            ..self
        }
    }

    /// Tells `handler`, before the long work starts, of input that is probably a mistake, such as a column of tags
    /// that holds lemmas. Training goes on.
    ///
    /// ```
    /// let trainer = flexia::Trainer::new().on_warning(|message| eprintln!("warning: {message}"));
    /// ```
    pub fn on_warning(self, handler: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self {
            on_warning: Some(Arc::new(handler)),
            ..self
        }
    }

    /// Lets another thread or a signal handler end the run: soon after `flag` is set, training fails with
    /// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped). A file that is being read is first read to its end.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let flag = Arc::new(AtomicBool::new(false));
    /// let trainer = flexia::Trainer::new().stop_flag(flag.clone());
    /// flag.store(true, Ordering::Relaxed);
    /// let error = trainer.train(&["ud-data/sample-ru.conllu"]).unwrap_err();
    /// assert_eq!(error.kind(), flexia::ErrorKind::Stopped);
    /// ```
    pub fn stop_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            stop: StopFlag(flag),
            ..self
        }
    }

    pub(crate) fn with(mut self, role: Role, path: &Path) -> Result<Self> {
        self.stop.check()?;
        let corpus = read_corpus(path, &self.reading)?;
        if corpus.sentences.is_empty() {
            return Err(Error::input(&corpus.name, "the file has no sentences"));
        }
        self.corpora.push((role, Arc::new(corpus)));
        Ok(self)
    }

    /// Trains on corpora whose conventions the model is to follow.
    pub fn train(self, corpora: &[impl AsRef<Path>]) -> Result<Model> {
        corpora
            .iter()
            .try_fold(self, |trainer, path| {
                trainer.with(Role::Target, path.as_ref())
            })?
            .run()
    }

    pub(crate) fn fit(mut self, corpus: Corpus) -> Result<Model> {
        self.corpora.push((Role::Target, Arc::new(corpus)));
        self.run()
    }

    fn run(&self) -> Result<Model> {
        let is_tagged = |corpus: &Corpus| {
            corpus
                .words()
                .any(|word| &*word.upos != EMPTY || &*word.xpos != EMPTY)
        };
        if let Some(corpus) = self
            .corpora(Role::Target)
            .chain(self.corpora(Role::Dev))
            .find(|corpus| !is_tagged(corpus))
        {
            return Err(Error::input(
                &corpus.name,
                "no word has a UPOS or an XPOS, so there is nothing to learn",
            ));
        }
        if self.corpora(Role::Target).next().is_none() {
            return Err(Error::usage("training needs at least one corpus"));
        }
        if self.epochs == Some(0)
            || self
                .alpha
                .is_some_and(|alpha| !(0.0..=1e6).contains(&alpha))
        {
            return Err(Error::usage(
                "epochs must be at least 1, and alpha from 0 to 1000000",
            ));
        }
        // The global pool's threads would be missing in a process that has forked.
        rayon::ThreadPoolBuilder::new()
            .build()
            .map_err(Error::usage)?
            .install(|| completion::train(self))
    }

    fn corpora(&self, role: Role) -> impl Iterator<Item = &Corpus> {
        self.corpora
            .iter()
            .filter(move |corpus| corpus.0 == role)
            .map(|corpus| &*corpus.1)
    }

    fn sources(&self) -> Vec<TrainingFile> {
        let source = |role: Role, corpus: &Corpus| TrainingFile {
            file: Path::new(&corpus.name)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            role: format!("{role:?}").to_lowercase(),
            sentences: corpus.sentences.len(),
            words: corpus.words().count(),
        };
        let roles = [Role::Target, Role::Partial, Role::Other, Role::Dev];
        roles
            .into_iter()
            .flat_map(|role| self.corpora(role).map(move |corpus| source(role, corpus)))
            .collect()
    }

    fn report(&self, stage: &str, done: f32) {
        if let Some(progress) = &self.progress {
            progress(stage, done);
        }
    }
}

impl std::fmt::Debug for Trainer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names: Vec<_> = self
            .corpora
            .iter()
            .map(|(role, corpus)| (role, &corpus.name))
            .collect();
        out.debug_struct("Trainer")
            .field("corpora", &names)
            .finish_non_exhaustive()
    }
}
