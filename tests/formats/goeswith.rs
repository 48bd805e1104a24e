//! Split words, which UD marks with `goeswith`.

use crate::{blank, column, flexia, json_lines, tabbed, tag};

const BARE: &str = "1 Вижу _ _ _ _ 0 root _ _\n2 какую _ _ _ _ 4 det _ _\n3 нибудь _ _ _ _ 2 goeswith _ _\n\
                    4 биб _ _ _ _ 1 obj _ _\n5 лио _ _ _ _ 4 goeswith _ _\n6 теку _ _ _ _ 4 goeswith _ _\n\n";

fn analyses(conllu: &str) -> Vec<String> {
    let [lemmas, upos, feats] = [2, 3, 5].map(|index| column(conllu, index));
    (0..lemmas.len())
        .map(|at| format!("{} {} {}", lemmas[at], upos[at], feats[at]))
        .collect()
}

#[test]
fn the_first_part_gets_the_whole_words_analysis() {
    let whole = analyses(&tag("-l ru", blank("Вижу какую-нибудь библиотеку")));
    let [first, second] = [1, 2].map(|at| format!("{}|Typo=Yes", whole[at]));
    for flags in ["-l ru", "-l ru --keep", "-l ru --alternatives 0.01"] {
        assert_eq!(
            analyses(&tag(flags, tabbed(BARE))),
            [&whole[0], &first, "_ X _", &second, "_ X _", "_ X _"]
        );
    }
    assert_eq!(
        tag("-l ru --output-format lemmas", tabbed(BARE)),
        "видеть какой-нибудь библиотека\n"
    );
}

#[test]
fn keeping_changes_no_finished_word_and_nothing_stated() {
    let tagged = tag("-l ru", tabbed(BARE));
    assert_eq!(tag("-l ru --keep", &tagged), tagged);
    let typo = BARE.replace("биб _ _ _ _", "биб _ _ _ Typo=Yes");
    assert_eq!(tag("-l ru --keep", tabbed(&typo)), tagged);
    let stated = BARE.replace("нибудь _ _", "нибудь нибудь PART");
    assert_eq!(
        analyses(&tag("-l ru --keep", tabbed(&stated)))[2],
        "нибудь PART _"
    );
}

#[test]
fn a_relation_over_other_words_is_ignored() {
    let rows = "1 кот _ _ _ _ 3 goeswith _ _\n2 и _ _ _ _ 0 root _ _\n3 пёс _ _ _ _ 1 goeswith _ _";
    assert_eq!(
        analyses(&tag("-l ru", tabbed(rows))),
        analyses(&tag("-l ru", blank("кот и пёс")))
    );
}

#[test]
fn audit_judges_the_whole_word_and_the_rules() {
    let (folder, right) = (tempfile::tempdir().unwrap(), tag("-l ru", tabbed(BARE)));
    let audit = |corpus: &str| {
        let findings = json_lines(&flexia(&folder, "audit -l ru --json", corpus));
        findings
            .iter()
            .map(|one| format!("{} {} {}", one["line"], one["form"], one["reason"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(audit(&right), [""; 0]);
    assert_eq!(
        audit(&right.replace("нибудь\t_\tX", "нибудь\tнибудь\tX")),
        [r#"3 "нибудь" "goeswith""#]
    );
    assert_eq!(
        audit(&right.replacen("|Typo=Yes", "", 1)),
        [r#"2 "какую" "goeswith""#]
    );
    assert_eq!(
        audit(&right.replace("NOUN", "VERB")),
        [r#"4 "биб" "dictionary""#]
    );
}

#[test]
fn training_learns_the_whole_word_and_not_its_parts() {
    let folder = tempfile::tempdir().unwrap();
    let split =
        "1 any anyone PRON _ Number=Sing|Typo=Yes 0 root _ _\n2 one _ X _ _ 1 goeswith _ _\n\n";
    let apart = "1 any any DET _ _ 2 det _ _\n2 one one NUM _ _ 0 root _ _\n\n";
    flexia(
        &folder,
        "train -o model",
        &tabbed(&(split.repeat(30) + &apart.repeat(5))),
    );
    let tagged = flexia(
        &folder,
        "tag -m model --input-format tokens",
        "any one\nanyone\n",
    );
    assert_eq!(
        analyses(&tagged),
        ["any DET _", "one NUM _", "anyone PRON Number=Sing"]
    );
}
