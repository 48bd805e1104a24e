//! A reading gives its own paradigm, and inflects itself.

use flexia::{Inflection, Model, Options, Origin, Reading, Tagger};

use super::tagger;

fn forms(reading: Reading) -> Vec<String> {
    let paradigm = reading.paradigm().unwrap();
    Vec::from_iter(paradigm.iter().map(Inflection::form).map(String::from))
}

#[test]
fn homographs_have_their_own_paradigms() {
    let mut tagger = tagger("ru");
    for (lemma, own, other) in [("сталь", "сталью", "станет"), ("стать", "станет", "сталью")]
    {
        let mut readings = tagger.analyze("стали").iter();
        let is_it = |reading: &Reading| reading.lemma() == lemma && reading.upos() != "AUX";
        let forms = forms(
            readings
                .find(|own| is_it(own) && (lemma == "сталь") == (own.upos() == "NOUN"))
                .unwrap(),
        );
        assert!(
            forms.contains(&own.into()) && !forms.contains(&other.into()),
            "{forms:?}"
        );
    }
}

#[test]
fn a_paradigm_has_the_word_whatever_the_treebank_calls_its_lemma() {
    let mut tagger = tagger("bg");
    let words = ["Тя", "знае", "този", "том"];
    for (word, reading) in words.iter().zip(tagger.tag(&words)) {
        let forms = forms(reading);
        assert!(
            forms.len() > 2 && forms.contains(&word.to_lowercase()),
            "{forms:?}"
        );
        assert!(!forms.contains(&"аз".into()));
    }
}

#[test]
fn a_reading_keeps_its_other_features() {
    let mut tagger = tagger("ru");
    for (words, dative) in [
        (["нет", "одной", "книги"], "книге"),
        (["лежат", "новые", "книги"], "книгам"),
    ] {
        let reading = tagger.tag(&words).get(2).unwrap();
        assert_eq!(reading.inflect("Case=Dat").unwrap()[0].form(), dative);
        assert_eq!(reading.inflect("Tense=Past").unwrap(), []);
        assert!(reading.inflect("Case=Dativ").is_err());
    }
}

#[test]
fn unknown_words_and_marks_have_paradigms() {
    let mut tagger = tagger("ru");
    let readings = tagger.tag(&["Вижу", "глокую", "куздру", "."]);
    let guessed = readings.get(2).unwrap().inflect("Case=Ins").unwrap();
    assert_eq!(
        (guessed[0].form(), guessed[0].origin()),
        ("куздрой", Origin::Guess)
    );
    assert_eq!(forms(readings.get(3).unwrap()), ["."]);
}

#[test]
fn a_word_of_the_user_dictionary_has_its_paradigm() {
    let (model, file) = (
        Model::bundled("ru").unwrap(),
        tempfile::NamedTempFile::new().unwrap(),
    );
    std::fs::write(&file, "lemma\tlike\nбутявёнок\tкотёнок\n").unwrap();
    let options = Options::default().user_dict(&file, &model).unwrap();
    let mut tagger = Tagger::with_options(&model, &options);
    let reading = tagger.tag(&["бутявятами"]).get(0).unwrap();
    let paradigm = reading.paradigm().unwrap();
    assert_eq!(
        (paradigm[0].form(), paradigm[0].origin()),
        ("бутявёнок", Origin::User)
    );
}
