//! What `flexia.Tagger` calls.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use flexia::{Model, Options};
use flexia_core::inflection::{ReadingText, character_span};
use flexia_core::tagger::TaggerPool;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::inflection::{self, InflectionFields, PhraseBatch, RequestFields};
use crate::input::{Input, Text};
use crate::lemmas::LemmaKeywords;
use crate::records::{ReadingFields, Style, Words};
use crate::{interrupt, lemmas, raise};

/// Input of fewer bytes is tagged so quickly that it need not be interruptible.
const SHORT: usize = 256 << 10;

/// A model without any settings for tagging.
#[pyclass(frozen, name = "Model", module = "flexia._native")]
pub struct OpenModel(Model);

#[pymethods]
impl OpenModel {
    #[staticmethod]
    fn bundled(language: &str) -> PyResult<Self> {
        Model::bundled(language).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| Model::open(path)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| Model::from_bytes(bytes.into()))
            .map(Self)
            .map_err(raise)
    }

    fn to_bytes(&self, py: Python) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    /// Refuses to replace any file but an earlier model.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| {
            flexia_core::io::check_model_output(&path, [], false).and_then(|()| self.0.save(&path))
        })
        .map_err(raise)
    }

    /// Where each token of a short text ends, in characters.
    fn token_ends(&self, text: Text) -> Vec<usize> {
        self.0
            .tokenize(&text)
            .iter()
            .flatten()
            .map(|token| text[..token.range().end].chars().count())
            .collect()
    }

    fn info(&self) -> String {
        self.0.info()
    }
}

#[pyclass(frozen, module = "flexia._native")]
pub struct Engine(Arc<Taggers>);

struct Taggers {
    model: Model,
    plain: bool,
    quick: TaggerPool,
    confident: TaggerPool,
}

impl Taggers {
    fn style(&self) -> Style<'_> {
        Style {
            model: &self.model,
            plain: self.plain,
        }
    }

    fn words(
        &self,
        inputs: &[Input],
        threads: Option<NonZeroUsize>,
        stop: &AtomicBool,
    ) -> Vec<Words> {
        crate::threads::map(&self.confident, inputs, threads, stop, |tagger, input| {
            self.style().words(tagger, input, stop)
        })
    }
}

