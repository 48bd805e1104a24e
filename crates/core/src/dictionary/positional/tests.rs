use proptest::prelude::*;

use super::table::Category;
use super::*;
use crate::base::tag::{UPOS, join_features};

fn read(table: &PositionalTable, tag: &str) -> String {
    let tag = table.to_ud(tag).unwrap();
    format!("{} {}", tag.upos, tag.feats)
}

/// The positional tag of a word given as `form UPOS FEATS`, optionally followed by the FEATS of
/// later words.
fn write(table: &PositionalTable, word: &str) -> String {
    let parts: Vec<_> = word.split(' ').collect();
    PositionalWriter::new(table)
        .tag(parts[0], parts[1], parts[2], parts[3..].iter().copied())
        .into()
}

fn is_listed(table: &PositionalTable, tag: &str) -> bool {
    // A category without positions has no list, and its only tag is its letter.
    let own = |category: &Category| {
        category.positions.is_empty() && tag == category.code.letter.to_string()
    };
    table
        .categories
        .iter()
        .any(|category| own(category) || category.listed.iter().any(|listed| listed == tag))
}

#[test]
fn tags_convert_both_ways() {
    for (language, tag, ud) in [
        (
            "ru",
            "Ncmsny",
            "NOUN Animacy=Anim|Case=Nom|Gender=Masc|Number=Sing",
        ),
        (
            "ru",
            "Npfsln",
            "PROPN Animacy=Inan|Case=Loc|Gender=Fem|Number=Sing",
        ),
        (
            "ru",
            "Afpns-s",
            "ADJ Degree=Pos|Gender=Neut|Number=Sing|Variant=Short",
        ),
        ("ru", "Afp-pif", "ADJ Case=Ins|Degree=Pos|Number=Plur"),
        (
            "ru",
            "Vmip3s-a-p",
            "VERB Aspect=Imp|Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin|Voice=Act",
        ),
        (
            "ru",
            "Vmps-p-pfeg",
            "VERB Aspect=Perf|Case=Gen|Number=Plur|Tense=Past|VerbForm=Part|Voice=Pass",
        ),
        (
            "ru",
            "Momsn",
            "ADJ Case=Nom|Gender=Masc|Number=Sing|NumType=Ord",
        ),
        ("ru", "Z", "PUNCT _"),
        ("bg", "Ncfs-y", "NOUN Definite=Def|Gender=Fem|Number=Sing"),
        ("bg", "Ncmt", "NOUN Gender=Masc|Number=Count"),
        ("bg", "A---p-n", "ADJ Definite=Ind|Number=Plur"),
        (
            "bg",
            "Vmii2p",
            "VERB Mood=Ind|Number=Plur|Person=2|Tense=Imp|VerbForm=Fin|Voice=Act",
        ),
        (
            "bg",
            "Vam-2s",
            "AUX Mood=Imp|Number=Sing|Person=2|VerbForm=Fin",
        ),
        (
            "bg",
            "Vmps-sfp-n",
            "VERB Definite=Ind|Gender=Fem|Number=Sing|VerbForm=Part|Voice=Pass",
        ),
        (
            "bg",
            "Vmpa-p-a-n",
            "VERB Definite=Ind|Number=Plur|Tense=Past|VerbForm=Part|Voice=Act",
        ),
        (
            "bg",
            "Pp3msn",
            "PRON Case=Nom|Gender=Masc|Number=Sing|Person=3|PronType=Prs",
        ),
        ("bg", "Qvs", "AUX _"),
    ] {
        let table = PositionalTable::load(language).unwrap();
        assert_eq!(read(&table, tag), ud);
        assert_eq!(write(&table, &format!("word {ud}")), tag);
    }
}

#[test]
fn tags_are_read_whether_listed_or_not() {
    for (language, tag, ud) in [
        (
            "ru",
            "Ncmsgnp",
            "NOUN Animacy=Inan|Case=Par|Gender=Masc|Number=Sing",
        ),
        (
            "ru",
            "Vmps-p-pse",
            "VERB Aspect=Perf|Number=Plur|Tense=Past|Variant=Short|VerbForm=Part|Voice=Pass",
        ),
        (
            "ru",
            "Ps-fsaa",
            "DET Case=Acc|Gender=Fem|Number=Sing|Poss=Yes|PronType=Prs",
        ),
        ("ru", "Pd----r", "ADV PronType=Dem"),
        ("ru", "Yn", "NOUN Abbr=Yes"),
        ("ru", "Sp-g", "ADP _"),
        ("ru", "Nc--------", "NOUN _"),
        ("bg", "Ncms-y", "NOUN Definite=Def|Gender=Masc|Number=Sing"),
        ("bg", "Ncms-s", "NOUN Definite=Def|Gender=Masc|Number=Sing"),
        ("bg", "Ncms-f", "NOUN Definite=Def|Gender=Masc|Number=Sing"),
        ("bg", "Qv", "AUX _"),
    ] {
        assert_eq!(read(&PositionalTable::load(language).unwrap(), tag), ud);
    }
}

