//! The public interface for training.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use flexia_core::base::sentence::Corpus;
use flexia_core::base::{Error, Result};
use flexia_core::io::read_corpus;
use flexia_core::model::{Model, open_dictionary};

use super::budget::SizeBudget;
use super::plain::PlainFile;
use super::silver::SilverCorpus;
use super::stop::StopFlag;
use super::{Role, TrainingSetup, continuation, pseudo_labelling};

/// Trains a [`Model`]. The same inputs give the same bytes on any machine.
///
/// ```
/// # std::env::set_current_dir("../..").unwrap();
/// let model = flexia::Trainer::new().dict("ru")?.train(&["ud-data/sample-ru.conllu"])?;
/// let mut tagger = flexia::Tagger::new(&model);
/// assert_eq!(tagger.tag(&["Книги"]).get(0).map(|reading| reading.lemma()), Some("книга"));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Trainer {
    #[doc(hidden)]
    pub setup: TrainingSetup,
}

impl Trainer {
    /// A trainer with no dictionary and the default settings.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let model = flexia::Trainer::new().train(&["ud-data/sample-ru.conllu"])?;
    /// assert_eq!(flexia::Tagger::new(&model).tag(&["Книги", "."]).len(), 2);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Continues from a trained model, and not from nothing. The new model keeps the parent's
    /// dictionary, tokenizer and licence and what it has learned, and follows the conventions of
    /// the corpora where they differ. The parent's training data is not needed.
    ///
    /// Words without a tag or with `Reviewed=No` serve only as context, and [`Self::partial`]
    /// corpora alone are enough. Training fails with a usage error if [`Self::dict`],
    /// [`Self::other`], [`Self::silver`], [`Self::text`] or [`Self::max_size`] is used too.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// use flexia::{Model, Tagger, Trainer};
    ///
    /// let parent = Model::bundled("ru")?;
    /// let model = Trainer::new().continue_from(&parent).train(&["ud-data/sample-ru.conllu"])?;
    /// assert_eq!(Tagger::new(&model).tag(&["Ежи", "спят"]).get(1).unwrap().lemma(), "спать");
    /// assert!(model.info().contains("CC BY-SA 4.0"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn continue_from(mut self, parent: &Model) -> Self {
        self.setup.parent = Some(parent.clone());
        self
    }

    /// Like [`Self::continue_from`], for a model file or, if there is no such file, the bundled `"ru"`
    /// or `"bg"`.
    #[doc(hidden)]
    pub fn continue_from_named(mut self, name: &Path) -> Result<Self> {
        let parent = match name.to_str() {
            Some(language @ ("ru" | "bg")) if !name.is_file() => Model::bundled(language)?,
            _ => Model::open(name)?,
        };
        let file = name.file_name().unwrap_or_default();
        self.setup.parent_file = file.to_string_lossy().into();
        Ok(self.continue_from(&parent))
    }

    /// Uses a dictionary: a file from `flexia dict build`, or the bundled `"ru"` or `"bg"`.
    ///
    /// ```
    /// let trainer = flexia::Trainer::new().dict("ru")?;
    /// assert!(trainer.dict("missing.dict").is_err());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](flexia_core::base::ErrorKind::Io) if the file cannot be read,
    /// [`ErrorKind::Model`](flexia_core::base::ErrorKind::Model) if it is not a whole dictionary, and
    /// [`ErrorKind::Usage`](flexia_core::base::ErrorKind::Usage) if this build leaves out the language.
    pub fn dict(mut self, dictionary: impl AsRef<Path>) -> Result<Self> {
        self.setup.dictionary = Some(open_dictionary(dictionary.as_ref())?);
        Ok(self)
    }

    /// Calibrates probabilities on this corpus, and not on a small part held out of the training
    /// files.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let trainer = flexia::Trainer::new().dev("ud-data/sample-ru.conllu")?;
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The file is read at once: [`ErrorKind::Io`](flexia_core::base::ErrorKind::Io) if it cannot be, and
    /// [`ErrorKind::Input`](flexia_core::base::ErrorKind::Input) if it is malformed or has no sentences.
    pub fn dev(self, corpus: impl AsRef<Path>) -> Result<Self> {
        self.with(Role::Dev, corpus.as_ref())
    }

    /// Also learns from a corpus that is only partly annotated.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let trainer = flexia::Trainer::new().partial("ud-data/sample-ru.conllu")?;
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The same as for [`Self::dev`].
    pub fn partial(self, corpus: impl AsRef<Path>) -> Result<Self> {
        self.with(Role::Partial, corpus.as_ref())
    }

    /// Also learns from a corpus with different annotation conventions.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let trainer = flexia::Trainer::new().other("ud-data/sample-ru.conllu")?;
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The same as for [`Self::dev`].
    pub fn other(self, corpus: impl AsRef<Path>) -> Result<Self> {
        self.with(Role::Other, corpus.as_ref())
    }

    /// Also learns from text that a model has labelled in the same conventions. Where MISC lists a
    /// word's alternatives, as `flexia tag --alternatives` writes them, it learns their
    /// distribution.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// use flexia::{Model, Options, Tagger, Trainer};
    ///
    /// let teacher = Tagger::with_options(&Model::bundled("ru")?, &Options::default().alternatives(0.01));
    /// let silver = tempfile::NamedTempFile::new()?;
    /// std::fs::write(&silver, teacher.tag_conllu("Ежи зимой спят.")?)?;
    /// let student = Trainer::new().epochs(1).silver(&silver)?.train(&["ud-data/sample-ru.conllu"])?;
    /// assert!(student.info().contains("(silver): 1 sentences, 4 words"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is malformed or empty, or has a word without a tag.
    pub fn silver(mut self, corpus: impl AsRef<Path>) -> Result<Self> {
        let corpus = SilverCorpus::read(corpus.as_ref(), &self.setup.reading, &self.setup.stop)?;
        self.setup.silver.push(Arc::new(corpus));
        Ok(self)
    }

    /// Also learns from plain, unlabelled text how frequent each lexeme is, and which words occur
    /// near homographs. This improves lemmas if the text has about a million words or more.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let text = tempfile::NamedTempFile::new()?;
    /// std::fs::write(&text, "Ежи зимой спят.")?;
    /// let trainer = flexia::Trainer::new().epochs(1).text(&text)?;
    /// let model = trainer.train(&["ud-data/sample-ru.conllu"])?;
    /// assert!(model.info().contains("(text): 1 sentences, 4 words"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is empty, or is an annotated corpus.
    pub fn text(mut self, file: impl AsRef<Path>) -> Result<Self> {
        let file = PlainFile::read(file.as_ref(), &self.setup.reading, &self.setup.stop)?;
        self.setup.text.push(Arc::new(file));
        Ok(self)
    }

    /// Prunes the model to at most this many bytes, not counting its dictionary. The tagset and the
    /// counts of the main files are never pruned. If they alone exceed the limit, the model is
    /// larger, and the [`Self::on_warning`] handler is called.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let trainer = flexia::Trainer::new().epochs(1).max_size(250_000);
    /// assert!(trainer.train(&["ud-data/sample-ru.conllu"])?.to_bytes().len() <= 250_000);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn max_size(mut self, bytes: usize) -> Self {
        self.setup.size = SizeBudget(Some(bytes));
        self
    }

    /// Estimates p(t|w) from counts with additive smoothing, in place of the learned model. `alpha`
    /// is added to the count of each candidate tag.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let model = flexia::Trainer::new().counts(0.5).train(&["ud-data/sample-ru.conllu"])?;
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn counts(mut self, alpha: f32) -> Self {
        self.setup.alpha = Some(alpha);
        self
    }

    /// Chooses between counts and the learned model for p(t|w). Call it after
    /// [`Self::continue_from`], since `alpha` defaults to the parent's.
    #[doc(hidden)]
    pub fn lexical(self, uses_counts: bool, alpha: Option<f32>) -> Result<Self> {
        const DEFAULT_ALPHA: f32 = 0.5;
        let parent = self.setup.parent.as_ref();
        let inherited = parent.and_then(|parent| parent.parts().card.alpha);
        if uses_counts {
            Ok(self.counts(alpha.or(inherited).unwrap_or(DEFAULT_ALPHA)))
        } else if inherited.is_some() {
            Err(Error::usage(
                "the parent model takes p(t|w) from counts, so it has no learned lexical model to continue from",
            ))
        } else {
            Ok(self)
        }
    }

    /// Sets the number of passes over the corpus. The default depends on the size of the corpus.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let model = flexia::Trainer::new().epochs(1).train(&["ud-data/sample-ru.conllu"])?;
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn epochs(mut self, epochs: usize) -> Self {
        self.setup.epochs = Some(epochs);
        self
    }

    /// Calls `handler` with a message about input that is probably a mistake, such as a tag column
    /// that holds lemmas. This happens before the slow part of training, which then continues.
    ///
    /// ```
    /// let trainer = flexia::Trainer::new().on_warning(|message| eprintln!("warning: {message}"));
    /// ```
    pub fn on_warning(mut self, handler: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.setup.on_warning = Some(Arc::new(handler));
        self
    }

    /// Lets another thread or a signal handler end the run: soon after `flag` is set, training
    /// fails with [`ErrorKind::Stopped`](flexia_core::base::ErrorKind::Stopped). A file that is being read is
    /// first read to its end.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let flag = Arc::new(AtomicBool::new(false));
    /// let trainer = flexia::Trainer::new().stop_flag(flag.clone());
    /// flag.store(true, Ordering::Relaxed);
    /// let error = trainer.train(&["ud-data/sample-ru.conllu"]).unwrap_err();
    /// assert_eq!(error.kind(), flexia::ErrorKind::Stopped);
    /// ```
    pub fn stop_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.setup.stop = StopFlag(flag);
        self
    }

    #[doc(hidden)]
    pub fn with(mut self, role: Role, path: &Path) -> Result<Self> {
        self.setup.stop.check()?;
        let corpus = read_corpus(path, &self.setup.reading)?;
        if corpus.sentences.is_empty() {
            return Err(Error::input(&corpus.name, "the file has no sentences"));
        }
        self.setup.corpora.push((role, Arc::new(corpus)));
        Ok(self)
    }

    /// Trains on corpora whose conventions the model is to follow.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let trainer = flexia::Trainer::new().epochs(1);
    /// let first = trainer.clone().train(&["ud-data/sample-ru.conllu"])?;
    /// let second = trainer.train(&["ud-data/sample-ru.conllu"])?;
    /// assert!(first.to_bytes() == second.to_bytes());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Io`](flexia_core::base::ErrorKind::Io) if a file cannot be read.
    /// - [`ErrorKind::Input`](flexia_core::base::ErrorKind::Input) if a corpus is malformed or has no tags.
    /// - [`ErrorKind::Usage`](flexia_core::base::ErrorKind::Usage) if there is no corpus, if the epochs are 0,
    ///   or if `alpha` is not from 0 to 1,000,000.
    /// - [`ErrorKind::Stopped`](flexia_core::base::ErrorKind::Stopped) if [`Self::stop_flag`] ends the run.
    pub fn train(mut self, corpora: &[impl AsRef<Path>]) -> Result<Model> {
        for path in corpora {
            self = self.with(Role::Target, path.as_ref())?;
        }
        self.run()
    }

    #[doc(hidden)]
    pub fn fit(mut self, corpus: Corpus) -> Result<Model> {
        self.setup.corpora.push((Role::Target, Arc::new(corpus)));
        self.run()
    }

    fn run(&self) -> Result<Model> {
        self.setup.check()?;
        // The global pool is not used, because its threads do not exist in a forked process.
        let pool = rayon::ThreadPoolBuilder::new()
            .build()
            .map_err(Error::usage)?;
        pool.install(|| match &self.setup.parent {
            Some(parent) => continuation::train(parent, &self.setup),
            None => pseudo_labelling::train(&self.setup),
        })
    }
}

impl std::fmt::Debug for Trainer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let corpora = self.setup.corpora.iter();
        let names: Vec<_> = corpora.map(|(role, corpus)| (role, &corpus.name)).collect();
        out.debug_struct("Trainer")
            .field("corpora", &names)
            .finish_non_exhaustive()
    }
}
