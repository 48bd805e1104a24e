//! What the fuzz targets share. They drive the command line, so that decoding and detection are
//! fuzzed too.

use std::path::Path;

pub const MODEL: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../tests/fixtures/v1/learned.model"
);

/// Runs `flexia` with arguments separated by spaces, among which `@name` is a file in `folder`.
pub fn succeeds(folder: &Path, arguments: &str) -> bool {
    let argument = |word: &str| match word {
        "MODEL" => MODEL.into(),
        _ => word
            .strip_prefix('@')
            .map_or(word.into(), |name| folder.join(name).into()),
    };
    flexia::run_command(
        ["flexia"]
            .into_iter()
            .chain(arguments.split(' '))
            .map(argument),
    ) == 0
}

/// A scratch folder with the file `in`.
pub fn folder_with(input: &[u8]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in"), input).unwrap();
    folder
}
