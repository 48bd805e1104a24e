//! Opening and saving a model.

use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;

use super::card::DictionaryLink;
use super::{LexicalEstimator, Model, ModelCard, Parts, bundled};
use crate::base::{Error, Result};
use crate::dictionary::Dictionary;
use crate::lexicon::Lexicon;
use crate::store::format::sections::model as section;
use crate::store::{self, FileKind, Json, Reader, Stored, Writer};

impl Model {
    /// The built-in model of a language: `"ru"` or `"bg"`, each behind the Cargo feature of that
    /// name.
    ///
    /// ```
    /// assert!(flexia::Model::bundled("ru").is_ok());
    /// assert!(flexia::Model::bundled("xx").is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if this build has no model of the language.
    pub fn bundled(language: &str) -> Result<Self> {
        let reader = bundled::model_reader(language)?;
        Self::read(&reader, |link| {
            bundled::linked_dictionary(link, Path::new(language))
        })
    }

    /// Opens a model file, and verifies its length and checksum.
    ///
    /// ```
    /// let error = flexia::Model::open("Cargo.toml").unwrap_err();
    /// assert_eq!(error.kind(), flexia::ErrorKind::Model);
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be read.
    /// [`ErrorKind::Model`](crate::base::ErrorKind::Model) if it is damaged, too new or not a model, or
    /// if it links to a dictionary that is missing or has changed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let reader = Reader::open(
            store::read_file(path)?,
            FileKind::Model,
            &path.display().to_string(),
        )?;
        Self::read(&reader, |link| bundled::linked_dictionary(link, path))
    }

    /// Reads the bytes of a model file, as [`Self::to_bytes`] gives them.
    ///
    /// ```
    /// # std::env::set_current_dir("../..").unwrap();
    /// let model = flexia::Model::from_bytes(std::fs::read("models/ru/ru.model")?)?;
    /// assert!(flexia::Model::from_bytes(b"no model".to_vec()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Model`](crate::base::ErrorKind::Model), as from [`Self::open`].
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        let name = "<model>";
        Self::read(
            &Reader::open(bytes.into(), FileKind::Model, name)?,
            |link| bundled::linked_dictionary(link, Path::new(name)),
        )
    }

    fn read(
        reader: &Reader,
        follow: impl FnOnce(&DictionaryLink) -> Result<Dictionary>,
    ) -> Result<Self> {
        let Json(mut card): Json<ModelCard> = Stored::load(reader, section::CARD)?;
        let dictionary = match card.link.take() {
            Some(link) => Some(follow(&link)?),
            // The model's checksum has already verified these bytes.
            None if reader.has(section::DICTIONARY) => Some(Dictionary::read(
                &reader.nested(section::DICTIONARY, FileKind::Dictionary)?,
            )?),
            None => None,
        };
        let lexical = match card.alpha {
            Some(_) => LexicalEstimator::Counts(Stored::load(reader, section::COUNT_MODEL)?),
            None => {
                LexicalEstimator::Learned(Box::new(Stored::load(reader, section::LEXICAL_MODEL)?))
            }
        };
        let parts = Parts {
            card,
            lexicon: Lexicon::new(
                Arc::new(Stored::load(reader, section::TAGS)?),
                Stored::load(reader, section::CORPUS_COUNTS)?,
                Stored::load(reader, section::TEXT_COUNTS)?,
                dictionary,
            ),
            embeddings: Stored::load(reader, section::EMBEDDINGS)?,
            lexical,
            context: Stored::load(reader, section::CONTEXT_MODEL)?,
            hmm: Stored::load(reader, section::HMM)?,
            lemmatizer: Stored::load(reader, section::LEMMATIZER)?,
            homographs: Stored::load(reader, section::HOMOGRAPHS)?,
            segmenter: Stored::load(reader, section::SEGMENTER)?,
            precomputed: Stored::load(reader, section::PRECOMPUTED_WORDS)?,
        };
        reader.require(section::CONTEXT_MODEL, parts.context.has_valid_shape())?;
        reader.require(
            section::LEXICAL_MODEL,
            !matches!(&parts.lexical, LexicalEstimator::Learned(model) if !model.has_valid_shape()),
        )?;
        Ok(Self::new(parts))
    }

    /// Writes the model together with its dictionary. An existing file is replaced only once the
    /// new one is complete.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("ru.model");
    /// flexia::Model::bundled("ru")?.save(&path)?;
    /// let model = flexia::Model::open(&path)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::base::ErrorKind::Io) if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        crate::io::write_atomically(path.as_ref(), &self.write(None))
    }

    /// The bytes that [`Self::save`] writes.
    ///
    /// ```
    /// let model = flexia::Model::bundled("ru")?;
    /// let copy = flexia::Model::from_bytes(model.to_bytes())?;
    /// assert_eq!(copy.tokenize("Кошки спят."), model.tokenize("Кошки спят."));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        self.write(None).into()
    }

    /// Writes the model without its dictionary, and with a link to the dictionary's file. The path
    /// is relative to the model's folder.
    #[doc(hidden)]
    pub fn save_linked(&self, path: &Path, dictionary_file: &str) -> Result<()> {
        let dictionary = self
            .dictionary()
            .ok_or_else(|| Error::usage("the model has no dictionary to link"))?;
        let link = DictionaryLink {
            file: dictionary_file.into(),
            checksum: store::checksum_of(dictionary.bytes()),
        };
        bundled::linked_dictionary(&link, path)?;
        crate::io::write_atomically(path, &self.write(Some(link)))
    }

    /// An upper bound on the size of the model's file in bytes, if it links to its dictionary.
    #[doc(hidden)]
    pub fn size_without_dictionary(&self) -> usize {
        /// The maximum path length on most systems.
        const MAX_LINK_LENGTH: usize = 4096;
        let link = DictionaryLink {
            file: String::new(),
            checksum: u32::MAX,
        };
        self.write(Some(link)).len() + MAX_LINK_LENGTH
    }

    fn write(&self, link: Option<DictionaryLink>) -> Bytes {
        let (parts, mut writer) = (self.parts(), Writer::new(FileKind::Model));
        if !parts.lexicon.orthography().writing.is_default() || parts.lexicon.is_tied() {
            writer.require_latest_version();
        }
        if let Some(dictionary) = self.dictionary().filter(|_| link.is_none()) {
            writer.section(section::DICTIONARY, dictionary.bytes());
        }
        let card = ModelCard {
            link,
            ..parts.card.clone()
        };
        Json(card).save(&mut writer, section::CARD);
        parts.lexicon.tags.save(&mut writer, section::TAGS);
        parts
            .lexicon
            .corpus
            .save(&mut writer, section::CORPUS_COUNTS);
        parts.lexicon.text.save(&mut writer, section::TEXT_COUNTS);
        parts.embeddings.save(&mut writer, section::EMBEDDINGS);
        match &parts.lexical {
            LexicalEstimator::Learned(model) => model.save(&mut writer, section::LEXICAL_MODEL),
            LexicalEstimator::Counts(counts) => counts.save(&mut writer, section::COUNT_MODEL),
        }
        parts.context.save(&mut writer, section::CONTEXT_MODEL);
        parts.hmm.save(&mut writer, section::HMM);
        parts.lemmatizer.save(&mut writer, section::LEMMATIZER);
        parts.homographs.save(&mut writer, section::HOMOGRAPHS);
        parts.segmenter.save(&mut writer, section::SEGMENTER);
        parts
            .precomputed
            .save(&mut writer, section::PRECOMPUTED_WORDS);
        writer.finish()
    }
}
