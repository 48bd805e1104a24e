//! Results gathered without the interpreter's lock, and turned into Python's values afterwards.

use std::sync::atomic::{AtomicBool, Ordering};

use flexia::{Model, Reading, Tagger};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::input::Input;
use crate::interrupt;

/// How many sentences are tagged between two checks for Ctrl-C.
const SENTENCES_PER_STOP_CHECK: usize = 128;

/// The fields of `flexia.Reading`.
pub type ReadingFields = (
    String,
    String,
    Option<String>,
    String,
    Option<f32>,
    &'static str,
);
/// The form, its reading, its start and end, and the number of its sentence.
type WordFields = (String, ReadingFields, Option<usize>, Option<usize>, usize);

/// Whether lemmas are plain, or follow the treebank.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub model: &'a Model,
    pub plain: bool,
}

impl Style<'_> {
    fn lemma<'a>(self, reading: &Reading<'a>) -> &'a str {
        if self.plain {
            reading.plain_lemma()
        } else {
            reading.lemma()
        }
    }

    pub fn reading(self, own: &Reading) -> ReadingFields {
        let (lemma, xpos) = (self.lemma(own).into(), own.xpos().map(str::to_owned));
        (
            lemma,
            own.upos().into(),
            xpos,
            own.feats().into(),
            own.probability(),
            own.origin().as_str(),
        )
    }

    pub fn words(self, tagger: &mut Tagger, input: &Input, stop: &AtomicBool) -> Words {
        let text = match input {
            Input::Text(text) => text,
            Input::Words(words) => {
                let word = |(form, reading): (&&str, Reading)| {
                    (form.to_string(), self.reading(&reading), None, None, 0)
                };
                let forms: Vec<&str> = words.iter().map(|word| &**word).collect();
                return Words(
                    forms
                        .iter()
                        .zip(tagger.tag(&forms).iter())
                        .map(word)
                        .collect(),
                );
            }
        };
        // Python counts characters, and tokens come in order, so the count is carried along.
        let (mut words, mut bytes, mut start) = (Vec::new(), 0, 0);
        let is_wanted = || !stop.load(Ordering::Relaxed);
        let sentences = if is_wanted() {
            self.model.tokenize_with(text, tagger.options())
        } else {
            Vec::new()
        };
        let chunks = sentences
            .chunks(SENTENCES_PER_STOP_CHECK)
            .take_while(|_| is_wanted());
        for (first, chunk) in (0..).step_by(SENTENCES_PER_STOP_CHECK).zip(chunks) {
            tagger.tag_batch(chunk, |index, readings| {
                for (token, reading) in chunk[index].iter().zip(readings) {
                    start += text[std::mem::replace(&mut bytes, token.range().start)..bytes]
                        .chars()
                        .count();
                    let end = start + text[token.range()].chars().count();
                    words.push((
                        token.form().into(),
                        self.reading(&reading),
                        Some(start),
                        Some(end),
                        first + index,
                    ));
                }
            });
        }
        Words(words)
    }
}

/// The words of one text.
pub struct Words(Vec<WordFields>);

impl<'py> IntoPyObject<'py> for Words {
    type Target = PyList;
    type Output = Bound<'py, PyList>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        interrupt::list(py, self.0)
    }
}
