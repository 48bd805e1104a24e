//! Features as numbers, so that a paradigm can be searched without comparing strings.

use serde::{Deserialize, Serialize};

use crate::base::tag::Pattern;

/// The FNV-1a hash of a UPOS, or of a feature's name or value. It is never stored in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Atom(u32);

impl Atom {
    /// The value of a feature that is absent.
    pub const NONE: Self = Self(0);

    pub const fn of(text: &str) -> Self {
        let (mut hash, mut at) = (0x811c_9dc5_u32, 0);
        while at < text.len() {
            hash = (hash ^ text.as_bytes()[at] as u32).wrapping_mul(0x0100_0193);
            at += 1;
        }
        Self(hash)
    }

    pub fn is_some(self) -> bool {
        self != Self::NONE
    }

    pub fn or(self, other: Self) -> Self {
        if self.is_some() { self } else { other }
    }

    /// Whether the values are equal, or one is absent.
    pub fn allows(self, other: Self) -> bool {
        self == other || !self.is_some() || !other.is_some()
    }
}

/// The names and values of Universal Dependencies that inflection refers to.
pub mod ud {
    use crate::dictionary::grammar::bundle::Atom;

    macro_rules! atoms {
        ($($name:ident $text:literal)*) => { $(pub const $name: Atom = Atom::of($text);)* };
    }

    atoms! {
        ADJ "ADJ" ADP "ADP" ADV "ADV" CCONJ "CCONJ" DET "DET" NOUN "NOUN" NUM "NUM" PART "PART"
        PRON "PRON" PROPN "PROPN" SCONJ "SCONJ" VERB "VERB"
        ABBR "Abbr" ASPECT "Aspect"
        ANIMACY "Animacy" ANIM "Anim" INAN "Inan"
        CASE "Case" NOM "Nom" GEN "Gen" ACC "Acc" VOC "Voc"
        DEFINITE "Definite" DEF "Def" IND "Ind"
        DEGREE "Degree" POS "Pos"
        GENDER "Gender" MASC "Masc" FEM "Fem"
        MOOD "Mood" IMP "Imp"
        NAME_TYPE "NameType" GIV "Giv" PAT "Pat" SUR "Sur"
        NUMBER "Number" SING "Sing" PLUR "Plur" COUNT "Count" PTAN "Ptan" COLL "Coll"
        NUM_TYPE "NumType" ORD "Ord"
        PERSON "Person" SECOND "2"
        TENSE "Tense"
        VARIANT "Variant" LONG "Long"
        VERB_FORM "VerbForm" FIN "Fin" PARTICIPLE "Part"
        VOICE "Voice" ACT "Act" MID "Mid"
    }
}

/// An optional UPOS and any number of features.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FeatureBundle {
    pub upos: Atom,
    pub pairs: Vec<(Atom, Atom)>,
}

impl FeatureBundle {
    pub fn new<'a>(upos: Option<&str>, pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let atoms = |(name, value)| (Atom::of(name), Atom::of(value));
        Self {
            upos: upos.map_or(Atom::NONE, Atom::of),
            pairs: pairs.map(atoms).collect(),
        }
    }

    #[inline]
    pub fn get(&self, name: Atom) -> Atom {
        let pair = self.pairs.iter().find(|pair| pair.0 == name);
        pair.map_or(Atom::NONE, |pair| pair.1)
    }

    /// Replaces a feature's value. [`Atom::NONE`] removes the feature.
    pub fn set(&mut self, name: Atom, value: Atom) {
        self.pairs.retain(|pair| pair.0 != name);
        if value.is_some() {
            self.pairs.push((name, value));
        }
    }

    pub fn overlay(&mut self, other: &Self) {
        for &(name, value) in &other.pairs {
            self.set(name, value);
        }
    }

    /// Whether every feature here has one of its values in `value_of`.
    pub fn holds_for(&self, value_of: impl Fn(Atom) -> Atom) -> bool {
        let has = |name| self.pairs.contains(&(name, value_of(name)));
        self.pairs.iter().all(|pair| has(pair.0))
    }
}

/// A UPOS and features in a mapping file. `Case=Nom,Acc` stands for either value.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct WrittenBundle {
    pub pattern: Pattern,
    pub bundle: FeatureBundle,
}

impl TryFrom<String> for WrittenBundle {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let pattern = Pattern::parse(&text)?;
        let pairs = pattern.features();
        let pairs = pairs.flat_map(|(name, values)| values.split(',').map(move |own| (name, own)));
        let bundle = FeatureBundle::new(pattern.upos.as_deref(), pairs);
        Ok(Self { pattern, bundle })
    }
}

impl From<WrittenBundle> for String {
    fn from(written: WrittenBundle) -> Self {
        written.pattern.to_string()
    }
}

/// The features in which the words of a noun phrase agree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Concord {
    pub case: Atom,
    pub number: Atom,
    pub gender: Atom,
    pub animacy: Atom,
    pub definite: Atom,
}

impl Concord {
    pub fn of(bundle: &FeatureBundle) -> Self {
        Self {
            case: bundle.get(ud::CASE),
            number: plain_number(bundle.get(ud::NUMBER)),
            gender: bundle.get(ud::GENDER),
            animacy: bundle.get(ud::ANIMACY),
            definite: bundle.get(ud::DEFINITE),
        }
    }

    pub fn pairs(self) -> [(Atom, Atom); 5] {
        [
            (ud::CASE, self.case),
            (ud::NUMBER, self.number),
            (ud::GENDER, self.gender),
            (ud::ANIMACY, self.animacy),
            (ud::DEFINITE, self.definite),
        ]
    }

    pub fn get(self, name: Atom) -> Atom {
        let pair = self.pairs().into_iter().find(|pair| pair.0 == name);
        pair.map_or(Atom::NONE, |pair| pair.1)
    }

    /// These values, and those of `other` where they are absent.
    pub fn or(self, other: Self) -> Self {
        Self {
            case: self.case.or(other.case),
            number: self.number.or(other.number),
            gender: self.gender.or(other.gender),
            animacy: self.animacy.or(other.animacy),
            definite: self.definite.or(other.definite),
        }
    }

    /// Whether case, number and animacy agree.
    #[inline]
    pub fn agrees_apart_from_gender(self, other: Self) -> bool {
        self.case.allows(other.case)
            && self.number.allows(other.number)
            && self.animacy.allows(other.animacy)
    }

    #[inline]
    pub fn agrees(self, other: Self) -> bool {
        self.agrees_apart_from_gender(other) && self.gender.allows(other.gender)
    }
}

/// The number that a plural-only or singular-only noun agrees in.
pub fn plain_number(number: Atom) -> Atom {
    match number {
        ud::PTAN => ud::PLUR,
        ud::COLL => ud::SING,
        _ => number,
    }
}
