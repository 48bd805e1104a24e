//! Annotation that the input already has.

use crate::base::goeswith::{LATER_UPOS, TYPO, with_typo};
use crate::base::tag::{EMPTY, Tag, feature, features, join_features};

/// The MISC item that marks a word's FEATS as complete, even if it is empty.
const COMPLETE: &str = "Feats=Complete";
/// The MISC item of a word that `flexia review` has pre-annotated and that nobody has confirmed.
const UNREVIEWED: &str = "Reviewed=No";
/// The MISC item which says that a person has confirmed the lemma of an unreviewed word.
const REVIEWED_LEMMA: &str = "Lemma=Reviewed";

/// The known annotation of one word, for [`Tagger::complete`](super::Tagger::complete). `_` and the
/// empty string mean that a value is unknown.
///
/// ```
/// use flexia::{Given, Model, Tagger};
///
/// let mut tagger = Tagger::new(&Model::bundled("ru")?);
/// let given = [Given::default(), Given::default().upos("NOUN").feats("Number=Plur")];
/// let readings = tagger.complete(&["новые", "стали"], &given);
/// assert_eq!(readings.get(1).unwrap().lemma(), "сталь");
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Given<'a> {
    lemma: Option<&'a str>,
    upos: Option<&'a str>,
    xpos: Option<&'a str>,
    feats: Option<&'a str>,
    complete: bool,
    /// The word was written in parts. That gives it `Typo=Yes`, which says nothing about the rest
    /// of its tag.
    is_split: bool,
}

fn stated(column: &str) -> Option<&str> {
    Some(column).filter(|&column| column != EMPTY && !column.is_empty())
}

impl<'a> Given<'a> {
    /// States the lemma.
    ///
    /// ```
    /// # use flexia::{Given, Model, Tagger};
    /// # let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let readings = tagger.complete(&["стали"], &[Given::default().lemma("сталь")]);
    /// assert_eq!(readings.get(0).unwrap().lemma(), "сталь");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn lemma(self, lemma: &'a str) -> Self {
        Self {
            lemma: stated(lemma),
            ..self
        }
    }

    /// States the part of speech.
    ///
    /// ```
    /// # use flexia::{Given, Model, Tagger};
    /// # let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let readings = tagger.complete(&["стали"], &[Given::default().upos("VERB")]);
    /// assert_eq!(readings.get(0).unwrap().lemma(), "стать");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn upos(self, upos: &'a str) -> Self {
        Self {
            upos: stated(upos),
            ..self
        }
    }

    /// States the treebank-specific tag (XPOS).
    ///
    /// ```
    /// # use flexia::{Given, Model, Tagger};
    /// # let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let readings = tagger.complete(&["стали"], &[Given::default().xpos("NN")]);
    /// assert_eq!(readings.get(0).unwrap().xpos(), Some("NN"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn xpos(self, xpos: &'a str) -> Self {
        Self {
            xpos: stated(xpos),
            ..self
        }
    }

    /// States some features, such as `Case=Gen|Number=Sing`. The tagger adds the others.
    ///
    /// ```
    /// # use flexia::{Given, Model, Tagger};
    /// # let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let readings = tagger.complete(&["стали"], &[Given::default().feats("Case=Gen")]);
    /// assert_eq!(readings.get(0).unwrap().feature("Number"), Some("Sing"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn feats(self, feats: &'a str) -> Self {
        Self {
            feats: stated(feats),
            complete: false,
            ..self
        }
    }

    /// States all the features, so that the tagger adds none. Here `_` means that the word has
    /// none.
    ///
    /// ```
    /// # use flexia::{Given, Model, Tagger};
    /// # let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let readings = tagger.complete(&["стали"], &[Given::default().all_feats("Case=Gen")]);
    /// assert_eq!(readings.get(0).unwrap().feats(), "Case=Gen");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn all_feats(self, feats: &'a str) -> Self {
        Self {
            complete: true,
            ..self.feats(feats)
        }
    }

    /// Whether a word's MISC marks its other columns as an unconfirmed guess.
    #[doc(hidden)]
    pub fn is_guess(misc: &str) -> bool {
        misc.split('|').any(|item| item == UNREVIEWED)
    }

    #[doc(hidden)]
    pub fn from_columns(
        lemma: &'a str,
        upos: &'a str,
        xpos: &'a str,
        feats: &'a str,
        misc: &str,
    ) -> Self {
        if Self::is_guess(misc) {
            let has_lemma = misc.split('|').any(|item| item == REVIEWED_LEMMA);
            return Self::default().lemma(if has_lemma { lemma } else { EMPTY });
        }
        let complete = misc.split('|').any(|item| item == COMPLETE);
        Self {
            complete,
            ..Self::default()
                .lemma(lemma)
                .upos(upos)
                .xpos(xpos)
                .feats(feats)
        }
    }

    pub(super) fn stated_lemma(&self) -> Option<&'a str> {
        self.lemma
    }

    pub(super) fn stated_xpos(&self) -> Option<&'a str> {
        self.xpos
    }

    /// Applies the annotation of a split word's first part to the whole word.
    pub(super) fn of_first_part(self) -> Self {
        Self {
            is_split: true,
            ..self
        }
    }

    /// Fills the unknown columns as UD requires for a later part of a split word.
    pub(super) fn of_later_part(self) -> Self {
        let [lemma, xpos] = [self.lemma, self.xpos].map(|column| column.or(Some(EMPTY)));
        Self {
            lemma,
            upos: self.upos.or(Some(LATER_UPOS)),
            xpos,
            complete: true,
            ..self
        }
    }

    pub(super) fn changes_tag(&self) -> bool {
        self.states_tag() || self.is_split
    }

    pub(super) fn states_tag(&self) -> bool {
        self.upos.is_some() || self.xpos.is_some() || self.feats.is_some() || self.complete
    }

    /// Counts the known values of UPOS and FEATS that a tag contradicts. UPOS counts as three
    /// features.
    pub(super) fn conflicts(&self, tag: &Tag) -> usize {
        let feats = self.feats.unwrap_or(EMPTY);
        let stated = features(feats).filter(|&pair| !self.is_split || pair != TYPO);
        let unmet = stated
            .filter(|&(name, value)| feature(&tag.feats, name) != Some(value))
            .count();
        let extra = || {
            features(&tag.feats)
                .filter(|pair| feature(feats, pair.0).is_none())
                .count()
        };
        3 * usize::from(self.upos.is_some_and(|upos| upos != tag.upos))
            + unmet
            + if self.complete { extra() } else { 0 }
    }

    pub(super) fn allows(&self, tag: &Tag) -> bool {
        self.upos.is_none_or(|upos| upos == tag.upos) && self.conflicts(tag) == 0
    }

    /// Returns `tag` with the known values in place of its own.
    pub(super) fn written_over(&self, tag: &Tag) -> Tag {
        let stated = self.feats.unwrap_or(EMPTY);
        let adds_features =
            !self.complete && features(&tag.feats).any(|(name, _)| feature(stated, name).is_none());
        let mut feats = if adds_features {
            join_features(features(&tag.feats).chain(features(stated)))
        } else {
            stated.into()
        };
        if self.is_split && !self.complete {
            feats = with_typo(&feats);
        }
        Tag {
            upos: self.upos.unwrap_or(&tag.upos).into(),
            xpos: self.xpos.unwrap_or(&tag.xpos).into(),
            feats,
        }
    }
}
