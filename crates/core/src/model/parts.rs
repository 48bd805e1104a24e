//! The components of a model.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::{ModelCard, PrecomputedWords};
use crate::base::orthography::lower;
use crate::decode::Hmm;
use crate::dictionary::Dictionary;
use crate::lemma::{Homographs, Lemmatizer};
use crate::lexicon::{CountModel, Lexicon, word_key};
use crate::network::{ContextModel, Embeddings, LexicalModel};
use crate::segment::Segmenter;

/// Everything that was learned from a treebank. A model is immutable, and its clones share their
/// memory.
///
/// A [`Tagger`](crate::tagger::Tagger) does the tagging.
///
/// ```
/// let model = flexia::Model::bundled("ru")?;
/// let mut tagger = flexia::Tagger::new(&model);
/// for sentence in model.tokenize("Кошки спят. Собаки лают.") {
///     assert_eq!(tagger.tag(&sentence).get(0).unwrap().upos(), "NOUN");
/// }
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone)]
pub struct Model(Arc<Parts>);

#[derive(Clone)]
pub struct Parts {
    pub card: ModelCard,
    pub lexicon: Lexicon,
    pub embeddings: Embeddings,
    pub lexical: LexicalEstimator,
    pub context: ContextModel,
    pub hmm: Hmm,
    pub lemmatizer: Lemmatizer,
    pub homographs: Option<Homographs>,
    pub segmenter: Segmenter,
    pub precomputed: PrecomputedWords,
}

/// How p(t|w) is estimated.
#[derive(Clone)]
pub enum LexicalEstimator {
    Learned(Box<LexicalModel>),
    Counts(CountModel),
}

impl Model {
    #[doc(hidden)]
    pub fn new(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }

    /// A lemma without the marker that the treebank appends to it.
    ///
    /// ```
    /// let model = flexia::Model::bundled("bg")?;
    /// assert_eq!(model.plain_lemma("смея-(се)"), "смея");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn plain_lemma<'a>(&self, lemma: &'a str) -> &'a str {
        self.lexicon().corpus.summary.plain(lemma)
    }

    #[inline]
    #[doc(hidden)]
    pub fn parts(&self) -> &Parts {
        &self.0
    }

    #[inline]
    #[doc(hidden)]
    pub fn lexicon(&self) -> &Lexicon {
        &self.0.lexicon
    }

    #[doc(hidden)]
    pub fn dictionary(&self) -> Option<&Dictionary> {
        self.0.lexicon.dictionary.as_ref()
    }

    #[doc(hidden)]
    pub fn segmenter(&self) -> &Segmenter {
        &self.0.segmenter
    }

    /// The lower-case letters of the model's language. They help to detect the code page of a short
    /// file.
    #[doc(hidden)]
    pub fn letters(&self) -> String {
        if let Some(dictionary) = self.dictionary() {
            return dictionary.letters();
        }
        let lemmas = &self.lexicon().corpus.spellings;
        let characters = (0..lemmas.len()).flat_map(|lemma| lemmas.get(lemma).chars());
        let letters = characters.filter(|letter| !letter.is_ascii() && letter.is_alphabetic());
        BTreeSet::from_iter(letters.map(lower))
            .into_iter()
            .collect()
    }

    /// Whether the dictionary or the training corpus has the form.
    pub(crate) fn has_word(&self, form: &str) -> bool {
        self.dictionary()
            .is_some_and(|dictionary| dictionary.has(form))
            || self.knows(form)
    }

    /// Whether the form occurred in the training corpus, ignoring letter case.
    #[doc(hidden)]
    pub fn knows(&self, form: &str) -> bool {
        let lexicon = self.lexicon();
        let lower = lexicon.orthography().normalized(form);
        !lexicon.corpus.words.get(word_key(&lower)).is_empty()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Model")
            .field("name", &self.0.card.notes.name)
            .finish_non_exhaustive()
    }
}
