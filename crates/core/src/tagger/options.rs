//! The settings of a tagger.

use std::path::Path;
use std::sync::Arc;

use super::rules::Rules;
use super::user::UserDictionary;
use crate::base::{Error, Result};
use crate::io::ReadOptions;
use crate::model::Model;

/// The algorithm that chooses the tags of a sentence.
///
/// It can be parsed from the names that `flexia tag --engine` takes.
///
/// ```
/// use flexia::Engine;
///
/// assert_eq!(Engine::default(), Engine::Context);
/// assert_eq!("hmm".parse::<Engine>()?, Engine::Hmm);
/// assert!("crf".parse::<Engine>().is_err());
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The neural context model, which reads the whole sentence. It is the more accurate engine.
    #[default]
    Context,
    /// A trigram hidden Markov model. It is a little faster.
    Hmm,
}

impl std::str::FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "context" => Ok(Self::Context),
            "hmm" => Ok(Self::Hmm),
            _ => Err(Error::usage(format!(
                "expected the engine context or hmm, found {name:?}"
            ))),
        }
    }
}

/// Settings for [`Tagger::with_options`](super::Tagger::with_options).
///
/// ```
/// use flexia::{Engine, Model, Options, Tagger};
///
/// let options = Options::default().engine(Engine::Hmm).confidence(true);
/// let mut tagger = Tagger::with_options(&Model::bundled("bg")?, &options);
/// assert!(tagger.tag(&["Вали", "сняг"]).iter().all(|reading| reading.probability().is_some()));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) engine: Engine,
    confidence: bool,
    #[doc(hidden)]
    pub alternatives: Option<f32>,
    pub(super) user: Option<Arc<UserDictionary>>,
    pub(super) rules: Option<Arc<Rules>>,
}

impl Options {
    /// Chooses the engine.
    ///
    /// ```
    /// let options = flexia::Options::default().engine(flexia::Engine::Hmm);
    /// ```
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets whether each reading's [probability](super::Reading::probability) is computed.
    ///
    /// ```
    /// # use flexia::{Model, Options, Tagger};
    /// # let model = Model::bundled("ru")?;
    /// let options = Options::default().confidence(true);
    /// let mut tagger = Tagger::with_options(&model, &options);
    /// assert!(tagger.tag(&["Кошки", "спят"]).get(1).unwrap().probability() > Some(0.5));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn confidence(self, confidence: bool) -> Self {
        Self { confidence, ..self }
    }

    /// Also keeps each word's [other readings](super::Readings::alternatives) whose probability is
    /// above the given threshold.
    ///
    /// ```
    /// # use flexia::{Model, Options, Tagger};
    /// # let model = Model::bundled("ru")?;
    /// let options = Options::default().alternatives(0.01);
    /// let mut tagger = Tagger::with_options(&model, &options);
    /// for other in tagger.tag(&["стали"]).alternatives(0) {
    ///     assert!(other.probability() > Some(0.01));
    /// }
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn alternatives(self, probability: f32) -> Self {
        Self {
            alternatives: Some(probability),
            ..self
        }
    }

    /// Reads a user dictionary. The model supplies the paradigms of lemmas that inflect like known
    /// ones.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// # use flexia::{Model, Options, Tagger};
    /// let model = Model::bundled("ru")?;
    /// // The file says that флешка inflects like пешка.
    /// let options = Options::default().user_dict("docs/examples/words.tsv", &model)?;
    /// let mut tagger = Tagger::with_options(&model, &options);
    /// assert_eq!(tagger.tag(&["нет", "флешек"]).get(1).unwrap().lemma(), "флешка");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be read, and
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input), with the line, if an entry is malformed or
    /// names a lemma that the model cannot inflect.
    pub fn user_dict(self, path: impl AsRef<Path>, model: &Model) -> Result<Self> {
        self.overrides(Some(path.as_ref()), None, model, &ReadOptions::default())
    }

    /// Reads a file of rules, and checks that each tag pattern in it fits at least one of the
    /// model's tags.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// # use flexia::{Model, Options, Tagger};
    /// let model = Model::bundled("ru")?;
    /// let options = Options::default().rules("docs/examples/rules.toml", &model)?;
    /// let mut tagger = Tagger::with_options(&model, &options);
    /// assert_eq!(tagger.tag(&["Нож", "из", "стали"]).get(2).unwrap().lemma(), "сталь");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be read, and
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input), with the line, if a rule is malformed or has
    /// a pattern that fits none of the model's tags.
    pub fn rules(self, path: impl AsRef<Path>, model: &Model) -> Result<Self> {
        self.overrides(None, Some(path.as_ref()), model, &ReadOptions::default())
    }

    /// Reads a user dictionary and rules. If the user named an encoding for the `input`, it also
    /// applies to these files when their own cannot be detected.
    #[doc(hidden)]
    pub fn overrides(
        mut self,
        user_dict: Option<&Path>,
        rules: Option<&Path>,
        model: &Model,
        input: &ReadOptions,
    ) -> Result<Self> {
        let options = || input.for_companion().in_language(model.letters());
        if let Some(path) = user_dict {
            self.user = Some(Arc::new(UserDictionary::read(path, &options(), model)?));
        }
        if let Some(path) = rules {
            let text = crate::io::read_to_string(path, &options())?;
            self.rules = Some(Arc::new(Rules::parse(
                &text,
                &path.display().to_string(),
                model,
            )?));
        }
        Ok(self)
    }

    /// A message for the user if the user dictionary has a row that is probably a mistake.
    #[doc(hidden)]
    pub fn warning(&self) -> Option<&str> {
        self.user.as_ref()?.warning.as_deref()
    }

    pub(crate) fn needs_marginals(&self) -> bool {
        self.confidence || self.alternatives.is_some()
    }
}
