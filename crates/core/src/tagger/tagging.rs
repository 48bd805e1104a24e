//! The tagger: the stages in their order.

use std::ops::Range;

use super::candidates::CandidateStage;
use super::constraints::ConstraintStage;
use super::homographs::HomographStage;
use super::lemmas::LemmaStage;
use super::search::SearchStage;
use super::selection::Selection;
use super::{Given, Options, Readings, analysis, split_words};
use crate::base::goeswith::whole_words;
use crate::model::Model;

/// Words to gather for [`Tagger::complete_each`]. More share more of their waits, until they push
/// each other out of the processor's cache. It changes no result, and was tuned on GICRYA.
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
    candidates: CandidateStage,
    constraints: ConstraintStage,
    homographs: HomographStage,
    search: SearchStage,
    lemmas: LemmaStage,
    selection: Selection,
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
            candidates: CandidateStage::new(model, options),
            constraints: ConstraintStage::new(model, options),
            homographs: HomographStage::new(model),
            search: SearchStage::new(model, options),
            lemmas: LemmaStage::new(model),
            selection: Selection::new(options),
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

    /// Tags a sentence that is partly annotated. What is `given` for a word stays, and informs its
    /// neighbours. Words past the end of `given` are free.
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
        let (candidates, lemmas) = (&mut self.candidates, &mut self.lemmas);
        let input_of = |sentence: &Range<usize>| {
            let stated = given.get(sentence.start..sentence.end.min(given.len()));
            (&words[sentence.clone()], stated.unwrap_or_default())
        };
        candidates.look_up_each(words, sentences);
        for sentence in sentences {
            let (words, given) = input_of(sentence);
            candidates.select(sentence);
            self.constraints.apply(words, given, candidates, lemmas);
            self.homographs.apply(words, candidates);
        }
        self.search.encode(candidates, sentences);
        self.selection.clear();
        for sentence in sentences {
            let (words, given) = input_of(sentence);
            candidates.select(sentence);
            self.search
                .decode(candidates, self.options.needs_marginals());
            self.selection
                .take_path(words, given, &self.search, candidates, lemmas);
        }
        Readings::new(&self.selection, candidates.cache())
    }

    /// [`Self::complete`] with each split word put together. There is still a reading for every
    /// part, by UD's rules. `continues` tells the parts after the first.
    #[doc(hidden)]
    pub fn complete_split<S: AsRef<str>>(
        &mut self,
        parts: &[S],
        given: &[Given],
        continues: impl Fn(usize) -> bool,
    ) -> Readings<'_> {
        let words = whole_words(parts.len(), continues);
        let is_known = |form: &str| {
            let is_listed = self
                .model
                .dictionary()
                .is_some_and(|dictionary| dictionary.has(form));
            is_listed || self.model.knows(form) || self.candidates.is_user_word(form)
        };
        let (forms, given_of_words) = split_words::join(&words, parts, given, is_known);
        self.complete(&forms, &given_of_words);
        self.selection
            .add_later_parts(&words, given, self.candidates.cache_mut());
        Readings::new(&self.selection, self.candidates.cache())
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
        let weighted =
            analysis::weighted_readings(&self.model, word, &mut self.candidates, &mut self.lemmas);
        self.selection
            .take_distribution(&weighted, self.candidates.cache());
        Readings::new(&self.selection, self.candidates.cache())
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

    /// Keeps the memory of `taggers` taggers together within what one or two would take.
    #[doc(hidden)]
    pub fn share_cache_budget(&mut self, taggers: usize) {
        self.candidates.cache_mut().share_budget(taggers);
        self.search.share_budget(taggers);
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
