use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::tag::{feature, features};

fn read(table: &Table, tag: &str) -> String {
    let tag = table.to_ud(tag).unwrap();
    format!("{} {}", tag.upos, tag.feats)
}

fn write(table: &Table, ud: &str) -> String {
    let (upos, feats) = ud.split_once(' ').unwrap();
    table.from_ud(upos, feats)
}

#[test]
fn tags_convert_both_ways() {
    for (language, tag, ud) in [
        ("ru", "Ncmsny", "NOUN Animacy=Anim|Case=Nom|Gender=Masc|Number=Sing"),
        ("ru", "Npfsln", "PROPN Animacy=Inan|Case=Loc|Gender=Fem|Number=Sing"),
        ("ru", "Ncmsgnp", "NOUN Animacy=Inan|Case=Par|Gender=Masc|Number=Sing"),
        ("ru", "Afpns-s", "ADJ Degree=Pos|Gender=Neut|Number=Sing|Variant=Short"),
        ("ru", "Afp-pif", "ADJ Case=Ins|Degree=Pos|Number=Plur"),
        ("ru", "Vmip3s-a-p", "VERB Aspect=Imp|Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin|Voice=Act"),
        ("ru", "Vmps-p-pfeg", "VERB Aspect=Perf|Case=Gen|Number=Plur|Tense=Past|VerbForm=Part|Voice=Pass"),
        ("ru", "Vmps-p-pse", "VERB Aspect=Perf|Number=Plur|Tense=Past|Variant=Short|VerbForm=Part|Voice=Pass"),
        ("ru", "Momsn", "ADJ Case=Nom|Gender=Masc|Number=Sing|NumType=Ord"),
        ("ru", "Ps-fsaa", "DET Case=Acc|Gender=Fem|Number=Sing|Poss=Yes|PronType=Prs"),
        ("ru", "Pd----r", "ADV PronType=Dem"),
        ("ru", "Yn", "NOUN Abbr=Yes"),
        ("ru", "Z", "PUNCT _"),
        ("bg", "Ncfs-y", "NOUN Definite=Def|Gender=Fem|Number=Sing"),
        ("bg", "Ncmt", "NOUN Gender=Masc|Number=Count"),
        ("bg", "A---p-n", "ADJ Definite=Ind|Number=Plur"),
        ("bg", "Vmii2p", "VERB Mood=Ind|Number=Plur|Person=2|Tense=Imp|VerbForm=Fin|Voice=Act"),
        ("bg", "Vam-2s", "AUX Mood=Imp|Number=Sing|Person=2|VerbForm=Fin"),
        ("bg", "Vmps-sfp-n", "VERB Definite=Ind|Gender=Fem|Number=Sing|VerbForm=Part|Voice=Pass"),
        ("bg", "Vmpa-p-a-n", "VERB Definite=Ind|Number=Plur|Tense=Past|VerbForm=Part|Voice=Act"),
        ("bg", "Pp3msn", "PRON Case=Nom|Gender=Masc|Number=Sing|Person=3|PronType=Prs"),
        ("bg", "Qv", "AUX _"),
    ] {
        let table = Table::load(language).unwrap();
        assert_eq!(read(&table, tag), ud);
        assert_eq!(write(&table, ud), tag);
    }
}

#[test]
fn what_one_tagset_lacks_is_left_out() {
    let (ru, bg) = (Table::load("ru").unwrap(), Table::load("bg").unwrap());
    assert_eq!(read(&bg, "Ncms-f"), read(&bg, "Ncms-s"));
    assert_eq!(read(&ru, "Sp-g"), "ADP _");
    assert_eq!(read(&ru, "Nc--------"), "NOUN _");
    assert_eq!(write(&ru, "PROPN NameType=Geo"), "Np");
    assert_eq!(write(&ru, "SYM _"), "X");
}

