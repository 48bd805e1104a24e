//! How well the forms of a paradigm serve a request, and in which order they are given.

use crate::base::tag::{Pattern, Tag, feature, features};

/// Features that belong to a lexeme or that treebanks judge by use, so that no form of a paradigm
/// differs by them alone.
const LEXICAL: [&str; 9] = [
    "Abbr",
    "Foreign",
    "InflClass",
    "NameType",
    "NumForm",
    "NumType",
    "Polarity",
    "PronType",
    "Typo",
];

// The costs of a mismatch. Only the cheapest forms are given, so they say which mismatch is the
// lesser evil.
/// Another part of speech than was asked for.
const OTHER_UPOS: u32 = 4;
/// Another value of a feature that the lexeme mostly fixes, such as aspect or a noun's gender.
const OTHER_INHERENT_VALUE: u32 = 2;
/// No value for a feature by which other forms differ.
const NO_VALUE: u32 = 1;

/// How badly a reading serves a request, or `None` if it contradicts it. `varies` tells the
/// features by which the paradigm's forms differ.
pub(super) fn mismatch_cost(
    wanted: &Pattern,
    tag: &Tag,
    varies: impl Fn(&str) -> bool,
) -> Option<u32> {
    let mut cost = match &wanted.upos {
        Some(upos) if *upos != tag.upos => OTHER_UPOS,
        _ => 0,
    };
    let mut met = wanted.feats.is_empty();
    for (name, value) in wanted.features() {
        match feature(&tag.feats, name) {
            Some(own) if own == value => met = true,
            _ if LEXICAL.contains(&name) => {}
            Some(_) if ["Animacy", "Aspect", "Voice"].contains(&name) => {
                cost += OTHER_INHERENT_VALUE
            }
            Some(_) if name == "Gender" && !varies(name) => cost += OTHER_INHERENT_VALUE,
            Some(_) => return None,
            // Some treebanks give short forms a case.
            None if name == "Case" && feature(&tag.feats, "Variant").is_some() => {}
            None if ["Case", "Person", "VerbForm"].contains(&name) => return None,
            None if !varies(name) => {}
            None if name == "Variant" => return None,
            None => cost += NO_VALUE,
        }
    }
    met.then_some(cost)
}

/// The marked values of a reading that were not asked for. An unmarked form comes before a
/// comparative, a participle or the like.
pub(super) fn markedness(wanted: &Pattern, tag: &Tag) -> usize {
    const UNMARKED: [&str; 7] = ["Pos", "Ind", "Fin", "Act", "Nom", "Sing", "Masc"];
    const COUNTED: [&str; 7] = [
        "Case", "Definite", "Degree", "Mood", "Number", "Variant", "VerbForm",
    ];
    let unasked = features(&tag.feats).filter(|pair| wanted.features().all(|own| own.0 != pair.0));
    unasked
        .filter(|(name, value)| COUNTED.contains(name) && !UNMARKED.contains(value))
        .count()
}

/// The order of a grammar's tables.
pub(super) fn table_order(tag: &Tag) -> Vec<usize> {
    let orders: [(&str, &[&str]); 11] = [
        ("VerbForm", &["Inf", "Fin", "Conv", "Part"]),
        ("Mood", &["Ind", "Imp"]),
        ("Degree", &["Pos", "Cmp", "Sup"]),
        ("Tense", &["Pres", "Fut", "Past"]),
        ("Voice", &["Act", "Mid", "Pass"]),
        ("Variant", &[]),
        ("Number", &["Sing", "Plur"]),
        ("Person", &["1", "2", "3"]),
        ("Gender", &["Masc", "Fem", "Neut"]),
        ("Case", &["Nom", "Gen", "Dat", "Acc", "Ins", "Loc"]),
        ("Definite", &["Ind", "Def"]),
    ];
    let rank = |&(name, values): &(&str, &[&str])| {
        let Some(value) = feature(&tag.feats, name) else {
            return 0;
        };
        let place = values.iter().position(|&own| own == value);
        1 + place.unwrap_or(values.len())
    };
    orders.iter().map(rank).collect()
}
