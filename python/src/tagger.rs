//! What `flexia.Tagger` calls.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use flexia::{Model, Options};
use pyo3::prelude::*;

use crate::pool::Pool;
use crate::raise;
use crate::records::{Input, Lemmas, ReadingFields, Style, WordFields};

#[pyclass(frozen, module = "flexia._native")]
pub struct Engine {
    model: Model,
    plain: bool,
    quick: Pool,
    confident: Pool,
}

impl Engine {
    fn style(&self) -> Style<'_> {
        Style { model: &self.model, plain: self.plain }
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(
        py: Python,
        model: PathBuf,
        bundled: bool,
        engine: &str,
        user_dict: Option<PathBuf>,
        rules: Option<PathBuf>,
        plain: bool,
    ) -> PyResult<Self> {
        let open = || {
            let model = if bundled { Model::bundled(&model.to_string_lossy()) } else { Model::open(model) }?;
            let mut options = Options::default().engine(engine.parse()?);
            options = user_dict.iter().try_fold(options, |options, path| options.user_dict(path, &model))?;
            options = rules.iter().try_fold(options, |options, path| options.rules(path, &model))?;
            let (quick, confident) = (Pool::new(&model, options.clone()), Pool::new(&model, options.confidence(true)));
            Ok(Self { model, plain, quick, confident })
        };
        py.detach(open).map_err(raise)
    }

    fn tag(&self, py: Python, inputs: Vec<Input>, threads: Option<NonZeroUsize>) -> Vec<Vec<WordFields>> {
        py.detach(|| self.confident.map(&inputs, threads, |tagger, input| self.style().words(tagger, input)))
    }

    fn lemmatize(&self, py: Python, inputs: Vec<Input>, threads: Option<NonZeroUsize>) -> Vec<Lemmas> {
        py.detach(|| self.quick.map(&inputs, threads, |tagger, input| self.style().lemmas(tagger, input)))
    }

    fn analyze(&self, word: &str) -> Vec<ReadingFields> {
        self.quick.with(|tagger| tagger.analyze(word).iter().map(|reading| self.style().reading(&reading)).collect())
    }

    fn inflect(&self, lemma: &str, features: &str) -> PyResult<Vec<[String; 4]>> {
        let forms = self.model.inflect(lemma, features).map_err(raise)?;
        Ok(forms
            .iter()
            .map(|own| [own.form(), own.upos(), own.feats(), own.origin().as_str()].map(str::to_owned))
            .collect())
    }

    fn tag_conllu(&self, py: Python, text: &str, keep: bool, confidence: bool) -> PyResult<String> {
        let pool = if confidence { &self.confident } else { &self.quick };
        py.detach(|| pool.with(|tagger| if keep { tagger.complete_conllu(text) } else { tagger.tag_conllu(text) }))
            .map_err(raise)
    }

    fn info(&self) -> String {
        self.model.info()
    }
}