#[test]
fn a_wrong_tag_names_the_letter_and_the_choices() {
    let table = Table::load("ru").unwrap();
    let cause = |tag| table.to_ud(tag).unwrap_err();
    assert!(cause("Ncmя").ends_with("has 'я' as letter 4, where number is one of s p"));
    assert!(cause("Zx").ends_with("where Z has no attribute"));
    assert!(cause("Is").ends_with("where I has no attribute"));
    assert!(cause("").contains("none of the categories"));
}

#[test]
fn a_table_loads_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.toml");
    let load = || Table::load(path.to_str().unwrap());
    assert!(load().unwrap_err().to_string().contains("ru and bg"));
    let text = "\u{feff}attributes.n = { z = 'Number=Plur', a = 'Number=Plur' }\r\n\
                categories = [{ letter = 'С', ud = 'NOUN', positions = ['-', 'n'] }]";
    std::fs::write(&path, text).unwrap();
    let table = load().unwrap();
    assert_eq!(write(&table, "NOUN Number=Plur"), "С-z");
    assert_eq!(write(&table, "VERB _"), "_");
}

#[test]
fn a_mistake_in_a_table_gets_its_line() {
    for (rest, line, cause) in [
        ("positions = ['case']", 4, "has no \"case\""),
        ("position = []", 4, "unknown field"),
        ("[[categories]]\nletter = 'N'\nud = 'X'", 5, "given twice"),
        ("[[categories]]\nletter = 'V'\nud = 'Mood=Ind'", 6, "part of speech"),
        ("[attributes.a]\nx = 'Noun'", 5, "not a UD part of speech"),
        ("[attributes.a]\nx = 'Case='", 5, "Feature=Value"),
        ("[attributes.a]\nxy = ''", 5, "one visible character"),
        ("[attributes.a]\nx = { reed = 'X' }", 5, "read ="),
    ] {
        let error = file::parse(&format!("[[categories]]\nletter = 'N'\nud = 'NOUN'\n{rest}"), "t").unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn agreement_features_survive_the_round_trip(
        language in prop::sample::select(&["ru", "bg"][..]),
        picks in prop::collection::vec(any::<prop::sample::Index>(), 12),
    ) {
        let table = Table::load(language).unwrap();
        for category in &table.categories {
            let mut tag = String::from(category.code.letter);
            for (attribute, pick) in category.positions.iter().zip(&picks) {
                tag.push(attribute.codes.get(pick.index(attribute.codes.len() + 1)).map_or(UNSET, |code| code.letter));
            }
            let ud = table.to_ud(&tag).unwrap();
            let again = table.to_ud(&table.from_ud(&ud.upos, &ud.feats)).unwrap();
            // The letters can also spell an inflected adverb or auxiliary particle, which neither tagset has.
            if ud.upos == "ADV" || (ud.upos == "AUX" && feature(&ud.feats, "VerbForm").is_none()) {
                continue;
            }
            for name in ["Case", "Gender", "Number", "Person"] {
                prop_assert_eq!(feature(&again.feats, name), feature(&ud.feats, name), "{}", tag);
            }
        }
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn treebank_tags_survive_the_round_trip() {
    let data = std::path::PathBuf::from(std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA is not set"));
    for (language, treebank) in [("ru", "ru-taiga"), ("bg", "bg-btb")] {
        let table = Table::load(language).unwrap();
        let text = std::fs::read_to_string(data.join(treebank).join("dev.conllu")).unwrap();
        let rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let tags: BTreeSet<_> = rows.filter(|row| row.len() == 10).map(|row| (row[3], row[5])).collect();
        assert!(tags.len() > 200);
        for (upos, feats) in tags {
            let back = table.to_ud(&table.from_ud(upos, feats)).unwrap();
            if ["NOUN", "VERB"].contains(&upos) && feature(feats, "Abbr").is_none() {
                assert_eq!(back.upos, upos);
                let core = ["Case", "Gender", "Number", "Person", "Tense", "VerbForm"];
                for (name, value) in features(feats).filter(|pair| core.contains(&pair.0) && pair.1 != "Ptan") {
                    assert_eq!(feature(&back.feats, name), Some(value), "{upos} {feats}");
                }
            }
        }
    }
}
