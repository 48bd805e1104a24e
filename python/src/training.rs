//! What `flexia.train` calls.

use std::path::PathBuf;

use flexia::{Model, Trainer};
use pyo3::exceptions::PyFileExistsError;
use pyo3::prelude::*;

use crate::interrupt::{self, Caller};
use crate::raise;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Recipe {
    corpora: Vec<PathBuf>,
    output: PathBuf,
    from_model: Option<PathBuf>,
    dict: Option<PathBuf>,
    dev: Option<PathBuf>,
    partial: Vec<PathBuf>,
    other: Vec<PathBuf>,
    silver: Vec<PathBuf>,
    text: Vec<PathBuf>,
    max_size: Option<usize>,
    uses_counts: Option<bool>,
    alpha: Option<f32>,
    epochs: Option<usize>,
    force: bool,
}

impl Recipe {
    fn check_output(&self) -> PyResult<()> {
        let inputs = self
            .corpora
            .iter()
            .chain(&self.from_model)
            .chain(&self.dict)
            .chain(&self.dev)
            .chain(&self.partial)
            .chain(&self.other)
            .chain(&self.silver)
            .chain(&self.text);
        flexia_core::io::check_model_output(&self.output, inputs, self.force).map_err(|error| {
            match error.to_string().strip_suffix("add --force") {
                Some(refusal) => PyFileExistsError::new_err(format!("{refusal}pass force=True")),
                None => raise(error),
            }
        })
    }

    fn train(&self, Caller { stop, warnings }: Caller) -> flexia::Result<Model> {
        let mut trainer = Trainer::new().stop_flag(stop).on_warning(move |message| {
            warnings.send(message.into()).ok();
        });
        if let Some(parent) = &self.from_model {
            trainer = trainer.continue_from_named(parent)?;
        }
        if let Some(uses_counts) = self.uses_counts {
            trainer = trainer.lexical(uses_counts, self.alpha)?;
        }
        trainer = self.dict.iter().try_fold(trainer, Trainer::dict)?;
        trainer = self.dev.iter().try_fold(trainer, Trainer::dev)?;
        trainer = self.partial.iter().try_fold(trainer, Trainer::partial)?;
        trainer = self.other.iter().try_fold(trainer, Trainer::other)?;
        trainer = self.silver.iter().try_fold(trainer, Trainer::silver)?;
        trainer = self.text.iter().try_fold(trainer, Trainer::text)?;
        trainer = self.max_size.into_iter().fold(trainer, Trainer::max_size);
        self.epochs
            .into_iter()
            .fold(trainer, Trainer::epochs)
            .train(&self.corpora)
    }
}

#[pyfunction]
pub fn train(py: Python, recipe: Recipe) -> PyResult<()> {
    py.detach(|| recipe.check_output())?;
    let output = recipe.output.clone();
    let model = interrupt::run(py, move |caller| recipe.train(caller))?.map_err(raise)?;
    py.detach(|| model.save(output)).map_err(raise)
}