#[test]
fn russian_words_get_listed_tags() {
    let table = PositionalTable::load("ru").unwrap();
    for (tag, word) in [
        ("Sp-g", "из ADP _"),
        ("Sp-d", "Ко ADP _ Case=Acc"),
        ("Sp-l", "в ADP _ _ Case=Loc Case=Acc"),
        ("Sp-a", "в ADP _ Case=Acc Case=Loc"),
        ("Sp-a", "на ADP _ NumType=Card Case=Gen"),
        ("Sp-g", "с ADP _ Case=Gen"),
        ("Sp-i", "с ADP _"),
        ("C", "но CCONJ _"),
        ("Q", "бы AUX Mood=Cnd"),
        ("X", "% SYM _"),
        ("Nc", "км NOUN Abbr=Yes"),
        (
            "Ncfsnn",
            "Ока PROPN Animacy=Inan|Case=Nom|Gender=Fem|Number=Sing",
        ),
        (
            "Ncmsgn",
            "чаю NOUN Animacy=Inan|Case=Par|Gender=Masc|Number=Sing",
        ),
        (
            "Vmis-sma-p",
            "был AUX Gender=Masc|Mood=Ind|Number=Sing|Tense=Past|VerbForm=Fin|Voice=Act",
        ),
        ("Vmn----a-p", "быть VERB VerbForm=Inf|Voice=Act"),
        (
            "Vmn----m-p",
            "строиться VERB Aspect=Imp|VerbForm=Inf|Voice=Pass",
        ),
        (
            "Vm-s-p-pse",
            "взяты VERB Aspect=Perf|Number=Plur|Tense=Past|Variant=Short|VerbForm=Part|Voice=Pass",
        ),
        (
            "P--fsa",
            "мою DET Case=Acc|Gender=Fem|Number=Sing|Poss=Yes|PronType=Prs",
        ),
        ("Mc", "12 NUM NumForm=Digit|NumType=Card"),
    ] {
        assert_eq!(write(&table, word), tag, "{word}");
    }
}

#[test]
fn bulgarian_words_get_listed_tags() {
    let table = PositionalTable::load("bg").unwrap();
    for (tag, word) in [
        ("Ncms-f", "ГРАДЪТ NOUN Definite=Def|Gender=Masc|Number=Sing"),
        (
            "Ncms-f",
            "градъ\u{301}т NOUN Definite=Def|Gender=Masc|Number=Sing",
        ),
        ("Ncms-s", "града NOUN Definite=Def|Gender=Masc|Number=Sing"),
        ("Ncms-n", "път NOUN Definite=Ind|Gender=Masc|Number=Sing"),
        ("Ncm-v", "човече NOUN Case=Voc|Gender=Masc|Number=Sing"),
        ("A--ms-f", "новият ADJ Definite=Def|Gender=Masc|Number=Sing"),
        (
            "Vapa-sma-n",
            "бил AUX Definite=Ind|Gender=Masc|Mood=Ind|Number=Sing|VerbForm=Part|Voice=Act",
        ),
        (
            "Pp3msa--y",
            "го PRON Case=Acc|Gender=Masc|Number=Sing|Person=3|PronType=Prs",
        ),
        (
            "Pp3msa--n",
            "него PRON Case=Acc|Gender=Masc|Number=Sing|Person=3|PronType=Prs",
        ),
        ("Px---a--yp", "се PRON Case=Acc|PronType=Prs|Reflex=Yes"),
        (
            "Pq-fs----a",
            "каква DET Gender=Fem|Number=Sing|PronType=Int",
        ),
        (
            "Pr-fs----s",
            "чиято DET Gender=Fem|Number=Sing|PronType=Rel",
        ),
        (
            "Pg--p----q-n",
            "всички DET Case=Nom|Number=Plur|PronType=Tot",
        ),
        ("Mc---d", "25 NUM Definite=Ind|Number=Plur|NumType=Card"),
        ("Mc-p-ly", "трите NUM Definite=Def|Number=Plur|NumType=Card"),
        ("Mcmp-mn", "двама NUM Definite=Ind|Number=Plur|NumType=Card"),
        ("Css", "че SCONJ _"),
        ("Qqs", "ли PART _"),
    ] {
        assert_eq!(write(&table, word), tag, "{word}");
    }
}

#[test]
fn the_lists_are_as_long_as_those_of_the_specifications() {
    for (language, length) in [("ru", 580), ("bg", 339)] {
        let table = PositionalTable::load(language).unwrap();
        let written = table
            .categories
            .iter()
            .filter(|category| !category.code.write.is_empty());
        assert_eq!(
            written
                .map(|category| category.listed.len().max(1))
                .sum::<usize>(),
            length
        );
    }
}

