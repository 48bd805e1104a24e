//! Writing a stream of results to a file or to standard output.

use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::output::Output;
use super::table_guard::TableGuard;
use crate::base::{Error, Result};

/// Calls `write` with an output stream and its name for messages. A file is replaced only if
/// `write` succeeds and the `guard` of the existing table, if any, accepts the result. It is
/// compressed if its name ends in `.gz`.
pub fn write_to(
    destination: &Path,
    guard: Option<TableGuard>,
    write: impl FnOnce(&mut (dyn Write + Send), &str) -> Result<()>,
) -> Result<()> {
    let mut output = Output::create(destination)?;
    let name = output.name().to_owned();
    match destination.extension().and_then(|end| end.to_str()) {
        Some("zst") => {
            let cause = "zstd can be read but not written: choose an uncompressed or .gz file";
            return Err(Error::usage(format!("{name}: {cause}")));
        }
        Some("gz") => {
            let mut compressed = GzEncoder::new(&mut output, Compression::fast());
            write(&mut compressed, &name)?;
            compressed
                .finish()
                .map_err(|error| Error::io(&name, &error))?;
        }
        _ => write(&mut output, &name)?,
    }
    if let Some((guard, new)) = guard.zip(output.partial_path()) {
        guard.check(new)?;
    }
    output.commit()
}
