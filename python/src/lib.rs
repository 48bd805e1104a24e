//! The native module behind `import flexia`. `_native.pyi` has its signatures.

mod pool;
mod records;
mod tagger;

use std::ffi::OsString;
use std::path::PathBuf;

use flexia::{ErrorKind, Metric, Trainer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// `OSError` and its subclasses for files, `ValueError` for all else.
fn raise(error: flexia::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Recipe {
    corpora: Vec<PathBuf>,
    output: PathBuf,
    dict: Option<PathBuf>,
    dev: Option<PathBuf>,
    partial: Vec<PathBuf>,
    other: Vec<PathBuf>,
    alpha: Option<f32>,
    epochs: Option<usize>,
}

#[pyfunction]
fn train(py: Python, recipe: Recipe) -> PyResult<()> {
    let run = || {
        let mut trainer = recipe.dict.iter().try_fold(Trainer::new(), Trainer::dict)?;
        trainer = recipe.dev.iter().try_fold(trainer, Trainer::dev)?;
        trainer = recipe.partial.iter().try_fold(trainer, Trainer::partial)?;
        trainer = recipe.other.iter().try_fold(trainer, Trainer::other)?;
        trainer = recipe.alpha.into_iter().fold(trainer, Trainer::counts);
        recipe.epochs.into_iter().fold(trainer, Trainer::epochs).train(&recipe.corpora)?.save(&recipe.output)
    };
    py.detach(run).map_err(raise)
}

#[pyfunction]
fn evaluate(py: Python, gold: PathBuf, predicted: PathBuf, metric: &str) -> PyResult<String> {
    let metric = match metric {
        "ud" => Metric::Ud,
        "morphorueval" => Metric::MorphoRuEval,
        _ => return Err(PyValueError::new_err(format!("expected the metric ud or morphorueval, found {metric:?}"))),
    };
    py.detach(|| flexia::evaluate(gold, predicted, metric)).map(|evaluation| evaluation.to_json()).map_err(raise)
}

#[pyfunction]
fn run(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| flexia::cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<tagger::Engine>()?;
    module.add_function(wrap_pyfunction!(train, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
