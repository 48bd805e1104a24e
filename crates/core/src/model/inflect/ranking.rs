//! Ranks the forms of a paradigm by how well they match a request.

use crate::base::tag::{Pattern, Tag, feature, features};

/// Features that belong to the whole lexeme, or that treebanks assign by usage. They never
/// distinguish two forms of a paradigm on their own, so a mismatch in them costs nothing.
const LEXICAL_FEATURES: [&str; 9] = [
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

// The costs of mismatches. Only the forms with the lowest total cost are returned.
/// The part of speech differs from the requested one.
const UPOS_MISMATCH_COST: u32 = 4;
/// The value differs for a feature that is mostly fixed for a lexeme, such as aspect or the gender
/// of a noun.
const INHERENT_MISMATCH_COST: u32 = 2;
/// The form lacks a requested feature that varies within its paradigm.
const MISSING_VALUE_COST: u32 = 1;

/// The cost of the differences between a reading and a request, or `None` if the reading
/// contradicts the request or has none of its features. `varies` says whether a feature varies
/// within the paradigm.
pub(super) fn mismatch_cost(
    wanted: &Pattern,
    tag: &Tag,
    varies: impl Fn(&str) -> bool,
) -> Option<u32> {
    let mut cost = match &wanted.upos {
        Some(upos) if *upos != tag.upos => UPOS_MISMATCH_COST,
        _ => 0,
    };
    let mut any_matches = wanted.feats.is_empty();
    for (name, value) in wanted.features() {
        match feature(&tag.feats, name) {
            Some(own) if own == value => any_matches = true,
            _ if LEXICAL_FEATURES.contains(&name) => {}
            Some(_) if ["Animacy", "Aspect", "Voice"].contains(&name) => {
                cost += INHERENT_MISMATCH_COST
            }
            Some(_) if name == "Gender" && !varies(name) => cost += INHERENT_MISMATCH_COST,
            Some(_) => return None,
            // Some treebanks give short forms a case.
            None if name == "Case" && feature(&tag.feats, "Variant").is_some() => {}
            None if ["Case", "Person", "VerbForm"].contains(&name) => return None,
            None if !varies(name) => {}
            None if name == "Variant" => return None,
            None => cost += MISSING_VALUE_COST,
        }
    }
    any_matches.then_some(cost)
}

/// Counts the marked feature values of a reading that were not requested. This ranks an unmarked
/// form before, for example, a comparative or a participle.
pub(super) fn markedness(wanted: &Pattern, tag: &Tag) -> usize {
    const UNMARKED: [&str; 7] = ["Pos", "Ind", "Fin", "Act", "Nom", "Sing", "Masc"];
    const COUNTED: [&str; 7] = [
        "Case", "Definite", "Degree", "Mood", "Number", "Variant", "VerbForm",
    ];
    let unrequested =
        features(&tag.feats).filter(|pair| wanted.features().all(|own| own.0 != pair.0));
    unrequested
        .filter(|(name, value)| COUNTED.contains(name) && !UNMARKED.contains(value))
        .count()
}

/// A sort key that orders forms as the paradigm tables of a grammar do.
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
