//! The `--force` flag of the commands that write files.

use std::path::{Path, PathBuf};

use flexia_console::warn_about_output;
use flexia_core::base::Result;
use flexia_core::io::{Product, check_output};

#[derive(clap::Args, Clone, Copy)]
pub(super) struct OverwriteArgs {
    /// Allow overwriting an input, or a file that is not an earlier result of the same kind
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
        check_output(output, product, inputs, self.force)?;
        warn_about_output(output, product);
        Ok(())
    }
}
