//! The `--force` flag of the commands that write files.

use std::path::{Path, PathBuf};

use crate::base::Result;
use crate::io::{Product, check_overwrite};

#[derive(clap::Args, Clone, Copy)]
pub(super) struct OverwriteArgs {
    /// Write over an input, or over a file that is not an earlier result of the same kind
    #[arg(long)]
    force: bool,
}

impl OverwriteArgs {
    pub fn check<'a>(
        self,
        output: &Path,
        product: Product,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        if self.force {
            return Ok(());
        }
        check_overwrite(output, product, inputs.into_iter().map(PathBuf::as_path))
    }
}

/// The check that `flexia train` makes of its output, for the Python package. Not part of the
/// stable interface.
pub fn check_model_output<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    force: bool,
) -> Result<()> {
    OverwriteArgs { force }.check(output, Product::Model, inputs)?;
    // An output that cannot be written should fail now, and not after the training.
    crate::io::Output::create(output).map(drop)
}