#[test]
fn a_wrong_tag_names_the_letter_and_the_choices() {
    let table = PositionalTable::load("ru").unwrap();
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
    let load = || PositionalTable::load(path.to_str().unwrap());
    assert!(load().unwrap_err().to_string().contains("ru and bg"));
    let text = "\u{feff}attributes.n = { z = 'Number=Plur', a = 'Number=Plur' }\r\n\
                categories = [{ letter = 'С', ud = 'NOUN', positions = ['-', 'n'] }]";
    std::fs::write(&path, text).unwrap();
    let table = load().unwrap();
    assert_eq!(write(&table, "ежи NOUN Number=Plur"), "С-z");
    assert_eq!(write(&table, "спят VERB _"), "_");
}

#[test]
fn a_mistake_in_a_table_gets_its_line() {
    for (rest, line, cause) in [
        ("positions = ['case']", 4, "has no \"case\""),
        ("position = []", 4, "unknown field"),
        ("[[categories]]\nletter = 'N'\nud = 'X'", 5, "given twice"),
        (
            "[[categories]]\nletter = 'V'\nud = 'Mood=Ind'",
            6,
            "part of speech",
        ),
        ("[attributes.a]\nx = 'Noun'", 5, "not a UD part of speech"),
        ("[attributes.a]\nx = 'Case='", 5, "Feature=Value"),
        ("[attributes.a]\nxy = ''", 5, "one visible character"),
        ("listed = 'N[ab'", 4, "] after ["),
        ("listed = 'V'", 4, "not of the category N"),
        ("listed = 'N Nx'", 4, "N has no attribute"),
        (
            &format!("listed = 'N{}'", "[ab]".repeat(40)),
            4,
            "more than",
        ),
        (
            "[attributes.a]\nx = { write = [{ forms = 'a*b' }] }",
            5,
            "first or last",
        ),
        (
            "[attributes.a]\nx = { write = [{ next = 'NOUN' }] }",
            5,
            "one Feature=Value",
        ),
        (
            "[attributes.a]\nx = { write = [{ form = 'a' }] }",
            5,
            "forms =",
        ),
        (
            "[[categories]]\nletter = 'V'\nud = { read = 'X', write = [{ forms = 'a' }] }",
            6,
            "not a category",
        ),
        ("[attributes.a]\nx = { reed = 'X' }", 5, "read ="),
    ] {
        let error = file::parse(
            &format!("[[categories]]\nletter = 'N'\nud = 'NOUN'\n{rest}"),
            "t",
        )
        .unwrap_err();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(flexia_testing::seeded(300))]

    #[test]
    fn any_tag_is_written_as_a_listed_one(
        language in prop::sample::select(&["ru", "bg"][..]),
        upos in prop::sample::select(&UPOS[..]),
        picks in prop::collection::vec(any::<prop::sample::Index>(), 0..6),
    ) {
        let table = PositionalTable::load(language).unwrap();
        let attributes = table.categories.iter().flat_map(|category| &category.positions);
        let codes: Vec<_> = attributes.flat_map(|attribute| &attribute.codes).collect();
        let feats = join_features(picks.iter().flat_map(|pick| pick.get(&codes).read.features()));
        let tag = write(&table, &format!("word {upos} {feats}"));
        prop_assert!(is_listed(&table, &tag), "{}", tag);
    }
}

#[test]
#[cfg(all(feature = "ru", feature = "bg"))]
#[ignore = "needs FLEXIA_DATA"]
fn tagged_dev_files_get_listed_tags_that_agree_with_their_features() {
    use crate::base::tag::feature;

    let data =
        std::path::PathBuf::from(std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA is not set"));
    for (language, treebank) in [("ru", "ru-taiga"), ("bg", "bg-btb")] {
        let table = PositionalTable::load(language).unwrap();
        let mut writer = PositionalWriter::new(&table);
        let gold = std::fs::read_to_string(data.join(treebank).join("dev.conllu")).unwrap();
        let tagged = crate::tagger::Tagger::new(&crate::model::Model::bundled(language).unwrap())
            .tag_conllu(&gold)
            .unwrap();
        let (mut stated, mut kept) = (0, 0);
        for sentence in tagged.split("\n\n") {
            let rows = sentence
                .lines()
                .map(|line| line.split('\t').collect::<Vec<_>>());
            let rows: Vec<_> = rows.filter(|row| row[0].parse::<u32>().is_ok()).collect();
            for (index, row) in rows.iter().enumerate() {
                let tag = writer.tag(
                    row[1],
                    row[3],
                    row[5],
                    rows[index + 1..].iter().map(|later| later[5]),
                );
                assert!(is_listed(&table, tag), "{tag} for {row:?}");
                let back = table.to_ud(tag).unwrap();
                for name in ["Case", "Gender", "Number", "Person"] {
                    stated += usize::from(feature(row[5], name).is_some());
                    kept += usize::from(
                        feature(row[5], name)
                            .is_some_and(|own| feature(&back.feats, name) == Some(own)),
                    );
                }
            }
        }
        println!(
            "{language}: {kept} of {stated} values of case, gender, number and person are kept"
        );
        assert!(stated > 10_000 && kept * 100 > stated * 95);
    }
}
