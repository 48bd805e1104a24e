//! The warnings about an output file that a command prints before it starts its work.

use std::path::Path;

use flexia_core::io::{Product, extension_warning, replacement_warnings};

use super::terminal::warn;

/// Warns if the output's extension is misleading, or if replacing the file loses a link or its
/// owner.
pub fn warn_about_output(output: &Path, product: Product) {
    let format = product.format();
    let mismatch = format.and_then(|(content, shape)| extension_warning(output, content, shape));
    for warning in mismatch.into_iter().chain(replacement_warnings(output)) {
        warn(format_args!("warning: {warning}"));
    }
}
