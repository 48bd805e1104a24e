//! A trained model, and its file.

mod bundled;
mod card;
mod description;
pub(crate) mod inflect;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub(crate) use bundled::open_dictionary;
use bytes::Bytes;
pub(crate) use card::{Calibration, DictionaryLink, ModelCard, Notes, TrainingFile};
pub(crate) use description::as_text;
pub use inflect::Inflection;

use crate::base::orthography::lowered;
use crate::base::{Error, Result};
use crate::decode::Hmm;
use crate::dictionary::{Dictionary, Entries};
use crate::lemma::Lemmatizer;
use crate::lexicon::{CountModel, Lexicon, word_key};
use crate::network::{ContextModel, Embeddings, LexicalModel};
use crate::segment::Segmenter;
use crate::store::{
    Json, Kind, Reader, Stored, Writer, {self},
};
use crate::tagger::PrecomputedWords;

/// Everything learned from a treebank. It never changes, and clones share their memory.
///
/// A [`Tagger`](crate::Tagger) does the tagging.
#[derive(Clone)]
pub struct Model(pub(crate) Arc<Parts>);

#[derive(Clone)]
pub(crate) struct Parts {
    pub card: ModelCard,
    pub lexicon: Lexicon,
    pub embeddings: Embeddings,
    pub lexical: LexicalEstimator,
    pub context: ContextModel,
    pub hmm: Hmm,
    pub lemmatizer: Lemmatizer,
    pub segmenter: Segmenter,
    pub memo: PrecomputedWords,
}

/// The way to p(t|w).
#[derive(Clone)]
pub(crate) enum LexicalEstimator {
    Learned(Box<LexicalModel>),
    Counts(CountModel),
}

impl Model {
    /// Opens a model file, and checks that it is whole.
    ///
    /// ```
    /// let error = flexia::Model::open("Cargo.toml").unwrap_err();
    /// assert_eq!(error.kind(), flexia::ErrorKind::Model);
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let reader = Reader::open(
            store::read_file(path)?,
            Kind::Model,
            &path.display().to_string(),
        )?;
        Self::read(&reader, |link| bundled::follow(link, path))
    }

    /// Reads the bytes of a model file, as [`Self::to_bytes`] gives them.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        let name = "<model>";
        Self::read(&Reader::open(bytes.into(), Kind::Model, name)?, |link| {
            bundled::follow(link, Path::new(name))
        })
    }

    fn read(
        reader: &Reader,
        follow: impl FnOnce(&DictionaryLink) -> Result<Dictionary>,
    ) -> Result<Self> {
        let Json(mut card): Json<ModelCard> = Stored::load(reader, "card")?;
        let dictionary = match card.link.take() {
            Some(link) => Some(follow(&link)?),
            // The model's checksum has covered these bytes.
            None if reader.has("dictionary") => Some(Dictionary::read(
                &reader.nested("dictionary", Kind::Dictionary)?,
            )?),
            None => None,
        };
        let lexical = match card.alpha {
            Some(_) => LexicalEstimator::Counts(Stored::load(reader, "counts")?),
            None => LexicalEstimator::Learned(Box::new(Stored::load(reader, "lexical")?)),
        };
        let parts = Parts {
            card,
            lexicon: Lexicon {
                tags: Arc::new(Stored::load(reader, "tags")?),
                corpus: Stored::load(reader, "lexicon")?,
                dictionary,
            },
            embeddings: Stored::load(reader, "embeddings")?,
            lexical,
            context: Stored::load(reader, "context")?,
            hmm: Stored::load(reader, "hmm")?,
            lemmatizer: Stored::load(reader, "lemmatizer")?,
            segmenter: Stored::load(reader, "segmenter")?,
            memo: Stored::load(reader, "memo")?,
        };
        reader.require("context", parts.context.is_sound())?;
        reader.require(
            "lexical",
            !matches!(&parts.lexical, LexicalEstimator::Learned(model) if !model.is_sound()),
        )?;
        Ok(Self(Arc::new(parts)))
    }

    /// Writes the model with its dictionary inside. An old file is replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        crate::io::write_atomically(path.as_ref(), &self.write(None))
    }

    /// The bytes that [`Self::save`] writes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.write(None).into()
    }

    /// Writes a model that names its dictionary's file, as seen from the model's folder, and does not hold it.
    pub(crate) fn save_linked(&self, path: &Path, dictionary_file: &str) -> Result<()> {
        let dictionary = self
            .dictionary()
            .ok_or_else(|| Error::usage("the model has no dictionary to link"))?;
        let link = DictionaryLink {
            file: dictionary_file.into(),
            checksum: store::checksum_of(dictionary.bytes()),
        };
        bundled::follow(&link, path)?;
        crate::io::write_atomically(path, &self.write(Some(link)))
    }

    fn write(&self, link: Option<DictionaryLink>) -> Bytes {
        let (parts, mut writer) = (&*self.0, Writer::new(Kind::Model));
        if let Some(dictionary) = self.dictionary().filter(|_| link.is_none()) {
            writer.section("dictionary", dictionary.bytes());
        }
        Json(ModelCard {
            link,
            ..parts.card.clone()
        })
        .save(&mut writer, "card");
        parts.lexicon.tags.save(&mut writer, "tags");
        parts.lexicon.corpus.save(&mut writer, "lexicon");
        parts.embeddings.save(&mut writer, "embeddings");
        match &parts.lexical {
            LexicalEstimator::Learned(model) => model.save(&mut writer, "lexical"),
            LexicalEstimator::Counts(counts) => counts.save(&mut writer, "counts"),
        }
        parts.context.save(&mut writer, "context");
        parts.hmm.save(&mut writer, "hmm");
        parts.lemmatizer.save(&mut writer, "lemmatizer");
        parts.segmenter.save(&mut writer, "segmenter");
        parts.memo.save(&mut writer, "memo");
        writer.finish()
    }

    /// A lemma without the marker that the treebank appends to it.
    ///
    /// ```
    /// let model = flexia::Model::bundled("bg")?;
    /// assert_eq!(model.plain_lemma("смея-(се)"), "смея");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn plain_lemma<'a>(&self, lemma: &'a str) -> &'a str {
        self.0.lexicon.corpus.facts.plain(lemma)
    }

    pub(crate) fn dictionary(&self) -> Option<&Dictionary> {
        self.0.lexicon.dictionary.as_ref()
    }

    pub(crate) fn segmenter(&self) -> &Segmenter {
        &self.0.segmenter
    }

    fn look_up_as(&self, form: &str) -> String {
        lowered(&self.0.lexicon.orthography().cleaned(form))
    }

    /// Whether the training corpus had the form, capitals aside.
    pub(crate) fn knows(&self, form: &str) -> bool {
        !self
            .0
            .lexicon
            .corpus
            .words
            .get(word_key(&self.look_up_as(form)))
            .is_empty()
    }
}

impl Dictionary {
    pub(crate) fn has(&self, form: &str) -> bool {
        let mut entries = Entries::default();
        self.look_up(&lowered(&self.orthography().cleaned(form)), &mut entries);
        entries.found_by().is_some()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Model")
            .field("name", &self.0.card.notes.name)
            .finish_non_exhaustive()
    }
}
