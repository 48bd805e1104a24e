//! Inflected forms as Python's values, and the arguments of a request.

use flexia::{InflectOptions, Inflection};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::input::{Input, Text};
use crate::raise;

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
pub fn phrases(batch: &Bound<PyAny>) -> PyResult<Vec<Option<Text>>> {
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