impl Engine {
    /// Does `work` on input of `size` bytes without the interpreter's lock. A signal sets the flag
    /// that it is given.
    fn run<R: Send + 'static>(
        &self,
        py: Python,
        size: usize,
        work: impl FnOnce(&Taggers, &AtomicBool) -> R + Send + 'static,
    ) -> PyResult<R> {
        if size < SHORT {
            return Ok(py.detach(|| work(&self.0, &AtomicBool::new(false))));
        }
        let taggers = self.0.clone();
        interrupt::run(py, move |caller| work(&taggers, &caller.stop))
    }

    /// Without a request, the phrases are normalized.
    fn map_phrases<'py>(
        &self,
        phrases: &Bound<'py, PyAny>,
        request: Option<RequestFields>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, batch) = (phrases.py(), PhraseBatch::new(phrases, request)?);
        let forms = self.run(py, batch.size(), move |taggers, stop| {
            batch.forms(&taggers.quick, threads, stop)
        })?;
        interrupt::list(py, forms.map_err(raise)?)
    }

    fn lemma_lists<'py>(
        &self,
        py: Python<'py>,
        texts: Vec<Option<Input>>,
        threads: Option<NonZeroUsize>,
        keywords: LemmaKeywords,
    ) -> PyResult<Bound<'py, PyList>> {
        let (request, warning) = keywords
            .request(&self.0.model, self.0.plain)
            .map_err(raise)?;
        warning.map_or(Ok(()), |message| interrupt::warn(py, &message))?;
        let size = texts.iter().map(lemmas::size).sum();
        // The texts are returned, since Python's strings are cheaper to release while its lock is
        // held.
        let (found, texts) = self.run(py, size, move |taggers, stop| {
            let found = lemmas::find(&taggers.quick, &request, &texts, threads, stop);
            (found, texts)
        })?;
        let presence = Vec::from_iter(texts.iter().map(Option::is_some));
        lemmas::to_python(py, &found, &presence)
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(
        py: Python,
        model: &OpenModel,
        engine: &str,
        user_dict: Option<PathBuf>,
        rules: Option<PathBuf>,
        plain: bool,
    ) -> PyResult<Self> {
        let open = || {
            let model = model.0.clone();
            let mut options = Options::default().engine(engine.parse()?);
            options = user_dict
                .iter()
                .try_fold(options, |options, path| options.user_dict(path, &model))?;
            options = rules
                .iter()
                .try_fold(options, |options, path| options.rules(path, &model))?;
            let warning = options.warning().map(String::from);
            let (quick, confident) = (
                TaggerPool::new(&model, &options, 1),
                TaggerPool::new(&model, &options.confidence(true), 1),
            );
            Ok((
                Taggers {
                    model,
                    plain,
                    quick,
                    confident,
                },
                warning,
            ))
        };
        let (taggers, warning) = py.detach(open).map_err(raise)?;
        warning.map_or(Ok(()), |message| interrupt::warn(py, &message))?;
        Ok(Self(Arc::new(taggers)))
    }

    fn tag(&self, text: &Bound<PyAny>) -> PyResult<Words> {
        let input = Input::new(text, || "text".into())?;
        self.run(text.py(), input.size(), move |taggers, stop| {
            taggers
                .style()
                .words(&mut taggers.confident.lend(), &input, stop)
        })
    }

    fn lemmatize<'py>(
        &self,
        text: &Bound<'py, PyAny>,
        filter: LemmaKeywords,
    ) -> PyResult<Bound<'py, PyAny>> {
        let texts = vec![Some(Input::new(text, || "text".into())?)];
        self.lemma_lists(text.py(), texts, None, filter)?
            .get_item(0)
    }

    fn tag_batch<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, inputs) = (texts.py(), Input::batch(texts)?);
        let size = inputs.iter().map(Input::size).sum();
        interrupt::list(
            py,
            self.run(py, size, move |taggers, stop| {
                taggers.words(&inputs, threads, stop)
            })?,
        )
    }

    fn lemmatize_batch<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        threads: Option<NonZeroUsize>,
        filter: LemmaKeywords,
    ) -> PyResult<Bound<'py, PyList>> {
        self.lemma_lists(texts.py(), Input::batch_with_gaps(texts)?, threads, filter)
    }

    fn analyze(&self, word: Text) -> Vec<ReadingFields> {
        let style = self.0.style();
        let mut tagger = self.0.quick.lend();
        let readings = tagger.analyze(&word).iter();
        readings.map(|reading| style.reading(&reading)).collect()
    }

    fn inflect(&self, word: Text, features: Text) -> PyResult<Vec<InflectionFields>> {
        inflection::fields(self.0.quick.lend().inflect(&word, &features))
    }

    fn inflect_reading(
        &self,
        reading: [Text; 4],
        features: Text,
    ) -> PyResult<Vec<InflectionFields>> {
        let [form, lemma, upos, feats] = reading;
        let reading = ReadingText {
            form: &form,
            lemma: &lemma,
            upos: &upos,
            feats: &feats,
        };
        inflection::fields(reading.inflect(&features, &self.0.model, self.0.quick.lend().options()))
    }

    fn inflect_phrase(&self, phrase: Text, request: RequestFields) -> PyResult<String> {
        let options = inflection::options(&request)?;
        let form = self
            .0
            .quick
            .lend()
            .inflect_phrase(&phrase, &request.0, &options);
        form.map_err(raise)
    }

    fn inflect_batch<'py>(
        &self,
        phrases: &Bound<'py, PyAny>,
        request: RequestFields,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Bound<'py, PyList>> {
        self.map_phrases(phrases, Some(request), threads)
    }

    fn normalize(&self, text: Text, start: Option<usize>, end: Option<usize>) -> PyResult<String> {
        let span = character_span(&text, start, end).map_err(raise)?;
        let form = self.0.quick.lend().normalize_span(&text, span);
        form.map_err(raise)
    }

    fn normalize_batch<'py>(
        &self,
        phrases: &Bound<'py, PyAny>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Bound<'py, PyList>> {
        self.map_phrases(phrases, None, threads)
    }

    fn tag_conllu(&self, py: Python, text: Text, keep: bool, confidence: bool) -> PyResult<String> {
        let tagged = self.run(py, text.len(), move |taggers, _| {
            let pool = if confidence {
                &taggers.confident
            } else {
                &taggers.quick
            };
            match keep {
                true => pool.lend().complete_conllu(&text),
                false => pool.lend().tag_conllu(&text),
            }
        });
        tagged?.map_err(raise)
    }
}
