//! Lemmas of a made-up language: what plain text teaches, abbreviations, and respelling.

use super::{Desk, conllu, rows};

/// A lemma with its present and past forms. `lies` and `fells` are each a form of two verbs.
const VERBS: [[&str; 3]; 7] = [
    ["recline", "lies", "lay"],
    ["fib", "lies", "fibbed"],
    ["chop", "fells", "chopped"],
    ["defeat", "fells", "defeated"],
    ["sleep", "sleeps", "slept"],
    ["commute", "commutes", "commuted"],
    ["believe", "believes", "believed"],
];
const UNITS: &str = "kilometre\tkilometre\tNOUN\nmile\tmile\tNOUN\n";
const MAPPING: &str = r#"
[spelling]
obsolete = [["ſ", "s"]]
slips = [["ei", "ie"], ["m", "mm"]]
"#;
const GOLD: &str = "he/he/PRON sleeps/sleep/VERB/Tense=Pres; he/he/PRON slept/sleep/VERB/Tense=Past; \
                    he/he/PRON believes/believe/VERB/Tense=Pres; he/he/PRON believed/believe/VERB/Tense=Past; \
                    he/he/PRON ran/run/VERB/Tense=Past km/kilometre/NOUN/Abbr=Yes; \
                    he/he/PRON ran/run/VERB/Tense=Past mi./mile/NOUN/Abbr=Yes;";

fn trained(flags: &str, text: &str) -> Desk {
    let entries = VERBS.map(|[lemma, present, past]| {
        format!("{present}\t{lemma}\tVERB Tense=Pres\n{past}\t{lemma}\tVERB Tense=Past\n")
    });
    let desk = Desk::new(&[
        ("list", &(entries.concat() + UNITS)),
        ("mapping.toml", MAPPING),
        ("gold", &conllu(&GOLD.repeat(10))),
        ("text", text),
    ]);
    desk.run("dict build -o dict list --mapping mapping.toml", "");
    desk.run(&format!("train -o model --dict dict gold{flags}"), "");
    desk
}

fn lemma(desk: &Desk, words: &str) -> String {
    let tagged = desk.run("tag -m model --input-format tokens", words);
    rows(&tagged)[1][2].to_owned()
}

#[test]
fn the_lexeme_whose_other_forms_are_common_wins() {
    for (common, winner) in [("chopped", "chop"), ("defeated", "defeat")] {
        let desk = trained(" --text text", &format!("he {common} it.\n").repeat(40));
        assert_eq!(lemma(&desk, "he fells"), winner);
    }
}

#[test]
fn the_words_around_a_homograph_choose_its_lemma() {
    let text = "he lay down there.\nhe fibbed about money.\nhe lies often.\n".repeat(60);
    let desk = trained(" --text text", &text);
    assert_eq!(lemma(&desk, "he lies down there"), "recline");
    assert_eq!(lemma(&desk, "he lies about money"), "fib");
    assert!(desk.run("info model", "").contains("text (text): "));
}

#[test]
fn plain_text_must_be_plain_and_is_never_overwritten() {
    let desk = trained("", "");
    for (flags, cause) in [
        ("-o model --text text", "text: the file has no text"),
        ("-o model --text gold", "gold:1: expected plain text"),
        ("-o list --text list", "list"),
    ] {
        let output = desk
            .command(&format!("train {flags} gold"))
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            !output.status.success() && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn an_unknown_word_is_respelled_and_its_form_stays() {
    let desk = trained("", "");
    for (typed, wanted) in [
        ("ſlept", "sleep"),
        ("sleeeeps", "sleep"),
        ("beleived", "believe"),
    ] {
        let tagged = desk.run("tag -m model --input-format tokens", &format!("he {typed}"));
        assert_eq!(rows(&tagged)[1][1..3], [typed, wanted]);
    }
    // A capitalized word may be a name, and `commute` does not occur in the corpus.
    assert_ne!(lemma(&desk, "he Beleived").to_lowercase(), "believe");
    assert_ne!(lemma(&desk, "he comuted"), "commute");
}

#[test]
fn an_abbreviation_is_expanded_only_as_the_corpus_does() {
    let desk = trained("", "");
    let words = "km./_/NOUN/Abbr=Yes mi/_/NOUN/Abbr=Yes ski./_/NOUN/Abbr=Yes cm/_/NOUN/Abbr=Yes;";
    let tagged = desk.run("tag -m model --keep", &conllu(words));
    let lemmas: Vec<_> = rows(&tagged)
        .iter()
        .map(|row| row[2].trim_end_matches('.'))
        .collect();
    assert_eq!(lemmas, ["kilometre", "mile", "ski", "cm"]);
}
