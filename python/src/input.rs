//! Python's strings and lists as the tagger's input.

use std::ops::Deref;

use flexia_core::pipeline::TextInput;
use pyo3::exceptions::{PyTypeError, PyUnicodeEncodeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyFloat, PyString};

/// A Python string in UTF-8. Each surrogate becomes one U+FFFD, so that characters keep their
/// positions.
pub enum Text {
    Borrowed(PyBackedStr),
    Repaired(String),
}

impl Text {
    fn new(string: &Bound<PyString>) -> PyResult<Self> {
        match PyBackedStr::try_from(string.clone()) {
            Err(error) if error.is_instance_of::<PyUnicodeEncodeError>(string.py()) => {
                let encoded = string.call_method1("encode", ("utf-32-le", "surrogatepass"))?;
                let (code_points, _) = encoded.cast::<PyBytes>()?.as_bytes().as_chunks();
                let character = |&bytes| {
                    char::from_u32(u32::from_le_bytes(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER)
                };
                Ok(Self::Repaired(code_points.iter().map(character).collect()))
            }
            borrowed => borrowed.map(Self::Borrowed),
        }
    }
}

impl<'py> FromPyObject<'_, 'py> for Text {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Self::new(&*object.cast::<PyString>()?)
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Repaired(text) => text,
        }
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

/// Running text, or the words of one sentence.
pub enum Input {
    Text(Text),
    Words(Vec<Text>),
}

impl Input {
    /// `name` returns the object's name for error messages.
    pub fn new(object: &Bound<PyAny>, name: impl Fn() -> String) -> PyResult<Self> {
        if let Ok(string) = object.cast::<PyString>() {
            return Text::new(string).map(Self::Text);
        }
        let items = object
            .extract::<Vec<Bound<PyAny>>>()
            .ok()
            .filter(|_| !object.is_instance_of::<PyBytes>());
        let items =
            items.ok_or_else(|| mismatch(&name(), "a string or a list of words", object))?;
        let word = |(index, item): (usize, &Bound<PyAny>)| match item.cast::<PyString>() {
            Ok(string) => Text::new(string),
            Err(_) => Err(mismatch(&format!("{}[{index}]", name()), "a word", item)),
        };
        items
            .iter()
            .enumerate()
            .map(word)
            .collect::<PyResult<_>>()
            .map(Self::Words)
    }

    pub fn batch(texts: &Bound<PyAny>) -> PyResult<Vec<Self>> {
        map_texts(texts, |text, name| Self::new(text, name))
    }

    /// `None` stands for a missing value.
    pub fn batch_with_gaps(texts: &Bound<PyAny>) -> PyResult<Vec<Option<Self>>> {
        map_texts(texts, |text, name| {
            let is_present = text.is_instance_of::<PyString>() || !is_missing(text);
            is_present.then(|| Self::new(text, name)).transpose()
        })
    }

    pub fn borrowed(&self) -> TextInput<'_> {
        match self {
            Self::Text(text) => TextInput::Running(text),
            Self::Words(words) => TextInput::Words(words.iter().map(Text::deref).collect()),
        }
    }

    /// The size in bytes, plus one for each text or word.
    pub fn size(&self) -> usize {
        match self {
            Self::Text(text) => text.len() + 1,
            Self::Words(words) => words.iter().map(|word| word.len() + 1).sum(),
        }
    }
}

/// `convert` receives each text, and a function that returns its name for error messages.
fn map_texts<T>(
    texts: &Bound<PyAny>,
    convert: impl Fn(&Bound<PyAny>, &dyn Fn() -> String) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    if texts.is_instance_of::<PyString>() {
        return Err(PyTypeError::new_err(
            "expected several texts, found one string: put it in a list",
        ));
    }
    // Iterating over a data frame would yield the names of its columns.
    if texts.get_type().hasattr("columns")? {
        return Err(PyTypeError::new_err(
            "expected several texts, found a table: pass one of its columns",
        ));
    }
    let input = |(index, text): (usize, PyResult<Bound<PyAny>>)| {
        texts.py().check_signals()?;
        convert(&text?, &|| format!("texts[{index}]"))
    };
    texts.try_iter()?.enumerate().map(input).collect()
}

fn class_name(object: &Bound<PyAny>) -> String {
    let class = object.get_type().name();
    class.map_or_else(|_| "another type".into(), |class| class.to_string())
}

/// Whether an object is `None`, NaN, or pandas' `NA` or `NaT`.
fn is_missing(object: &Bound<PyAny>) -> bool {
    let number = object.cast::<PyFloat>();
    object.is_none()
        || number.is_ok_and(|number| number.value().is_nan())
        || ["NAType", "NaTType"].contains(&class_name(object).as_str())
}

fn mismatch(name: &str, expected: &str, object: &Bound<PyAny>) -> PyErr {
    let found = if is_missing(object) {
        format!("the missing value {object}; in pandas, fillna(\"\") or dropna() removes those")
    } else {
        class_name(object)
    };
    PyTypeError::new_err(format!("{name}: expected {expected}, found {found}"))
}
