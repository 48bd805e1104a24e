//! Words as people type them: the case tables of `tests/data`, and random input.

use std::collections::HashSet;

use flexia::{Engine, Model, Options, Reading, Tagger};
use flexia_testing::{Outcomes, seeded};
use proptest::prelude::*;

const EVERYDAY: &str = include_str!("../data/everyday.tsv");

/// The columns of each row, and whether the row is marked as a known failure.
fn cases<const COLUMNS: usize>(table: &str) -> Vec<([&str; COLUMNS], bool)> {
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    let case = |line| {
        let marked = str::strip_suffix(line, "\tknown-failure");
        let columns: Vec<_> = marked.unwrap_or(line).split('\t').collect();
        (columns.try_into().expect(line), marked.is_some())
    };
    lines.map(case).collect()
}

/// Records whether a reading has the expected lemma, UPOS and feature. `*` matches anything.
fn record(outcomes: &mut Outcomes, row: &[&str], is_known_failure: bool, reading: &Reading) {
    let &[lemma, upos, feature] = row.last_chunk().unwrap();
    let passes = (lemma == "*" || reading.lemma().replace('ё', "е") == lemma.replace('ё', "е"))
        && (upos == "*" || reading.upos() == upos)
        && (feature == "*" || reading.feats().split('|').any(|own| own == feature));
    let case = format!("{}: {reading:?}", row.join("\t"));
    if is_known_failure {
        outcomes.expect_failure(passes, case);
    } else {
        outcomes.expect_pass(passes, case);
    }
}

#[test]
fn each_kind_of_spelling_gets_its_lemma_and_tag() {
    let mut outcomes = Outcomes::default();
    for (row, is_known_failure) in cases(include_str!("../data/words.tsv")) {
        let [language, words, position, _, _, _] = row;
        let mut tagger = Tagger::new(&Model::bundled(language).unwrap());
        let readings = tagger.tag(&words.split(' ').collect::<Vec<_>>());
        let reading = readings.get(position.parse::<usize>().unwrap() - 1);
        record(&mut outcomes, &row, is_known_failure, &reading.unwrap());
    }
    outcomes.finish("words.tsv");
}

fn check_running_text(name: &str, table: &str) {
    let mut outcomes = Outcomes::default();
    for (row, is_known_failure) in cases(table) {
        let [_, language, text, form, _, _, _] = row;
        let model = Model::bundled(language).unwrap();
        let (tokens, mut tagger) = (model.tokenize(text).concat(), Tagger::new(&model));
        let index = tokens.iter().position(|token| token.form() == form);
        let reading = tagger.tag(&tokens).get(index.expect(text)).unwrap();
        record(&mut outcomes, &row, is_known_failure, &reading);
    }
    outcomes.finish(name);
}

#[test]
fn everyday_words_in_running_text_get_their_lemma_and_tag() {
    check_running_text("everyday.tsv", EVERYDAY);
}

#[test]
fn words_that_the_supplements_teach_get_their_lemma_and_tag() {
    check_running_text("regressions.tsv", include_str!("../data/regressions.tsv"));
}

/// The unannotated words of a supplement count too, because the teacher labels them for training.
#[test]
fn generalization_cases_share_no_target_word_with_the_supplements() {
    let fold = |word: &str| word.to_lowercase().replace('ё', "е");
    for (language, supplement) in [
        ("ru", include_str!("../../models/supplements/ru.txt")),
        ("bg", include_str!("../../models/supplements/bg.txt")),
    ] {
        let sentences = supplement
            .lines()
            .filter(|line| !line.starts_with(['#', '@']));
        let tokens = sentences.flat_map(|sentence| sentence.split(' '));
        let forms_and_lemmas = tokens.flat_map(|token| token.split('/').take(2));
        let taught: HashSet<_> = forms_and_lemmas.map(fold).collect();
        let rows = cases::<7>(EVERYDAY).into_iter().map(|(row, _)| row);
        let mut targets: Vec<_> = rows
            .filter(|row| row[1] == language)
            .flat_map(|row| [row[3], row[4]])
            .collect();
        assert!(taught.len() > 500 && !targets.is_empty(), "{language}");
        targets.retain(|word| taught.contains(&fold(word)));
        assert!(
            targets.is_empty(),
            "the supplements contain {targets:?}: move those rows to regressions.tsv"
        );
    }
}

#[test]
fn a_failing_case_or_a_stale_mark_fails_its_table() {
    let row = "kind\tru\tКошки спят.\tКошки\tкошка\tNOUN\t*";
    for table in [
        row.replace("NOUN", "VERB"),
        format!("{row}\tknown-failure"),
        String::new(),
    ] {
        let run = || check_running_text("a table that must fail", &table);
        assert!(std::panic::catch_unwind(run).is_err(), "{table}");
    }
}

#[test]
fn a_warm_cache_never_changes_a_result() {
    let model = Model::bundled("ru").unwrap();
    let mut used = Tagger::new(&model);
    for sentence in super::SAMPLE.split_terminator("\n\n") {
        let words: Vec<_> = super::rows(sentence).iter().map(|row| row[1]).collect();
        used.analyze(words[0]);
        let readings = used.tag(&words);
        assert_eq!(readings.len(), words.len());
        assert!(readings.iter().eq(Tagger::new(&model).tag(&words).iter()));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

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
