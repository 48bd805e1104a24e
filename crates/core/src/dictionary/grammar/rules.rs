//! The contents of a mapping's `[grammar]` table. Words in it are in lower case.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::bundle::WrittenBundle;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct GrammarRules {
    /// Features that a grammeme stands for, although the mapping leaves them out of some readings.
    pub features: BTreeMap<String, WrittenBundle>,
    pub variants: Vec<FormVariant>,
    pub substitutes: Vec<Substitute>,
    /// Forms that the dictionary lacks, as a lemma, a form and its tag.
    pub forms: Vec<(String, String, WrittenBundle)>,
    /// Forms that are chosen before others with the same tag.
    pub preferred: BTreeSet<String>,
    pub spelling: Vec<EndingSpelling>,
    /// The features of each ending in a row of a declension.
    pub columns: Vec<WrittenBundle>,
    pub declensions: Vec<Declension>,
    /// Endings that the lemma of a declension seldom has, because they are those of other forms.
    pub rare_lemma_endings: Vec<String>,
    pub phrases: PhraseRules,
    pub counting: CountingRules,
}

/// A form that has the same UD features as another, and is requested by a feature of its own.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct FormVariant {
    /// The item of a request, such as `Case=Loc2`.
    pub request: String,
    #[serde(default)]
    pub means: WrittenBundle,
    /// The grammeme that marks the form in the dictionary.
    pub grammeme: String,
    /// Whether it is chosen when no variant is requested.
    #[serde(default)]
    pub default: bool,
}

/// What a word that fits `when` takes instead of a requested feature that it has no form for.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Substitute {
    pub request: WrittenBundle,
    #[serde(default)]
    pub when: WrittenBundle,
    pub instead: WrittenBundle,
}

/// Corrects the endings of a guessed paradigm whose lemma ends in one of `lemmas`.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct EndingSpelling {
    pub lemmas: Vec<String>,
    pub endings: BTreeMap<String, String>,
}

/// A paradigm that words follow whether or not the dictionary has them.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Declension {
    pub tag: WrittenBundle,
    /// What the stem may end in, separated by spaces. If it is empty, any stem fits.
    #[serde(default)]
    pub after: String,
    /// The negative logarithm of how likely a word that fits is to decline in this way.
    #[serde(default)]
    pub cost: f32,
    /// The features of each row, and its endings for the columns, separated by spaces. `-` is the
    /// empty ending, and `a/b` produces the first ending and recognizes both.
    pub rows: Vec<(WrittenBundle, String)>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct PhraseRules {
    /// Whether only the first word of a noun phrase marks definiteness.
    pub article_on_first_word: bool,
    /// Nouns that do not inflect as the first part of a compound.
    pub invariable: BTreeSet<String>,
    /// Words of a person's name that do not inflect. An item of two words covers the first of them,
    /// which may be `*`.
    pub particles: BTreeSet<String>,
    /// Nouns after which a place name agrees in case.
    pub places: BTreeSet<String>,
    /// Nouns that stand before a person's name, and are not taken for a surname.
    pub titles: BTreeSet<String>,
    /// Nouns after which a name more often refers to another person.
    pub relations: BTreeSet<String>,
    /// The stems of participles that take an object, and so never modify the next noun.
    pub governing: Vec<String>,
    /// The forms of months in a date.
    pub months: BTreeSet<String>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct CountingRules {
    /// The first rule that fits applies.
    pub rules: Vec<CountingRule>,
    /// The number that each numeral's lemma counts as in the rules.
    pub numerals: BTreeMap<String, String>,
    /// Nouns such as "thousand", after which a numeral continues.
    pub scales: BTreeSet<String>,
    /// Forms that are chosen after a number before others with the same tag.
    pub preferred: BTreeSet<String>,
    /// A counted noun with one of these endings declines as an adjective, and takes its features.
    pub adjectival: Vec<String>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct CountingRule {
    /// Numbers in digits. `*1` is any number that ends in 1, and `.` is any fraction. If the list
    /// is empty, the rule is for all numbers.
    pub numbers: Vec<String>,
    /// The features that the whole phrase must have.
    pub when: WrittenBundle,
    /// If there are any, the noun must be one of these lemmas. `*` stands for any beginning.
    pub lemmas: Vec<String>,
    pub noun: WrittenBundle,
    /// By default, modifiers have the features of the noun.
    pub modifier: Option<WrittenBundle>,
}
