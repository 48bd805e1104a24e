//! Building a dictionary, for users of the library and for `flexia dict build`.

use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::additions::EntryIndex;
use super::compile::Compiler;
use super::list::{ListRow, check_entry, read_list};
use super::mapping::Mapping;
use super::positional::PositionalTable;
use crate::base::{Error, Result};
use crate::io::{ReadOptions, read_to_string, write_atomically};

/// Builds a dictionary file for `Trainer::dict`, as `flexia dict build`
/// does.
///
/// An entry is a form, its lemma and a tag in any tagset. The file depends only on the set of
/// entries and the mapping, and not on their order. All entries are held in memory until they are
/// saved.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("cats.dict");
///
/// let mut builder = flexia::DictionaryBuilder::new();
/// builder.add("кот", "кот", "NOUN Case=Nom|Number=Sing")?;
/// builder.add("коты", "кот", "NOUN Case=Nom|Number=Plur")?;
/// builder.save(&path)?;
///
/// let trainer = flexia::Trainer::new().dict(&path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct DictionaryBuilder {
    compiler: Compiler,
    index: EntryIndex,
    mapping: Mapping,
    /// If set, it converts the tags to UD in place of the mapping.
    positional: Option<PositionalTable>,
}

impl DictionaryBuilder {
    /// A builder with no entries and no mapping. Tags that are written as in UD need none.
    ///
    /// ```
    /// let mut builder = flexia::DictionaryBuilder::new();
    /// builder.add("geese", "goose", "NOUN Number=Plur")?;
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an entry. Like the cells of a list, its parts are trimmed and put in Unicode's composed
    /// form (NFC).
    ///
    /// ```
    /// let mut builder = flexia::DictionaryBuilder::new();
    /// builder.add("mice", "mouse", "NOUN Number=Plur")?;
    /// assert!(builder.add("mice", "", "NOUN").is_err());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if a part is empty or holds a tab or a line
    /// break, or if the form or the lemma is longer than 1,000 bytes.
    pub fn add(&mut self, form: &str, lemma: &str, tag: &str) -> Result<()> {
        let composed = |part: &str| part.trim().nfc().collect::<String>();
        let [form, lemma, tag] = [form, lemma, tag].map(composed);
        check_entry(&form, &lemma, &tag).map_err(Error::usage)?;
        self.add_checked(&form, (&lemma, ""), &tag)
            .map_err(Error::usage)
    }

    /// Adds the entries of a list: a table of form, lemma and tag in TSV or CSV, with or without a
    /// header. Entries with the same lemma form one lexeme, unless a column named `lexeme` tells
    /// them apart. A table with the columns `lemma` and `like` adds new lemmas that inflect like
    /// lemmas that were added before.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let list = folder.path().join("words.csv");
    /// std::fs::write(&list, "form,lemma,tag\nmice,mouse,NOUN Number=Plur\n")?;
    ///
    /// let mut builder = flexia::DictionaryBuilder::new();
    /// builder.add_list(&list)?;
    /// builder.save(folder.path().join("words.dict"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be read.
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input) if the builder is still empty afterwards, or
    /// at the first row that is not a valid entry. The rows above that one have then been added.
    pub fn add_list(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.read_list(path.as_ref(), &ReadOptions::default())?;
        Ok(())
    }

    /// Reads a TOML file that maps the tags to UD and describes the language's spelling, as
    /// `--mapping` does. It applies to all entries, and replaces any earlier mapping.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let mapping = folder.path().join("mapping.toml");
    /// std::fs::write(&mapping, "[grammemes]\nn = 'NOUN'\npl = 'Number=Plur'\n")?;
    ///
    /// let mut builder = flexia::DictionaryBuilder::new();
    /// builder.set_mapping(&mapping)?;
    /// builder.add("mice", "mouse", "n,pl")?;
    /// builder.save(folder.path().join("words.dict"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be read, and
    /// [`ErrorKind::Input`](crate::base::ErrorKind::Input), with the line, if it is not a valid mapping.
    pub fn set_mapping(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.read_mapping(path.as_ref(), &ReadOptions::default())
    }

    /// Compiles the dictionary and writes it. An existing file is replaced only once the new one is
    /// complete.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let mut builder = flexia::DictionaryBuilder::new();
    /// builder.add("geese", "goose", "NOUN Number=Plur")?;
    /// builder.save(folder.path().join("birds.dict"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if there are no entries, and
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be written.
    pub fn save(self, path: impl AsRef<Path>) -> Result<()> {
        if self.compiler.is_empty() {
            return Err(Error::usage("the dictionary has no entries"));
        }
        let read_tag = |tag: &str| {
            let tag = self.positional.as_ref()?.to_ud(tag).ok()?;
            Some((tag.upos, tag.feats))
        };
        let dictionary = self.compiler.finish(self.mapping, read_tag)?;
        write_atomically(path.as_ref(), dictionary.bytes())
    }

    /// Returns the names of the columns that are ignored.
    #[doc(hidden)]
    pub fn read_list(&mut self, path: &Path, options: &ReadOptions) -> Result<Vec<String>> {
        let ignored = read_list(path, options, |row| self.add_row(row))?;
        if self.compiler.is_empty() {
            return Err(Error::input(path.display(), "the lexicon has no entries"));
        }
        Ok(ignored)
    }

    #[doc(hidden)]
    pub fn read_mapping(&mut self, path: &Path, options: &ReadOptions) -> Result<()> {
        let text = read_to_string(path, options)?;
        self.mapping = Mapping::parse(&text, &path.display().to_string())?;
        Ok(())
    }

    /// All entries that are added afterwards must have tags from this table.
    #[doc(hidden)]
    pub fn set_positional(&mut self, table: PositionalTable) {
        self.positional = Some(table);
    }

    fn add_row(&mut self, row: ListRow) -> Result<(), String> {
        let entries = match row {
            ListRow::Entry {
                form,
                lemma,
                lexeme,
                tag,
            } => {
                return self.add_checked(form, (lemma, lexeme), &tag);
            }
            ListRow::Like { lemma, like } => {
                self.index.inflect_like(&self.compiler, lemma, like)?
            }
            ListRow::Variant {
                form,
                lemma,
                standard,
                grammemes,
            } => self
                .index
                .respell(&self.compiler, [form, lemma, standard, &grammemes])?,
        };
        entries.iter().try_for_each(|[form, lemma, lexeme, tag]| {
            check_entry(form, lemma, tag)?;
            self.add_checked(form, (lemma, lexeme), tag)
        })
    }

    /// Adds an entry that has passed [`check_entry`].
    fn add_checked(&mut self, form: &str, lexeme: (&str, &str), tag: &str) -> Result<(), String> {
        if let Some(table) = &self.positional
            && !self.compiler.has_tag(tag)
        {
            table.to_ud(tag)?;
        }
        self.compiler.add(form, lexeme, tag);
        Ok(())
    }
}

impl std::fmt::Debug for DictionaryBuilder {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("DictionaryBuilder")
            .finish_non_exhaustive()
    }
}
