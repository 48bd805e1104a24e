//! The tagger, which runs the stages in order.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::candidates::CandidateStage;
use super::constraints::ConstraintStage;
use super::homographs::HomographStage;
use super::lemmas::LemmaStage;
use super::search::SearchStage;
use super::selection::Selection;
use super::{Given, Options, Readings, analysis, split_words};
use crate::base::goeswith::whole_words;
use crate::model::Model;

/// How many words are tagged together. Larger batches overlap their cache misses, until they no
/// longer fit in the processor's cache. The size changes no result, and was tuned on GICRYA.
pub(crate) const BATCH_WORDS: usize = 256;

/// Tags sentences with a [`Model`]. Each thread needs its own, and should keep it: a tagger
/// remembers the words that it has met, in bounded memory, which makes it faster but never changes
/// a result.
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
    /// Made at the first use. Methods that take `&mut self` need no locking. The lock lets those
    /// that take `&self` borrow the stages with their warm caches.
    stages: Mutex<Option<Box<Stages>>>,
}

/// The stages of tagging, each with its caches and scratch memory.
struct Stages {
    candidates: CandidateStage,
    constraints: ConstraintStage,
    homographs: HomographStage,
    search: SearchStage,
    lemmas: LemmaStage,
    selection: Selection,
}

impl Stages {
    fn new(model: &Model, options: &Options) -> Box<Self> {
        Box::new(Self {
            candidates: CandidateStage::new(model, options),
            constraints: ConstraintStage::new(model, options),
            homographs: HomographStage::new(model),
            search: SearchStage::new(model, options),
            lemmas: LemmaStage::new(model),
            selection: Selection::new(options),
        })
    }
}

impl Tagger {
    /// A tagger with the default [`Options`].
    ///
    /// It shares the memory of the model, and does not borrow it.
    ///
    /// ```
    /// let model = flexia::Model::bundled("ru")?;
    /// std::thread::scope(|scope| {
    ///     for sentence in [["Кошки", "спят"], ["Собаки", "лают"]] {
    ///         let mut tagger = flexia::Tagger::new(&model);
    ///         scope.spawn(move || assert_eq!(tagger.tag(&sentence).len(), 2));
    ///     }
    /// });
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn new(model: &Model) -> Self {
        Self::with_options(model, &Options::default())
    }

