//! Tagging: candidates for each word, the search, and lemmas for the winners.

mod analysis;
mod cache;
mod candidates;
mod given;
#[cfg(feature = "cli")]
mod inspection;
#[cfg(feature = "cli")]
mod lemmas;
mod options;
mod precomputed;
mod readings;
mod rules;
mod search;
mod split_words;
#[cfg(feature = "conllu")]
mod udgraph;
mod user;

use std::ops::Range;

pub use given::Given;
#[cfg(feature = "cli")]
pub(crate) use inspection::Inspected;
pub use options::{Engine, Options};
pub(crate) use precomputed::PrecomputedWords;
pub use readings::{Reading, Readings};

use self::cache::Cache;
use self::readings::Pick;
use self::rules::Pairs;
use crate::decode::{Lattice, Trellis};
use crate::lemma;
use crate::lexicon::{Feature, Place, TagCandidates, WordType};
use crate::model::Model;
use crate::network::SentenceEncoding;
use crate::store::Key;

/// Tags sentences with a [`Model`]. Each thread needs its own, and should keep it: a tagger remembers the words that
/// it has met, in bounded memory, which makes it faster but never changes a result.
///
/// ```
/// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
/// let readings = tagger.tag(&["Нож", "сделан", "из", "стали", "."]);
/// let lemmas: Vec<_> = readings.iter().map(|reading| reading.lemma()).collect();
/// assert_eq!(lemmas, ["нож", "сделать", "из", "сталь", "."]);
/// # Ok::<(), flexia::Error>(())
/// ```
pub struct Tagger {
    model: Model,
    options: Options,
    pairs: Pairs,
    cache: Cache,
    /// One for each word of the sentence.
    slots: Vec<Slot>,
    /// The first words of the sentence that the cache lacked, kept for their lemmas; the last is for any other.
    words: Vec<WordType>,
    scratch: Scratch,
    memory: SentenceEncoding,
    lattice: Lattice,
    trellis: Trellis,
    picks: Vec<Pick>,
    alternatives: Vec<Pick>,
}

#[derive(Clone)]
struct Slot {
    key: Key,
    place: Place,
    vector: u32,
    candidates: Range<u32>,
    /// An index into `Tagger::words`, where the word is still there.
    word: Option<u8>,
}

#[derive(Default)]
struct Scratch {
    /// The words of the sentence that the cache lacks.
    new: Vec<usize>,
    cues: Vec<Feature>,
    scores: Vec<f32>,
    proposals: TagCandidates,
    lemma: lemma::LemmaScratch,
}

/// Words of a sentence whose look-up is kept.
const KEPT_WORDS: usize = 64;

impl Tagger {
    /// A tagger with the default [`Options`].
    pub fn new(model: &Model) -> Self {
        Self::with_options(model, &Options::default())
    }

    /// A tagger with other options.
    pub fn with_options(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            options: options.clone(),
            pairs: options
                .rules
                .as_ref()
                .map(|rules| rules.pairs(&model.0.lexicon.tags))
                .unwrap_or_default(),
            cache: Cache::default(),
            slots: Vec::new(),
            words: vec![WordType::default(); KEPT_WORDS + 1],
            scratch: Scratch::default(),
            memory: SentenceEncoding::default(),
            lattice: Lattice::default(),
            trellis: Trellis::default(),
            picks: Vec::new(),
            alternatives: Vec::new(),
        }
    }

    /// Tags the words of one sentence: one reading for each.
    pub fn tag<S: AsRef<str>>(&mut self, words: &[S]) -> Readings<'_> {
        self.complete(words, &[])
    }

    /// Tags a sentence that is partly annotated. What is `given` for a word stays, and informs its neighbours.
    /// Words past the end of `given` are free.
    ///
    /// ```
    /// use flexia::{Given, Model, Tagger};
    ///
    /// let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let readings = tagger.complete(&["стали"], &[Given::default().upos("NOUN")]);
    /// assert_eq!(readings.get(0).map(|reading| reading.lemma()), Some("сталь"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn complete<S: AsRef<str>>(&mut self, words: &[S], given: &[Given]) -> Readings<'_> {
        self.look_up(words);
        if self.options.rules.is_some() || !given.is_empty() {
            self.constrain(words, given);
        }
        self.search(self.options.weighs());
        self.pick(words, given);
        Readings::new(self)
    }

    /// The model that this tagger uses.
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// Keeps the memory of `taggers` taggers together within what one or two would take.
    pub(crate) fn share_cache_budget(&mut self, taggers: usize) {
        self.cache.share(taggers);
    }

    /// The UPOS and FEATS of every tag that the search would consider for each word.
    pub(crate) fn candidates<S: AsRef<str>>(&mut self, words: &[S]) -> Vec<Vec<(&str, &str)>> {
        self.look_up(words);
        let columns = |candidate| {
            let tag = self.tag_of(candidate);
            (tag.upos.as_str(), tag.feats.as_str())
        };
        self.slots
            .iter()
            .map(|slot| slot.candidates.clone().map(columns).collect())
            .collect()
    }
}

/// A clone starts with an empty memory.
impl Clone for Tagger {
    fn clone(&self) -> Self {
        Self::with_options(&self.model, &self.options)
    }
}

impl std::fmt::Debug for Tagger {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Tagger")
            .field("model", &self.model)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
