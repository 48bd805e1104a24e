//! The results that a tagger returns.

use std::fmt;
use std::ops::Range;

use super::Options;
use super::cache::{Cache, WordId};
use super::selection::{Selected, Selection};
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::lemma::plain_lemma;
use crate::lexicon::Origin;
use crate::model::Model;

/// A lemma and a tag for one word.
///
/// ```
/// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
/// let reading = tagger.tag(&["Кошки", "спят"]).get(0).unwrap();
/// assert_eq!((reading.lemma(), reading.upos()), ("кошка", "NOUN"));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    lemma: &'a str,
    tag: &'a Tag,
    origin: Origin,
    probability: Option<f32>,
    word: WordId,
    /// The model's nearest tag, which differs from `tag` if the user supplied that.
    scored_tag: TagId,
    cache: &'a Cache,
}

impl PartialEq for Reading<'_> {
    fn eq(&self, other: &Self) -> bool {
        let content = |own: &Self| (own.lemma, own.tag, own.origin, own.probability);
        content(self) == content(other)
    }
}

impl<'a> Reading<'a> {
    #[inline(always)]
    fn new(selected: &Selected, cache: &'a Cache) -> Self {
        let id = selected.candidate;
        Self {
            lemma: cache.lemma(id),
            tag: cache.tag(id),
            origin: cache.candidate(id).origin,
            probability: selected.probability,
            word: selected.word,
            scored_tag: cache.candidate(id).tag,
            cache,
        }
    }

    /// The lemma as the treebank spells it; see [`Self::plain_lemma`].
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["Кошки", "спят"]).get(0).unwrap();
    /// assert_eq!(reading.lemma(), "кошка");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn lemma(&self) -> &'a str {
        self.lemma
    }

    /// The lemma that a reader would look up in a dictionary. It differs from [`Self::lemma`] where
    /// the treebank appends a marker to a lemma, spells out a number, or groups several words under
    /// one lemma.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("bg")?);
    /// let reading = tagger.tag(&["Ела", "тук", "!"]).get(1).unwrap();
    /// assert_eq!((reading.lemma(), reading.plain_lemma()), ("там", "тук"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    #[inline]
    pub fn plain_lemma(&self) -> &'a str {
        plain_lemma(
            self.model().lexicon(),
            (self.lemma, self.scored_tag),
            || self.form(),
        )
    }

    /// The word that this is a reading of.
    #[doc(hidden)]
    pub fn form(&self) -> &'a str {
        self.cache.form(self.word)
    }

    #[inline]
    #[doc(hidden)]
    pub fn model(&self) -> &'a Model {
        &self.cache.model
    }

    /// The options of the tagger that gave this reading.
    #[doc(hidden)]
    pub fn options(&self) -> &'a Options {
        &self.cache.options
    }

    /// The universal part of speech.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["Кошки", "спят"]).get(0).unwrap();
    /// assert_eq!(reading.upos(), "NOUN");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn upos(&self) -> &'a str {
        &self.tag.upos
    }

    /// The language-specific tag (XPOS), if the model's treebank has such tags.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("bg")?);
    /// assert_eq!(tagger.tag(&["Вали", "сняг"]).get(1).unwrap().xpos(), Some("Ncmsi"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn xpos(&self) -> Option<&'a str> {
        Some(self.tag.xpos.as_str()).filter(|&xpos| xpos != EMPTY)
    }

    /// The FEATS column: `Case=Gen|Number=Sing`, or `_`.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["Кошки", "спят"]).get(0).unwrap();
    /// assert_eq!(reading.feats(), "Animacy=Anim|Case=Nom|Gender=Fem|Number=Plur");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn feats(&self) -> &'a str {
        &self.tag.feats
    }

    /// The value of one feature, such as `"Case"`.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["Кошки", "спят"]).get(0).unwrap();
    /// assert_eq!(reading.feature("Number"), Some("Plur"));
    /// assert_eq!(reading.feature("Tense"), None);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn feature(&self, name: &str) -> Option<&'a str> {
        crate::base::tag::feature(&self.tag.feats, name)
    }

    /// Where the reading comes from.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["глокая", "куздра"]).get(0).unwrap();
    /// assert_eq!(reading.origin(), flexia::Origin::Guess);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The joint probability of the UPOS and FEATS. Tagging computes it only if the
    /// [`Options`](super::Options) request confidence or alternatives.
    /// [`Tagger::analyze`](super::Tagger::analyze) always computes it.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert!(tagger.tag(&["стали"]).get(0).unwrap().probability().is_none());
    /// assert!(tagger.analyze("стали").get(0).unwrap().probability().is_some());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn probability(&self) -> Option<f32> {
        self.probability
    }
}

impl fmt::Debug for Reading<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "Reading({:?} {} {})",
            self.lemma, self.tag.upos, self.tag.feats
        )
    }
}

