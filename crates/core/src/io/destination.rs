//! Writing a stream of results to a file or to standard output.

use std::io::Write;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::output::Output;
use super::overwrite::{Product, check_overwrite};
use crate::base::{Error, Result};

/// Calls `write` with an output and its name for messages. A file changes only if all goes well,
/// and is packed if its name ends in `.gz`.
pub fn write_to(
    destination: &Path,
    write: impl FnOnce(&mut (dyn Write + Send), &str) -> Result<()>,
) -> Result<()> {
    let mut output = Output::create(destination)?;
    let name = output.name().to_owned();
    match destination.extension().and_then(|end| end.to_str()) {
        Some("zst") => {
            let cause = "zstd is read but not written: name a plain or .gz file";
            return Err(Error::usage(format!("{name}: {cause}")));
        }
        Some("gz") => {
            let mut packed = GzEncoder::new(&mut output, Compression::fast());
            write(&mut packed, &name)?;
            packed.finish().map_err(|error| Error::io(&name, &error))?;
        }
        _ => write(&mut output, &name)?,
    }
    output.commit()
}

/// Checks that a model may be written to `output`. This comes before the training, so that an
/// output that cannot be written does not cost a long run.
pub fn check_model_output<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    force: bool,
) -> Result<()> {
    if !force {
        check_overwrite(
            output,
            Product::Model,
            inputs.into_iter().map(PathBuf::as_path),
        )?;
    }
    Output::create(output).map(drop)
}
