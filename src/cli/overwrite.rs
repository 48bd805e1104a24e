//! The `--force` flag of the commands that write files.

use std::path::{Path, PathBuf};

use flexia_core::base::Result;
use flexia_core::io::{Product, check_overwrite};

#[derive(clap::Args, Clone, Copy)]
pub(super) struct OverwriteArgs {
    /// Write over an input, or over a file that is not an earlier result of the same kind
    #[arg(long)]
    pub force: bool,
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
