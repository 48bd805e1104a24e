//! Finding the files in the folders that a command is given, and naming a result for each.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::overwrite::is_input;
use crate::base::{Error, Result};

/// Files that Windows leaves in folders. They are hidden there, although no dot starts their names.
const SYSTEM_FILES: [&str; 2] = ["Thumbs.db", "desktop.ini"];

/// A file that was named, or found in a folder.
pub struct InputFile {
    pub path: PathBuf,
    /// Its path inside the folder, or else its name.
    relative: PathBuf,
}

/// Replaces each folder among `paths` by the files in it and in its subfolders, sorted by name.
/// Hidden files are left out. So is `output`, which may be a file or a subfolder.
pub fn input_files(paths: &[PathBuf], output: &Path) -> Result<Vec<InputFile>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() || path == Path::new("-") {
            let relative = path.file_name().unwrap_or_default().into();
            files.push(InputFile {
                path: path.clone(),
                relative,
            });
            continue;
        }
        let own = path
            .canonicalize()
            .map_err(|error| Error::io(path.display(), &error))?;
        // The results of several folders are kept apart.
        let name = own.file_name().filter(|_| paths.len() > 1);
        let relative = PathBuf::from(name.unwrap_or_default());
        let mut visited = HashSet::from_iter(output.canonicalize().into_iter().chain([own]));
        let found = files.len();
        add_folder((path, &relative), output, &mut visited, &mut files)?;
        if files.len() == found {
            return Err(Error::input(
                path.display(),
                "the folder has no files to read",
            ));
        }
    }
    Ok(files)
}

/// `visited` holds the folders that are not entered again, so that a link cannot make a loop.
fn add_folder(
    (folder, relative): (&Path, &Path),
    output: &Path,
    visited: &mut HashSet<PathBuf>,
    files: &mut Vec<InputFile>,
) -> Result<()> {
    let unreadable = |error| Error::io(folder.display(), &error);
    let entries = folder.read_dir().map_err(unreadable)?;
    let names = entries.map(|entry| Ok(entry?.file_name()));
    let mut names = names
        .collect::<std::io::Result<Vec<_>>>()
        .map_err(unreadable)?;
    names.sort();
    for name in names.iter().filter(|name| !is_hidden(name)) {
        let (path, relative) = (folder.join(name), relative.join(name));
        let metadata = path
            .metadata()
            .map_err(|error| Error::io(path.display(), &error))?;
        if metadata.is_file() && !is_input(output, &path) {
            files.push(InputFile { path, relative });
        } else if metadata.is_dir() && visited.insert(path.canonicalize().map_err(unreadable)?) {
            add_folder((&path, &relative), output, visited, files)?;
        }
    }
    Ok(())
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || SYSTEM_FILES.iter().any(|known| name == *known)
}

/// The path of each file's result in `folder`. It has `extension` in place of the file's own, or
/// after it if two results would otherwise have the same name.
pub fn result_paths(files: &[InputFile], folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    // Some file systems ignore the case of names.
    let key = |path: &Path| path.as_os_str().to_string_lossy().to_lowercase();
    let replaced = |file: &InputFile| {
        let is_compressed = file
            .relative
            .extension()
            .is_some_and(|own| own == "gz" || own == "zst");
        let mut path = file.relative.clone();
        if is_compressed {
            path.set_extension("");
        }
        // In a name such as `2024.05`, the last part is no extension.
        let has_letters = |own: &OsStr| {
            own.to_str().is_some_and(|own| {
                own.contains(char::is_alphabetic) && own.chars().all(|c| c.is_ascii_alphanumeric())
            })
        };
        match path.extension().is_some_and(has_letters) {
            true => path.with_extension(extension),
            false => appended(&path, extension),
        }
    };
    let mut uses = HashMap::<String, usize>::new();
    for file in files {
        *uses.entry(key(&replaced(file))).or_default() += 1;
    }
    let (mut sources, mut results) = (HashMap::new(), Vec::new());
    for file in files {
        if file.path == Path::new("-") {
            return Err(Error::usage(
                "--output-dir needs the names of files or folders to read",
            ));
        }
        let result = Some(replaced(file)).filter(|path| uses[&key(path)] == 1);
        let result = folder.join(result.unwrap_or_else(|| appended(&file.relative, extension)));
        if let Some(other) = sources.insert(key(&result), &file.path) {
            return Err(Error::usage(format!(
                "the results of {} and {} would both be {}: name the folder that holds both, or rename one",
                other.display(),
                file.path.display(),
                result.display()
            )));
        }
        results.push(result);
    }
    Ok(results)
}

fn appended(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.extend([".", extension].map(OsStr::new));
    name.into()
}
