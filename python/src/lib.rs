//! The native module behind `import flexia`. `_native.pyi` has its signatures.

mod inflection;
mod input;
mod interrupt;
mod lemmas;
mod pymorphy;
mod records;
mod tagger;
mod threads;
mod training;

use std::ffi::OsString;
use std::path::PathBuf;

use flexia::{ErrorKind, Metric};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// `OSError` and its subclasses for files, `ValueError` for all else.
fn raise(error: flexia::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

#[pyfunction]
fn evaluate(py: Python, gold: PathBuf, predicted: PathBuf, metric: &str) -> PyResult<String> {
    let metric = match metric {
        "ud" => Metric::Ud,
        "morphorueval" => Metric::MorphoRuEval,
        _ => {
            return Err(PyValueError::new_err(format!(
                "expected the metric ud or morphorueval, found {metric:?}"
            )));
        }
    };
    let evaluation = interrupt::run(py, move |_| flexia::evaluate(gold, predicted, metric))?;
    Ok(evaluation.map_err(raise)?.to_json())
}

#[pyfunction]
fn run(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| flexia::run_command(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<tagger::OpenModel>()?;
    module.add_class::<tagger::Engine>()?;
    module.add_class::<pymorphy::Vocabulary>()?;
    module.add_class::<pymorphy::Parser>()?;
    module.add_function(wrap_pyfunction!(training::train, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
