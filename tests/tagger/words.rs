//! Words as people type them.

use flexia::{Engine, Model, Options, Reading, Tagger};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// `*` is anything.
fn is_as_wanted(reading: &Reading, [lemma, upos, feature]: [&str; 3]) -> bool {
    (lemma == "*" || reading.lemma().replace('ё', "е") == lemma.replace('ё', "е"))
        && (upos == "*" || reading.upos() == upos)
        && (feature == "*" || reading.feats().split('|').any(|own| own == feature))
}

#[test]
fn each_kind_of_spelling_gets_its_lemma_and_tag() {
    let mut wrong = Vec::new();
    for line in include_str!("../data/words.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        let [language, words, number, lemma, upos, feature] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let mut tagger = Tagger::new(&Model::bundled(language).unwrap());
        let reading = tagger
            .tag(&words.split(' ').collect::<Vec<_>>())
            .get(number.parse::<usize>().unwrap() - 1)
            .unwrap();
        if !is_as_wanted(&reading, [lemma, upos, feature]) {
            wrong.push(format!("{line}: {reading:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn everyday_words_in_running_text_get_their_lemma_and_tag() {
    let mut wrong = Vec::new();
    let lines = include_str!("../data/everyday.tsv").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let [_, language, text, form, lemma, upos, feature] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let model = Model::bundled(language).unwrap();
        let tokens = model.tokenize(text).concat();
        let at = tokens
            .iter()
            .position(|token| token.form() == form)
            .expect(line);
        let mut tagger = Tagger::new(&model);
        let reading = tagger.tag(&tokens).get(at).unwrap();
        if !is_as_wanted(&reading, [lemma, upos, feature]) {
            wrong.push(format!("{line}: {reading:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_tagger_s_memory_never_changes_a_result() {
    let model = Model::bundled("ru").unwrap();
    let mut used = Tagger::new(&model);
    for sentence in super::SAMPLE.split_terminator("\n\n") {
        let words: Vec<_> = super::rows(sentence).iter().map(|row| row[1]).collect();
        used.analyze(words[0]);
        assert!(
            used.tag(&words)
                .iter()
                .eq(Tagger::new(&model).tag(&words).iter())
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_words_get_a_reading_with_a_lemma(
        words in prop::collection::vec("[а-яёА-ЯѝİßA-Ca-c0-9\u{301}\u{ad}\u{200b}’«.🙂-]{1,14}|\\PC{1,5}", 0..8),
        language in "ru|bg",
        engine in prop_oneof![Just(Engine::Context), Just(Engine::Hmm)],
    ) {
        let model = Model::bundled(&language).unwrap();
        let mut tagger = Tagger::with_options(&model, &Options::default().engine(engine).alternatives(0.01));
        let readings = tagger.tag(&words);
        prop_assert_eq!(readings.len(), words.len());
        prop_assert!(readings.iter().all(|own| !own.lemma().is_empty() && own.probability().is_some_and(|p| (0.0..=1.0).contains(&p))));
        for word in &words {
            prop_assert!(!tagger.analyze(word).is_empty());
            prop_assert!(model.inflect(word, "").is_ok());
        }
    }
}
