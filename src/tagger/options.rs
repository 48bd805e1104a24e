//! How a tagger works.

use std::path::Path;
use std::sync::Arc;

use super::rules::Rules;
use super::user::UserDictionary;
use crate::base::{Error, Result};
use crate::io::ReadOptions;
use crate::model::Model;

/// What picks the tags of a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The context model, which reads the whole sentence: the more accurate.
    #[default]
    Context,
    /// The trigram HMM: the faster.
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
    pub(crate) alternatives: Option<f32>,
    pub(super) user: Option<Arc<UserDictionary>>,
    pub(super) rules: Option<Arc<Rules>>,
}

impl Options {
    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Whether to find each reading's [probability](super::Reading::probability).
    pub fn confidence(self, confidence: bool) -> Self {
        Self { confidence, ..self }
    }

    /// Also keeps each word's [other readings](super::Readings::alternatives) with a probability above this one.
    pub fn alternatives(self, probability: f32) -> Self {
        Self {
            alternatives: Some(probability),
            ..self
        }
    }

    /// Reads a user dictionary. The model supplies the paradigms of lemmas that inflect like known ones.
    pub fn user_dict(self, path: impl AsRef<Path>, model: &Model) -> Result<Self> {
        self.overrides(Some(path.as_ref()), None, model, &ReadOptions::default())
    }

    /// Reads a file of rules. The model's tags show whether each pattern in it can ever apply.
    pub fn rules(self, path: impl AsRef<Path>, model: &Model) -> Result<Self> {
        self.overrides(None, Some(path.as_ref()), model, &ReadOptions::default())
    }

    /// Reads a user dictionary and rules that go with an input, whose encoding the user may have named.
    pub(crate) fn overrides(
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

    pub(crate) fn needs_marginals(&self) -> bool {
        self.confidence || self.alternatives.is_some()
    }
}
