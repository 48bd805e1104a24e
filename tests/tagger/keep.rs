//! `flexia tag --keep`.

use super::{Desk, SAMPLE, conllu, edited, rows};

/// Lemma, UPOS and FEATS of each word by both engines.
fn kept(words: &str) -> [Vec<String>; 2] {
    ["context", "hmm"].map(|engine| {
        let tagged = Desk::new(&[]).run(
            &format!("tag -l ru --keep --engine {engine}"),
            &conllu(words),
        );
        rows(&tagged)
            .iter()
            .map(|row| format!("{} {} {}", row[2], row[3], row[5]))
            .collect()
    })
}

#[test]
fn a_lemma_a_upos_or_a_feature_decides_the_rest() {
    for stated in ["стали/сталь", "стали/_/NOUN", "стали/_/_/Case=Gen"] {
        for words in kept(&format!("Они {stated} ждать")) {
            assert!(
                words[1].starts_with("сталь NOUN Animacy=Inan|Case="),
                "{words:?}"
            );
        }
    }
}

#[test]
fn what_is_stated_informs_the_neighbours() {
    for case in ["Case=Gen", "Case=Dat", "Case=Loc"] {
        for words in kept(&format!("красной площади/_/_/{case}")) {
            assert!(words[0].contains(case), "{words:?}");
        }
    }
}

#[test]
fn what_the_model_never_saw_stays_too() {
    for words in kept("кошка/Мурка/INTJ/Mood=Odd спит/_/_/Style=Coll") {
        assert_eq!(words[0], "Мурка INTJ Mood=Odd");
        assert!(
            words[1].starts_with("спать VERB Aspect=Imp|") && words[1].contains("|Style=Coll|"),
            "{words:?}"
        );
    }
}

#[test]
fn complete_features_get_no_more() {
    for words in
        kept("кошка/_/NOUN/_/Feats=Complete спит/_/VERB/Person=3/Feats=Complete дома/_/NOUN")
    {
        assert_eq!(words[..2], ["кошка NOUN _", "спать VERB Person=3"]);
        assert!(words[2].contains("Case="));
    }
    let whole = edited(SAMPLE, |_, row| row[9] = "Feats=Complete".into());
    assert_eq!(Desk::new(&[]).run("tag -l ru --keep", &whole), whole);
}
