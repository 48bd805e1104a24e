//! Properties that are checked on every word of the dev files.

use std::collections::BTreeSet;
use std::path::Path;

use super::tagger;

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn the_paradigm_of_a_dictionary_word_contains_it() {
    let data =
        std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA must name the folder of treebanks");
    for (language, treebank) in [
        ("ru", "ru-taiga"),
        ("ru", "ru-gsd"),
        ("ru", "ru-poetry"),
        ("bg", "bg-btb"),
    ] {
        let gold =
            std::fs::read_to_string(Path::new(&data).join(treebank).join("dev.conllu")).unwrap();
        let mut tagger = tagger(language);
        let model = tagger.model().clone();
        let dictionary = model.dictionary().unwrap();
        let orthography = dictionary.orthography();
        let fold = |form: &str| orthography.without_marks(&orthography.normalized(form));
        let (mut checked, mut missing) = (BTreeSet::new(), Vec::new());
        for sentence in gold.split("\n\n") {
            let rows = sentence.lines().filter_map(|line| line.split_once('\t'));
            let rows = rows.filter(|(id, _)| id.parse::<u32>().is_ok());
            let words = Vec::from_iter(rows.filter_map(|(_, rest)| rest.split('\t').next()));
            for (word, reading) in words.iter().zip(tagger.tag(&words)) {
                if dictionary.has(word) && checked.insert(format!("{word} {reading:?}")) {
                    let paradigm = reading.paradigm().unwrap();
                    if !paradigm.iter().any(|own| fold(own.form()) == fold(word)) {
                        missing.push(format!("{word} {reading:?}"));
                    }
                }
            }
        }
        assert!(checked.len() > 1000, "{treebank}");
        assert_eq!(missing, [""; 0], "{treebank}");
    }
}
