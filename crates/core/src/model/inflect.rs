//! Inflected forms, and the paradigms of lemmas that other words are modelled on.

mod analogy;
mod lexemes;

use crate::base::tag::Tag;
use crate::lexicon::Origin;

/// One form of a word or phrase, from [`Model::inflect`](super::Model::inflect).
///
/// ```
/// let forms = flexia::Model::bundled("ru")?.inflect("кошка", "Case=Dat|Number=Plur")?;
/// assert_eq!((forms[0].form(), forms[0].upos()), ("кошкам", "NOUN"));
/// assert!(forms[0].feats().contains("Case=Dat"));
/// assert_eq!(forms[0].origin(), flexia::Origin::Dictionary);
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inflection {
    form: String,
    tag: Tag,
    origin: Origin,
}

impl Inflection {
    pub(crate) fn new(form: String, tag: Tag, origin: Origin) -> Self {
        Self { form, tag, origin }
    }

    pub(crate) fn with_form(self, form: String) -> Self {
        Self { form, ..self }
    }

    /// The inflected form.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кот", "Case=Dat|Number=Plur")?;
    /// assert_eq!(forms[0].form(), "котам");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn form(&self) -> &str {
        &self.form
    }

    /// Its universal part of speech. A phrase has that of its head.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кот", "Case=Dat|Number=Plur")?;
    /// assert_eq!(forms[0].upos(), "NOUN");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn upos(&self) -> &str {
        &self.tag.upos
    }

    /// Its FEATS column.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кот", "Case=Dat|Number=Plur")?;
    /// assert!(forms[0].feats().contains("Case=Dat"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn feats(&self) -> &str {
        &self.tag.feats
    }

    /// [`Origin::Dictionary`], [`Origin::User`], or [`Origin::Guess`] for a form made by analogy.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кот", "Case=Dat|Number=Plur")?;
    /// assert_eq!(forms[0].origin(), flexia::Origin::Dictionary);
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn origin(&self) -> Origin {
        self.origin
    }
}
