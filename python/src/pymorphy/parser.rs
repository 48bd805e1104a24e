//! One analyzer's settings, and its parses as Python objects.

use flexia::Reading;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use super::analysis::{Analysis, Method, Source, by_source};
use super::listed::{Lister, Substitutes};
use super::pipeline::Pipeline;
use super::scores::{self, Evidence};
use super::units::Unit;
use super::vocabulary::Vocabulary;
use crate::input::{Input, Text};

#[pyclass(frozen, name = "PymorphyParser", module = "flexia._native")]
pub struct Parser {
    vocabulary: Py<Vocabulary>,
    units: Vec<Unit>,
    substitutes: Substitutes,
    uses_frequency: bool,
    /// The named tuple `Parse`, and `tuple.__new__`, which makes one without running Python code.
    parse_class: Py<PyAny>,
    new_tuple: Py<PyAny>,
    /// The unit that `methods_stack` names for a word that is inflected by analogy.
    analogy_unit: Py<PyAny>,
}

impl Parser {
    fn lister(&self) -> Lister<'_> {
        Lister {
            vocabulary: self.vocabulary.get(),
            substitutes: &self.substitutes,
            uses_frequency: self.uses_frequency,
        }
    }

    fn analyses(&self, py: Python, word: &str) -> PyResult<Vec<Analysis>> {
        let (lister, units) = (self.lister(), &self.units);
        Pipeline { py, lister, units }.parse(word)
    }

    fn to_python<'py>(&self, py: Python<'py>, found: &[Analysis]) -> PyResult<Bound<'py, PyTuple>> {
        let mut parses = Vec::with_capacity(found.len());
        for group in by_source(found) {
            let source = &group[0].source;
            let word = PyString::new(py, &source.word);
            let normal_form = match source.normal_form == source.word {
                true => word.clone(),
                false => PyString::new(py, &source.normal_form),
            };
            let stack = self.methods_stack(source, &word)?;
            for analysis in group {
                let tag = self.vocabulary.get().tag_object(py, analysis.tag)?;
                let fields = (&word, tag, &normal_form, analysis.score, &stack);
                parses.push(self.new_tuple.call1(py, (&self.parse_class, fields))?);
            }
        }
        PyTuple::new(py, parses)
    }

    /// `word` is the source's word.
    fn methods_stack<'py>(
        &self,
        source: &Source,
        word: &Bound<'py, PyString>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let (py, unit) = (word.py(), &self.units[source.unit].object);
        let paradigm = |cell: &u32| self.vocabulary.get().dictionary.paradigm_number(*cell);
        let inner = |part: &Source| self.methods_stack(part, &PyString::new(py, &part.word));
        match &source.method {
            Method::Listed { cell } => ((unit, word, paradigm(cell), cell),).into_pyobject(py),
            Method::Analogy { cell, ending } => {
                let first = (&self.analogy_unit, word, paradigm(cell), cell);
                (first, (unit, ending)).into_pyobject(py)
            }
            Method::Token(token) => ((unit, token),).into_pyobject(py),
            Method::Attached { base, affix } => {
                let mut steps = Vec::from_iter(inner(base)?);
                steps.push((unit, affix).into_pyobject(py)?.into_any());
                PyTuple::new(py, steps)
            }
            Method::FixedFirstHalf { first, second } => {
                ((unit, first, inner(second)?),).into_pyobject(py)
            }
            Method::AgreeingHalves { first, second } => {
                ((unit, inner(first)?, inner(second)?),).into_pyobject(py)
            }
        }
    }

    /// The words of a sentence, each with the tagger's readings.
    fn tag(&self, words: Vec<&str>) -> Vec<(String, Vec<Evidence<String>>)> {
        let vocabulary = self.vocabulary.get();
        let tags = &vocabulary.model.lexicon().tags;
        let evidence = |reading: Reading| Evidence {
            tag: tags.nearest(reading.upos(), reading.feats()),
            lemma: reading.lemma().to_owned(),
            weight: reading.probability().unwrap_or(1.0).into(),
        };
        let mut tagger = vocabulary.taggers().lend();
        let readings = tagger.tag(&words);
        let word = |(index, word): (usize, &&str)| {
            let all = readings
                .get(index)
                .into_iter()
                .chain(readings.alternatives(index));
            (word.to_string(), all.map(evidence).collect())
        };
        words.iter().enumerate().map(word).collect()
    }
}

#[pymethods]
impl Parser {
    #[new]
    fn new(
        vocabulary: Bound<Vocabulary>,
        units: Vec<(Bound<PyAny>, bool)>,
        substitutes: Vec<(char, char)>,
        uses_frequency: bool,
        parse_class: Py<PyAny>,
        analogy_unit: Py<PyAny>,
    ) -> PyResult<Self> {
        let tuple = vocabulary.py().get_type::<PyTuple>();
        let units = units.into_iter();
        Ok(Self {
            units: units
                .map(|(object, ends_group)| Unit::new(object, ends_group))
                .collect::<PyResult<_>>()?,
            substitutes: match substitutes == vocabulary.get().dictionary.orthography().also {
                true => Substitutes::Usual,
                false => Substitutes::Custom(substitutes),
            },
            new_tuple: tuple.getattr("__new__")?.unbind(),
            vocabulary: vocabulary.unbind(),
            uses_frequency,
            parse_class,
            analogy_unit,
        })
    }

    fn parse<'py>(&self, py: Python<'py>, word: Text) -> PyResult<Bound<'py, PyTuple>> {
        self.to_python(py, &self.analyses(py, &word)?)
    }

    fn parse_sentence<'py>(&self, text: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let (py, input) = (text.py(), Input::new(text, || "sentence".into())?);
        let vocabulary = self.vocabulary.get();
        let tokenized;
        let sentences: Vec<Vec<&str>> = match &input {
            Input::Words(words) => vec![words.iter().map(|word| &**word).collect()],
            Input::Text(text) => {
                tokenized = py.detach(|| vocabulary.model.tokenize(text));
                let sentences = tokenized.iter();
                sentences
                    .map(|tokens| tokens.iter().map(|token| token.form()).collect())
                    .collect()
            }
        };
        let mut parses = Vec::new();
        for words in sentences {
            py.check_signals()?;
            for (word, readings) in py.detach(|| self.tag(words)) {
                let mut analyses = self.analyses(py, &word)?;
                scores::rank_in_context(vocabulary, readings, &mut analyses);
                parses.push(self.to_python(py, &analyses)?);
            }
        }
        Ok(parses)
    }

    /// With `strict`, no letter may stand for another.
    fn is_known(&self, word: Text, strict: bool) -> bool {
        let lower = word.to_lowercase();
        let lister = Lister {
            uses_frequency: false,
            ..self.lister()
        };
        let found = lister.look_up(&lower, 0);
        found.iter().any(|own| !strict || own.source.word == lower)
    }
}
