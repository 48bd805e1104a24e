//! Choosing the file that a review edits, and making it if the input cannot be edited in place.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use flexia_console::warn_about_output;
use flexia_core::base::Error;
use flexia_core::io::{
    Chunks, Format, OutputShape, Product, ReadOptions, check_output, write_atomically,
};
use flexia_core::pipeline::Pipeline;

use super::anchor::WordKey;
use super::columns::GUESS_MARK;
use super::treebank::{BYTE_ORDER_MARK, Treebank};

enum InputKind {
    /// CoNLL-U that can be written back byte for byte.
    Editable,
    /// CoNLL-U that is compressed, in another encoding than UTF-8, or has CR line ends.
    Encoded,
    Text,
}

pub(super) struct WorkingFile<'a> {
    input: &'a Path,
    kind: InputKind,
    /// Its name in messages.
    pub name: PathBuf,
    /// Its absolute path, with symbolic links resolved.
    pub path: PathBuf,
}

impl<'a> WorkingFile<'a> {
    pub fn choose(
        input: &'a Path,
        output: Option<&Path>,
        read: &ReadOptions,
    ) -> anyhow::Result<Self> {
        let kind = kind_of(input, read)?;
        let name = match (output, &kind) {
            (Some(output), _) => output.into(),
            (None, InputKind::Editable) => input.into(),
            (None, _) => name_of_copy(input),
        };
        let is_input = same_file::is_same_file(input, &name).unwrap_or(false);
        ensure!(
            !is_input || matches!(kind, InputKind::Editable),
            "{}: only CoNLL-U in plain UTF-8 is edited in place: name a new file with -o",
            input.display()
        );
        ensure!(
            is_input || name != Path::new("-") && !is_compressed(&name),
            "{}: -o takes the name of an uncompressed file",
            name.display()
        );
        let product = Product::Annotation("CoNLL-U", OutputShape::TabSeparated);
        // An existing file is continued and never overwritten, so only the name is checked.
        check_output(&name, product, [], true)?;
        warn_about_output(&name, product);
        let path = if name.exists() {
            ensure!(
                name.is_file(),
                "{}: this is not a regular file",
                name.display()
            );
            fs::canonicalize(&name)
        } else {
            ensure!(
                !name.is_symlink(),
                "{}: the symbolic link is broken",
                name.display()
            );
            std::path::absolute(&name)
        };
        let path = path.map_err(|error| Error::io(name.display(), &error))?;
        Ok(Self {
            input,
            kind,
            name,
            path,
        })
    }

    /// Creates the file if it does not exist. Returns a note for the user, unless the file is the
    /// input.
    pub fn make(&self, pipeline: &Pipeline) -> anyhow::Result<Option<String>> {
        let (input, name) = (self.input.display(), self.name.display());
        if same_file::is_same_file(self.input, &self.path).unwrap_or(false) {
            return Ok(None);
        } else if self.path.exists() {
            let modified = |path: &Path| path.metadata().and_then(|own| own.modified()).ok();
            let warning = match modified(self.input) > modified(&self.path) {
                true => {
                    format!(
                        "; {input} is newer, so name another file with -o to review it from the start"
                    )
                }
                false => String::new(),
            };
            return Ok(Some(format!(
                "continuing with the existing {name}{warning}"
            )));
        }
        let (bytes, verb) = match self.kind {
            InputKind::Text => (pre_annotate(self.input, pipeline)?, "pre-annotated"),
            _ => (decoded(self.input, &pipeline.settings.read)?, "copied"),
        };
        // Parse before writing, so that an error names the user's own file and leaves no copy
        // behind.
        Treebank::parse(&bytes, &input.to_string(), WordKey::default())?;
        write_atomically(&self.path, &bytes)?;
        Ok(Some(format!(
            "{verb} {input} into {name}; only that file will be changed"
        )))
    }
}

fn kind_of(input: &Path, read: &ReadOptions) -> anyhow::Result<InputKind> {
    let name = input.display();
    let metadata = input.metadata().map_err(|error| Error::io(&name, &error));
    ensure!(
        input != Path::new("-") && metadata?.is_file(),
        "{name}: a review needs a regular file"
    );
    let format = match read.format {
        Some(format) => format,
        None => Chunks::open(input, read)?.detect()?,
    };
    match format {
        Format::Conllu => {
            let bytes = fs::read(input).with_context(|| name.to_string())?;
            let text = bytes.strip_prefix(BYTE_ORDER_MARK.as_bytes());
            Ok(match text.unwrap_or(&bytes) == decoded(input, read)? {
                true => InputKind::Editable,
                false => InputKind::Encoded,
            })
        }
        Format::MorphoRuEval | Format::Columns => {
            bail!("{name}: this is not CoNLL-U: convert it with `flexia tag --keep` first")
        }
        Format::Text | Format::Tokens | Format::Vertical => Ok(InputKind::Text),
    }
}

fn decoded(input: &Path, read: &ReadOptions) -> flexia_core::base::Result<Vec<u8>> {
    let (mut chunks, mut bytes) = (Chunks::open(input, read)?, Vec::new());
    while chunks.read()? {}
    chunks.take(chunks.pending().len(), &mut bytes);
    Ok(bytes)
}

fn is_compressed(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| own == "gz" || own == "zst")
}

/// `a.conllu` for `a.txt`, `a.txt.gz` and `a.conllu.gz`, and `a.utf8.conllu` for `a.conllu`.
fn name_of_copy(input: &Path) -> PathBuf {
    let uncompressed = match is_compressed(input) {
        true => input.with_extension(""),
        false => input.into(),
    };
    match uncompressed.extension() {
        // Keep an extension such as the 2 of `chapter.2`, or all chapters would share one file.
        Some(own) if own != "txt" && own != "conllu" => {
            uncompressed.with_extension(format!("{}.conllu", own.display()))
        }
        _ if uncompressed.with_extension("conllu") == input => input.with_extension("utf8.conllu"),
        _ => uncompressed.with_extension("conllu"),
    }
}

/// Tags text, and marks every word as a guess.
fn pre_annotate(input: &Path, pipeline: &Pipeline) -> flexia_core::base::Result<Vec<u8>> {
    let ((name, stream), mut tagged) = (flexia_core::io::open(input)?, Vec::new());
    pipeline.tag(stream, &name, &mut tagged)?;
    let mut marked = Vec::with_capacity(tagged.len() * 5 / 4);
    for line in tagged.split_inclusive(|&byte| byte == b'\n') {
        let is_word = line.iter().find(|byte| !byte.is_ascii_digit()) == Some(&b'\t');
        if !is_word {
            marked.extend(line);
        } else if let Some(start) = line.strip_suffix(b"\t_\n") {
            marked.extend([start, b"\t", GUESS_MARK.as_bytes(), b"\n"].concat());
        } else {
            marked.extend([line.trim_ascii_end(), b"|", GUESS_MARK.as_bytes(), b"\n"].concat());
        }
    }
    Ok(marked)
}
