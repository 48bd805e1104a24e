//! Inflection: generating the forms of a lemma.

mod analogy;
mod lexemes;
mod ranking;
mod request;

use std::cmp::Reverse;

use self::lexemes::{Slot, lexemes, with_capitals_of};
use self::ranking::{markedness, mismatch_cost, table_order};
use self::request::Inventory;
use crate::base::tag::{EMPTY, Pattern, Tag, feature};
use crate::base::{Error, Result};
use crate::dictionary::Dictionary;
use crate::lexicon::{Origin, word_key};
use crate::model::Model;

/// One form of a lemma, from [`Model::inflect`].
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

    /// Its universal part of speech.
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

    /// [`Origin::Dictionary`], or [`Origin::Guess`] for a form made by analogy.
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

impl Model {
    /// The forms of a lemma that have the given features, such as `Case=Gen|Number=Plur`, with the
    /// best match first. A UPOS may come before the features, and `""` requests the whole paradigm.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кошка", "Case=Gen|Number=Plur")?;
    /// assert_eq!(forms[0].form(), "кошек");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if the model has no dictionary with a mapping
    /// to UD, or if a feature, value or UPOS is unknown to both UD and the model. In the second
    /// case the message suggests the correct spelling.
    pub fn inflect(&self, lemma: &str, features: &str) -> Result<Vec<Inflection>> {
        let dictionary = match self.dictionary() {
            Some(dictionary) if dictionary.is_mapped() => dictionary,
            _ => {
                return Err(Error::usage(
                    "inflection needs a dictionary with a mapping to UD",
                ));
            }
        };
        let inventory = Inventory {
            model: self,
            dictionary,
        };
        let wanted = inventory.parse(features).map_err(Error::usage)?;
        let lemma = dictionary.orthography().cleaned(self.plain_lemma(lemma));
        let (lexemes, origin) = lexemes(dictionary, &lemma);
        let mut found = Vec::new();
        for slots in &lexemes {
            for (cost, slot, tag) in matching_readings(dictionary, slots, &wanted) {
                let form =
                    with_capitals_of(&lemma, &slot.form, &self.lexicon().orthography().writing);
                found.push(RankedForm {
                    cost,
                    rarity: dictionary.rarity(slot.tag),
                    inflection: Inflection { form, tag, origin },
                });
            }
            if origin == Origin::Guess && found.iter().any(|form| form.cost == 0) {
                break;
            }
        }
        let min_cost = found.iter().map(|form| form.cost).min();
        found.retain(|form| Some(form.cost) == min_cost);
        found.sort_by_cached_key(|form| {
            let tag = &form.inflection.tag;
            // A whole paradigm is sorted like a table in a grammar. If features were requested, the
            // least marked form comes first.
            let (place, markedness) = if wanted.feats.is_empty() {
                (Some((tag.upos.clone(), table_order(tag))), 0)
            } else {
                (None, markedness(&wanted, tag))
            };
            let frequency = Reverse(self.corpus_count(&form.inflection));
            (place, markedness, form.rarity, table_order(tag), frequency)
        });
        let mut forms = Vec::new();
        for RankedForm { inflection, .. } in found {
            if !forms.contains(&inflection) {
                forms.push(inflection);
            }
        }
        Ok(forms)
    }

    /// How often the form occurs in the corpus with a compatible tag.
    fn corpus_count(&self, inflection: &Inflection) -> u64 {
        let lexicon = self.lexicon();
        let key = word_key(&lexicon.orthography().writing.lowered(&inflection.form));
        let seen = lexicon.corpus.words.get(key).iter();
        seen.filter(|seen| !lexicon.tags[seen.tag].contradicts(&inflection.tag))
            .map(|seen| u64::from(seen.count))
            .sum()
    }
}

struct RankedForm {
    /// Its [`mismatch_cost`].
    cost: u32,
    rarity: u8,
    inflection: Inflection,
}

/// The readings of a lexeme's slots that do not contradict the request, each with its
/// [`mismatch_cost`].
fn matching_readings<'a>(
    dictionary: &Dictionary,
    slots: &'a [Slot],
    wanted: &Pattern,
) -> Vec<(u32, &'a Slot, Tag)> {
    let mut readings = Vec::new();
    for slot in slots {
        for (upos, feats) in dictionary.readings(slot.tag) {
            readings.push((slot, Tag::new(upos, EMPTY, feats)));
        }
    }
    let varies = |name: &str| {
        let mut values = readings.iter().map(|(_, tag)| feature(&tag.feats, name));
        let first = values.next().flatten();
        values.any(|value| value != first)
    };
    let mut matching = Vec::new();
    for (slot, tag) in &readings {
        if let Some(cost) = mismatch_cost(wanted, tag, varies) {
            matching.push((cost, *slot, tag.clone()));
        }
    }
    matching
}