    /// A tagger with other options.
    ///
    /// ```
    /// use flexia::{Engine, Model, Options, Tagger};
    ///
    /// let options = Options::default().engine(Engine::Hmm);
    /// let mut tagger = Tagger::with_options(&Model::bundled("ru")?, &options);
    /// assert_eq!(tagger.tag(&["Кошки", "спят"]).get(1).unwrap().lemma(), "спать");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn with_options(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            options: options.clone(),
            stages: Mutex::default(),
        }
    }

    /// Tags the words of one sentence: one reading for each.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let readings = tagger.tag(&["Кошки", "спят", "."]);
    /// let tags: Vec<_> = readings.iter().map(|reading| reading.upos()).collect();
    /// assert_eq!(tags, ["NOUN", "VERB", "PUNCT"]);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn tag<S: AsRef<str>>(&mut self, words: &[S]) -> Readings<'_> {
        self.complete(words, &[])
    }

    /// Tags many sentences, and calls `each` with the index and the readings of each in turn. The
    /// readings are those that [`Self::tag`] gives, but they take less time, because the new words
    /// of several sentences are looked up together.
    ///
    /// ```
    /// let model = flexia::Model::bundled("ru")?;
    /// let sentences = model.tokenize("Кошки спят. Собаки лают.");
    /// let mut subjects = Vec::new();
    /// flexia::Tagger::new(&model).tag_batch(&sentences, |index, readings| {
    ///     subjects.push(format!("{index} {}", readings.get(0).unwrap().lemma()));
    /// });
    /// assert_eq!(subjects, ["0 кошка", "1 собака"]);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn tag_batch<S: AsRef<str>>(
        &mut self,
        sentences: &[impl AsRef<[S]>],
        mut each: impl FnMut(usize, Readings<'_>),
    ) {
        let (mut words, mut ranges) = (Vec::<&str>::new(), Vec::new());
        for (index, sentence) in sentences.iter().enumerate() {
            let start = words.len();
            words.extend(sentence.as_ref().iter().map(S::as_ref));
            ranges.push(start..words.len());
            if words.len() >= BATCH_WORDS || index + 1 == sentences.len() {
                let readings = self.complete_each(&words, &[], &ranges);
                for (index, range) in (index + 1 - ranges.len()..).zip(ranges.drain(..)) {
                    each(index, readings.slice(range));
                }
                words.clear();
            }
        }
    }

    /// Tags a sentence that is partly annotated. What is `given` for a word stays, and informs its
    /// neighbours. Words past the end of `given` have no constraints.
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
        let sentence = 0..words.len();
        self.complete_each(words, given, &[sentence])
    }

    /// [`Self::complete`] for several sentences, which is faster than one by one and gives the same
    /// readings. The `sentences` follow each other, and cover the words.
    pub(crate) fn complete_each<S: AsRef<str>>(
        &mut self,
        words: &[S],
        given: &[Given],
        sentences: &[Range<usize>],
    ) -> Readings<'_> {
        let (_, options, stages) = self.parts();
        let (candidates, lemmas) = (&mut stages.candidates, &mut stages.lemmas);
        let input_of = |sentence: &Range<usize>| {
            let stated = given.get(sentence.start..sentence.end.min(given.len()));
            (&words[sentence.clone()], stated.unwrap_or_default())
        };
        candidates.look_up_each(words, sentences);
        for sentence in sentences {
            let (words, given) = input_of(sentence);
            candidates.select(sentence);
            stages.constraints.apply(words, given, candidates, lemmas);
            stages.homographs.apply(words, candidates);
        }
        stages.search.encode(candidates, sentences);
        stages.selection.clear();
        for sentence in sentences {
            let (words, given) = input_of(sentence);
            candidates.select(sentence);
            stages.search.decode(candidates, options.needs_marginals());
            stages
                .selection
                .take_path(words, given, &stages.search, candidates, lemmas);
        }
        Readings::new(&stages.selection, candidates.cache())
    }

    /// [`Self::complete`] for a sentence with wrongly split words (`goeswith`), which are tagged
    /// whole. Every part still gets a reading, by UD's rules. `continues` tells whether a part
    /// continues the one before it.
    #[doc(hidden)]
    pub fn complete_split<S: AsRef<str>>(
        &mut self,
        parts: &[S],
        given: &[Given],
        continues: impl Fn(usize) -> bool,
    ) -> Readings<'_> {
        let words = whole_words(parts.len(), continues);
        let (model, _, stages) = self.parts();
        let is_known = |form: &str| model.has_word(form) || stages.candidates.is_user_word(form);
        let (forms, given_of_words) = split_words::join(&words, parts, given, is_known);
        self.complete(&forms, &given_of_words);
        let (_, _, stages) = self.parts();
        stages
            .selection
            .add_later_parts(&words, given, stages.candidates.cache_mut());
        Readings::new(&stages.selection, stages.candidates.cache())
    }

    /// Every reading of a word out of context, the likeliest first. The probabilities sum to 1.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let readings = tagger.analyze("стали");
    /// assert!(readings.iter().any(|reading| reading.lemma() == "стать"));
    /// assert!(readings.iter().any(|reading| reading.lemma() == "сталь"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn analyze(&mut self, word: &str) -> Readings<'_> {
        let (model, _, stages) = self.parts();
        let weighted = analysis::weighted_readings(
            model,
            word,
            &mut stages.candidates,
            &mut stages.constraints,
            &mut stages.lemmas,
        );
        stages
            .selection
            .take_distribution(&weighted, &stages.candidates);
        Readings::new(&stages.selection, stages.candidates.cache())
    }

    /// The model that this tagger uses.
    ///
    /// ```
    /// let tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert_eq!(tagger.model().tokenize("Кошки спят.")[0].len(), 3);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn model(&self) -> &Model {
        &self.model
    }

    #[doc(hidden)]
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Limits the caches, so that `taggers` taggers together take as much memory as one or two.
    pub(super) fn share_cache_budget(&mut self, taggers: usize) {
        let (_, _, stages) = self.parts();
        stages.candidates.cache_mut().share_budget(taggers);
        stages.search.share_budget(taggers);
    }

    /// Exchanges the caches and scratch memory with those of a clone of this tagger.
    pub(super) fn swap_caches(&self, clone: &mut Self) {
        let mut own = self.stages.lock().unwrap_or_else(PoisonError::into_inner);
        let other = clone.stages.get_mut();
        std::mem::swap(&mut *own, other.unwrap_or_else(PoisonError::into_inner));
    }

    #[inline]
    fn parts(&mut self) -> (&Model, &Options, &mut Stages) {
        let (model, options) = (&self.model, &self.options);
        let stages = self
            .stages
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        let stages = stages.get_or_insert_with(|| Stages::new(model, options));
        (model, options, stages)
    }
}

/// A clone starts with an empty cache.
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
