//! The inputs of a training run: corpora, settings, and callbacks for progress and warnings.

use std::path::Path;
use std::sync::Arc;

use flexia_core::base::orthography::{Orthography, WritingSystem};
use flexia_core::base::sentence::{Corpus, Sentence, Word};
use flexia_core::base::tag::EMPTY;
use flexia_core::base::{Error, Result};
use flexia_core::dictionary::Dictionary;
use flexia_core::io::ReadOptions;
use flexia_core::lexicon::orthography_of;
use flexia_core::model::{Model, Notes, TrainingFile};
use rustc_hash::FxHashSet;

use super::budget::SizeBudget;
use super::plain::{PlainFile, PlainText};
use super::silver::SilverCorpus;
use super::stop::StopFlag;

/// How a corpus takes part in training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A main corpus. The model follows its annotation conventions.
    Target,
    /// A corpus that follows the model's conventions, but is only partly annotated.
    Partial,
    /// A corpus with different annotation conventions.
    Other,
    /// A held-out corpus for calibrating probabilities.
    Dev,
}

impl Role {
    const ALL: [Self; 4] = [Self::Target, Self::Partial, Self::Other, Self::Dev];

    /// The name of the role in a model's metadata.
    fn name(self) -> &'static str {
        match self {
            Self::Target => "target",
            Self::Partial => "partial",
            Self::Other => "other",
            Self::Dev => "dev",
        }
    }
}

/// Called with the name of a stage and the fraction of it that is done, from 0 to 1.
type ProgressHandler = Arc<dyn Fn(&str, f32) + Send + Sync>;
/// Called with a message about input that is probably a mistake.
type WarningHandler = Arc<dyn Fn(&str) + Send + Sync>;

#[derive(Clone, Default)]
pub struct TrainingSetup {
    /// The model that training continues from.
    pub parent: Option<Model>,
    /// What to call the parent if its card has no name.
    pub parent_file: String,
    /// Whether the model is needed only for one small text. It then keeps the parent's calibration
    /// and gets no precomputed words, which more than halves the time that continuing takes.
    pub is_temporary: bool,
    pub dictionary: Option<Dictionary>,
    pub corpora: Vec<(Role, Arc<Corpus>)>,
    pub silver: Vec<Arc<SilverCorpus>>,
    pub text: Vec<Arc<PlainFile>>,
    pub size: SizeBudget,
    /// The smoothing constant, if p(t|w) is to be estimated from counts.
    pub alpha: Option<f32>,
    pub epochs: Option<usize>,
    pub notes: Notes,
    pub reading: ReadOptions,
    pub progress: Option<ProgressHandler>,
    pub on_warning: Option<WarningHandler>,
    pub stop: StopFlag,
}

impl TrainingSetup {
    pub(super) fn check(&self) -> Result<()> {
        let is_tagged = |word: &Word| &*word.upos != EMPTY || &*word.xpos != EMPTY;
        for corpus in self.corpora(Role::Target).chain(self.corpora(Role::Dev)) {
            if !corpus.words().any(is_tagged) {
                return Err(Error::input(
                    &corpus.name,
                    "no word has a UPOS or an XPOS, so there is nothing to learn",
                ));
            }
        }
        if self.parent.is_some() {
            self.check_continuation()?;
        }
        let continues_on_partial = self.parent.is_some() && self.has(Role::Partial);
        if !self.has(Role::Target) && !continues_on_partial {
            return Err(Error::usage("training needs at least one corpus"));
        }
        let is_alpha_valid = self.alpha.is_none_or(|alpha| (0.0..=1e6).contains(&alpha));
        if self.epochs == Some(0) || !is_alpha_valid {
            return Err(Error::usage(
                "epochs must be at least 1, and alpha from 0 to 1000000",
            ));
        }
        Ok(())
    }

    fn check_continuation(&self) -> Result<()> {
        let refusals = [
            (self.dictionary.is_some(), "another dictionary"),
            (self.has(Role::Other), "a corpus in other conventions"),
            (!self.silver.is_empty(), "silver"),
            (!self.text.is_empty(), "plain text"),
            (self.size.0.is_some(), "a size limit"),
        ];
        match refusals.into_iter().find(|refusal| refusal.0) {
            Some((_, what)) => Err(Error::usage(format!(
                "training that continues from a model cannot use {what}"
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.corpora(role).next().is_some()
    }

    pub(super) fn corpora(&self, role: Role) -> impl Iterator<Item = &Corpus> {
        let with_role = self.corpora.iter().filter(move |(its, _)| *its == role);
        with_role.map(|(_, corpus)| &**corpus)
    }

    pub(super) fn sentences(&self, role: Role) -> impl Iterator<Item = &Sentence> {
        self.corpora(role).flat_map(|corpus| &corpus.sentences)
    }

    /// The orthography of the dictionary, with the writing system that the corpora in the model's
    /// conventions show. Words without a lemma count only if no word has one.
    pub(super) fn orthography(&self) -> Orthography {
        let words = || {
            let corpora = self
                .corpora(Role::Target)
                .chain(self.corpora(Role::Partial));
            corpora.flat_map(Corpus::words)
        };
        let lemmatized = words().filter(|word| &*word.lemma != EMPTY);
        let mut pairs = FxHashSet::from_iter(lemmatized.map(|word| (&*word.form, &*word.lemma)));
        if pairs.is_empty() {
            pairs.extend(words().map(|word| (&*word.form, &*word.form)));
        }
        let writing = WritingSystem::infer(pairs.into_iter());
        orthography_of(self.dictionary.as_ref(), &writing)
    }

    /// The corpora, for the model's card.
    pub(super) fn files(&self, text: &PlainText) -> Vec<TrainingFile> {
        let file = |path: &str, role: &str, sentences, words| TrainingFile {
            file: Path::new(path)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            role: role.into(),
            sentences,
            words,
        };
        let mut files = Vec::new();
        for role in Role::ALL {
            for corpus in self.corpora(role) {
                files.push(file(
                    &corpus.name,
                    role.name(),
                    corpus.sentences.len(),
                    corpus.words().count(),
                ));
            }
        }
        for corpus in &self.silver {
            files.push(file(
                &corpus.name,
                "silver",
                corpus.sentences,
                corpus.text.tokens.len(),
            ));
        }
        for (name, sentences, words) in &text.files {
            files.push(file(name, "text", *sentences, *words));
        }
        files
    }

    pub(super) fn warn(&self, message: Option<String>) {
        if let (Some(handler), Some(message)) = (&self.on_warning, message) {
            handler(&message);
        }
    }

    pub(super) fn report(&self, stage: &str, done: f32) {
        if let Some(progress) = &self.progress {
            progress(stage, done);
        }
    }
}
