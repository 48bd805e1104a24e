//! What a caller asks of inflection.

use super::count::Count;
use super::inventory::Inventory;
use super::language::Language;
use crate::base::{Error, Result};
use crate::dictionary::grammar::bundle::{Atom, FeatureBundle, ud};

/// Settings for [`Tagger::inflect_phrase`](crate::tagger::Tagger::inflect_phrase).
///
/// ```
/// use flexia::{InflectOptions, Model, Tagger};
///
/// let mut tagger = Tagger::new(&Model::bundled("ru")?);
/// let options = InflectOptions::default().count(22);
/// assert_eq!(tagger.inflect_phrase("новое сообщение", "", &options)?, "новых сообщения");
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct InflectOptions {
    pub(super) count: Option<Count>,
    pub(super) is_name: bool,
}

impl InflectOptions {
    /// Makes the phrase agree with a number. The result does not include the number.
    ///
    /// ```
    /// let options = flexia::InflectOptions::default().count(5);
    /// ```
    pub fn count(self, count: u64) -> Self {
        self.any_count(Some(Count(count.to_string())))
    }

    /// Like [`Self::count`], for a number that may be a fraction.
    #[doc(hidden)]
    pub fn any_count(self, count: Option<Count>) -> Self {
        Self { count, ..self }
    }

    /// Says that the input is a person's name, or a part of one.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let options = flexia::InflectOptions::default().name(true);
    /// assert_eq!(tagger.inflect_phrase("Любовь", "Case=Dat", &options)?, "Любови");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn name(self, is_name: bool) -> Self {
        Self { is_name, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct FormRequest {
    pub wanted: FeatureBundle,
    /// The grammar's variant that is requested, if any.
    pub variant: Atom,
    pub options: InflectOptions,
    /// Whether a phrase may mark none of the features.
    pub is_for_base_form: bool,
}

impl FormRequest {
    /// The request for a dictionary form.
    pub fn base_form() -> Self {
        let mut request = Self::default();
        request.wanted.pairs = vec![(ud::CASE, ud::NOM), (ud::DEFINITE, ud::IND)];
        request.is_for_base_form = true;
        request
    }

    pub fn parse(features: &str, options: &InflectOptions, language: &Language) -> Result<Self> {
        let items = features.split(|letter: char| letter.is_whitespace() || letter == '|');
        let variants = &language.rules.variants;
        let variant_of = |item: &str| variants.iter().find(|own| own.request == item);
        let mut requested = items.clone().filter_map(variant_of);
        let variant = requested.next();
        if let Some((first, second)) = variant.zip(requested.next()) {
            let (first, second) = (&first.request, &second.request);
            return Err(Error::usage(format!(
                "{first} and {second} exclude each other"
            )));
        }
        let rest = Vec::from_iter(items.filter(|item| variant_of(item).is_none()));
        let inventory = Inventory {
            model: language.model,
            dictionary: language.dictionary,
        };
        let pattern = inventory.parse(&rest.join(" ")).map_err(Error::usage)?;
        let mut wanted = FeatureBundle::new(pattern.upos.as_deref(), pattern.features());
        if let Some(variant) = variant {
            let means = &variant.means;
            if !(means.bundle.pairs.iter()).all(|&(name, value)| wanted.get(name).allows(value)) {
                let request = &variant.request;
                return Err(Error::usage(format!(
                    "{request} contradicts another feature"
                )));
            }
            wanted.overlay(&means.bundle);
        }
        Ok(Self {
            wanted,
            variant: variant.map_or(Atom::NONE, |own| Atom::of(&own.request)),
            options: options.clone(),
            is_for_base_form: false,
        })
    }

    /// Whether it asks for all forms.
    pub fn is_for_paradigm(&self) -> bool {
        self.wanted.pairs.is_empty() && !self.variant.is_some() && self.options.count.is_none()
    }
}