/// A list of readings, borrowed from the tagger until its next call.
///
/// ```
/// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
/// let mut lemmas = Vec::new();
/// for sentence in [["Кошки", "спят"], ["Собаки", "лают"]] {
///     for reading in tagger.tag(&sentence) {
///         // Copy anything that is needed after the next call.
///         lemmas.push(reading.lemma().to_owned());
///     }
/// }
/// assert_eq!(lemmas, ["кошка", "спать", "собака", "лаять"]);
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Readings<'a> {
    chosen: &'a [Selected],
    selection: &'a Selection,
    cache: &'a Cache,
}

impl<'a> Readings<'a> {
    pub(super) fn new(selection: &'a Selection, cache: &'a Cache) -> Self {
        Self {
            chosen: selection.chosen(),
            selection,
            cache,
        }
    }

    /// The readings of one sentence of a batch.
    #[inline]
    #[doc(hidden)]
    pub fn slice(&self, words: Range<usize>) -> Self {
        Self {
            chosen: &self.chosen[words],
            ..*self
        }
    }

    /// The string that contains a word's lemma, and the lemma's range in it.
    #[inline(always)]
    pub(crate) fn lemma_span(&self, index: usize) -> (&'a str, Range<usize>) {
        self.cache.lemma_span(self.chosen[index].candidate)
    }

    /// The model's id for a word's tag, or `None` if the user supplied the tag.
    #[inline(always)]
    pub(crate) fn model_tag(&self, index: usize) -> Option<TagId> {
        self.cache.model_tag(self.chosen[index].candidate)
    }

    /// The number of readings.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert_eq!(tagger.tag(&["Кошки", "спят"]).len(), 2);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn len(&self) -> usize {
        self.chosen.len()
    }

    /// Whether there are no readings.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert!(tagger.tag::<&str>(&[]).is_empty());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn is_empty(&self) -> bool {
        self.chosen.is_empty()
    }

    /// The reading at `index`, counted from 0.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let readings = tagger.tag(&["Кошки", "спят"]);
    /// assert_eq!(readings.get(1).map(|reading| reading.lemma()), Some("спать"));
    /// assert_eq!(readings.get(2), None);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    #[inline]
    pub fn get(&self, index: usize) -> Option<Reading<'a>> {
        let selected = self.chosen.get(index)?;
        Some(Reading::new(selected, self.cache))
    }

    /// The readings in order.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let words = ["Кошки", "спят"];
    /// for (word, reading) in words.iter().zip(tagger.tag(&words).iter()) {
    ///     println!("{word}\t{}", reading.lemma());
    /// }
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn iter(&self) -> ReadingsIter<'a> {
        ReadingsIter {
            selected: self.chosen.iter(),
            cache: self.cache,
        }
    }

    /// The alternative readings of one word whose probability exceeds the threshold set by
    /// [`Options::alternatives`](super::Options::alternatives), with the most likely first.
    ///
    /// ```
    /// # use flexia::{Model, Options, Tagger};
    /// # let model = Model::bundled("ru")?;
    /// let mut tagger = Tagger::with_options(&model, &Options::default().alternatives(0.0));
    /// let readings = tagger.tag(&["книги"]);
    /// let runner_up = readings.alternatives(0).next().unwrap();
    /// assert_ne!(runner_up.feats(), readings.get(0).unwrap().feats());
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn alternatives(&self, index: usize) -> impl Iterator<Item = Reading<'a>> + use<'a> {
        let others = self
            .chosen
            .get(index)
            .map(|own| self.selection.alternatives(own));
        ReadingsIter {
            selected: others.unwrap_or_default().iter(),
            cache: self.cache,
        }
    }
}

impl fmt::Debug for Readings<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self).finish()
    }
}

impl<'a> IntoIterator for Readings<'a> {
    type Item = Reading<'a>;
    type IntoIter = ReadingsIter<'a>;

    fn into_iter(self) -> ReadingsIter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &Readings<'a> {
    type Item = Reading<'a>;
    type IntoIter = ReadingsIter<'a>;

    fn into_iter(self) -> ReadingsIter<'a> {
        self.iter()
    }
}

/// The iterator over [`Readings`].
///
/// ```
/// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
/// for reading in tagger.tag(&["Кошки", "собаки"]) {
///     assert_eq!(reading.upos(), "NOUN");
/// }
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone)]
pub struct ReadingsIter<'a> {
    selected: std::slice::Iter<'a, Selected>,
    cache: &'a Cache,
}

impl<'a> Iterator for ReadingsIter<'a> {
    type Item = Reading<'a>;

    #[inline]
    fn next(&mut self) -> Option<Reading<'a>> {
        Some(Reading::new(self.selected.next()?, self.cache))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.selected.size_hint()
    }
}

impl ExactSizeIterator for ReadingsIter<'_> {}

impl fmt::Debug for ReadingsIter<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.clone()).finish()
    }
}
