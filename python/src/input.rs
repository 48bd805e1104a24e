//! Python's strings and lists as the tagger's input.

use std::ops::Deref;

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
    /// `name` gives what a message calls the object.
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
        if texts.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err(
                "expected several texts, found one string: put it in a list",
            ));
        }
        let input = |(index, text): (usize, PyResult<Bound<PyAny>>)| {
            texts.py().check_signals()?;
            Self::new(&text?, || format!("texts[{index}]"))
        };
        texts.try_iter()?.enumerate().map(input).collect()
    }

    /// In bytes, with one for the end of each text or word.
    pub fn size(&self) -> usize {
        match self {
            Self::Text(text) => text.len() + 1,
            Self::Words(words) => words.iter().map(|word| word.len() + 1).sum(),
        }
    }
}

fn mismatch(name: &str, expected: &str, object: &Bound<PyAny>) -> PyErr {
    let class = object
        .get_type()
        .name()
        .map_or_else(|_| "another type".into(), |class| class.to_string());
    let is_nan = object
        .cast::<PyFloat>()
        .is_ok_and(|number| number.value().is_nan());
    let found = if is_nan || ["NoneType", "NAType", "NaTType"].contains(&class.as_str()) {
        format!("the missing value {object}; in pandas, fillna(\"\") or dropna() removes those")
    } else {
        class
    };
    PyTypeError::new_err(format!("{name}: expected {expected}, found {found}"))
}
