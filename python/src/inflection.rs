//! Inflected forms as Python's values, the arguments of a request, and batches of phrases.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;

use flexia::{InflectOptions, Inflection, Tagger};
use flexia_core::inflection::Inflector;
use flexia_core::tagger::TaggerPool;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::input::{Input, Text};
use crate::raise;

/// Each part of a batch has a cache of its own. Larger parts are faster, but are not interrupted or
/// shared among threads.
const PART_LENGTH: usize = 1 << 14;

/// The fields of `flexia.Inflection`.
pub type InflectionFields = [String; 4];
/// The features, the count in digits, and whether the input is a name.
pub type RequestFields = (Text, Option<Text>, bool);

pub fn fields(forms: flexia::Result<Vec<Inflection>>) -> PyResult<Vec<InflectionFields>> {
    let fields = |own: &Inflection| {
        [own.form(), own.upos(), own.feats(), own.origin().as_str()].map(str::to_owned)
    };
    Ok(forms.map_err(raise)?.iter().map(fields).collect())
}

pub fn options((_, count, is_name): &RequestFields) -> PyResult<InflectOptions> {
    let count = count.as_ref().map(|count| count.parse());
    let options = InflectOptions::default().any_count(count.transpose().map_err(raise)?);
    Ok(options.name(*is_name))
}

/// The strings of a batch. `None` stands for a missing value.
fn phrases(batch: &Bound<PyAny>) -> PyResult<Vec<Option<Text>>> {
    let phrase = |(index, input)| match input {
        None => Ok(None),
        Some(Input::Text(text)) => Ok(Some(text)),
        Some(Input::Words(_)) => Err(PyTypeError::new_err(format!(
            "texts[{index}]: expected a string, found a list of words"
        ))),
    };
    let inputs = Input::batch_with_gaps(batch)?;
    inputs.into_iter().enumerate().map(phrase).collect()
}

pub struct PhraseBatch {
    phrases: Vec<Option<Text>>,
    /// The features and options, or `None` for dictionary forms.
    request: Option<(Text, InflectOptions)>,
}

impl PhraseBatch {
    pub fn new(batch: &Bound<PyAny>, request: Option<RequestFields>) -> PyResult<Self> {
        let request = request.map(|own| options(&own).map(|options| (own.0, options)));
        Ok(Self {
            phrases: phrases(batch)?,
            request: request.transpose()?,
        })
    }

    /// In bytes.
    pub fn size(&self) -> usize {
        self.phrases.iter().flatten().map(|own| own.len() + 1).sum()
    }

    pub fn forms(
        &self,
        pool: &TaggerPool,
        threads: Option<NonZeroUsize>,
        stop: &AtomicBool,
    ) -> flexia::Result<Vec<Option<String>>> {
        // An invalid request is an error even if the batch is empty.
        self.forms_of(&mut pool.lend(), &[])?;
        let parts = Vec::from_iter(self.phrases.chunks(PART_LENGTH));
        let forms = crate::threads::map(pool, &parts, threads, stop, |tagger, part| {
            self.forms_of(tagger, part)
        });
        let forms = forms.into_iter().collect::<flexia::Result<Vec<_>>>()?;
        Ok(forms.into_iter().flatten().collect())
    }

    fn forms_of(
        &self,
        tagger: &mut Tagger,
        phrases: &[Option<Text>],
    ) -> flexia::Result<Vec<Option<String>>> {
        let (model, tagging) = (tagger.model().clone(), tagger.options().clone());
        let mut inflector = match &self.request {
            Some((features, options)) => Inflector::new(&model, &tagging, features, options)?,
            None => Inflector::normalizing(&model, &tagging)?,
        };
        let form = |phrase: &Option<Text>| {
            let phrase = phrase.as_deref()?;
            match self.request {
                Some(_) => inflector.best(tagger, phrase).ok(),
                None => inflector.span(tagger, phrase, 0..phrase.len()).ok(),
            }
        };
        Ok(phrases.iter().map(form).collect())
    }
}
