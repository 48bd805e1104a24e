//! `flexia score` from the command line.

#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

use std::path::Path;

use assert_cmd::assert::Assert;
use serde_json::Value;

fn score(arguments: &str, input: &str) -> Assert {
    assert_cmd::cargo::cargo_bin_cmd!("flexia")
        .arg("score")
        .args(arguments.split(' '))
        .write_stdin(input)
        .assert()
}

fn lines(arguments: &str, input: &str) -> Vec<String> {
    String::from_utf8_lossy(&score(arguments, input).success().get_output().stdout)
        .lines()
        .map(Into::into)
        .collect()
}

fn objects(arguments: &str, input: &str) -> Vec<Value> {
    lines(&format!("{arguments} --json"), input)
        .iter()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The share of a file's sentences that score higher than the same words in random order. The last
/// word stays in place, and sentences of fewer than six words are skipped.
fn wins_over_shuffles(language: &str, conllu: &Path) -> f64 {
    let (mut random, mut input) = (fastrand::Rng::with_seed(1), String::new());
    for sentence in std::fs::read_to_string(conllu).unwrap().split("\n\n") {
        let rows = sentence
            .lines()
            .map(|line| line.split('\t').collect::<Vec<_>>());
        let words: Vec<_> = rows
            .filter(|row| row[0].parse::<u32>().is_ok())
            .map(|row| row[1])
            .collect();
        let mut shuffled = words.clone();
        random.shuffle(&mut shuffled[..words.len().saturating_sub(1)]);
        if words.len() >= 6 && shuffled != words {
            input += &format!("{}\n{}\n", words.join(" "), shuffled.join(" "));
        }
    }
    let scores = objects(&format!("-l {language} --input-format tokens"), &input);
    assert_eq!(scores.len(), input.lines().count() + 1);
    let wins =
        |pair: &&[Value]| pair[0]["log_probability"].as_f64() > pair[1]["log_probability"].as_f64();
    scores.chunks_exact(2).filter(wins).count() as f64 / (scores.len() / 2) as f64
}

#[test]
fn the_samples_outscore_their_shuffles() {
    for language in ["ru", "bg"] {
        let share = wins_over_shuffles(
            language,
            Path::new(&format!("ud-data/sample-{language}.conllu")),
        );
        assert!(share >= 0.9, "{language}: {share}");
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn treebank_sentences_outscore_their_shuffles() {
    let data = std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA is not set");
    for (language, file) in [("ru", "ru-taiga/test.conllu"), ("bg", "bg-btb/test.conllu")] {
        let share = wins_over_shuffles(language, &Path::new(&data).join(file));
        println!("{file}: {share}");
        assert!(share >= 0.95, "{file}: {share}");
    }
}

#[test]
fn the_total_sums_the_sentences_and_counts_their_ends() {
    let scores = objects("-l ru", "Кошка спит. Мы читаем новую книгу.");
    let figure = |index: usize, name: &str| scores[index][name].as_f64().unwrap();
    assert_eq!(scores[1]["text"], "Мы читаем новую книгу.");
    assert_eq!(
        [
            figure(0, "words"),
            figure(1, "words"),
            figure(2, "words"),
            figure(2, "sentences")
        ],
        [3.0, 5.0, 8.0, 2.0]
    );
    let sum = figure(0, "log_probability") + figure(1, "log_probability");
    assert!(sum < 0.0 && (figure(2, "log_probability") - sum).abs() < 1e-9);
    assert!((figure(2, "perplexity").ln() + sum / 10.0).abs() < 1e-9);
}

#[test]
fn every_input_format_gives_the_same_score() {
    let conllu = "1\tКошка\t_\t_\t_\t_\t_\t_\t_\t_\n2\tспит\t_\t_\t_\t_\t_\t_\t_\t_\n\n";
    let expected = lines("-l ru", conllu);
    assert!(
        expected[0].ends_with("\tКошка спит")
            && expected[1].starts_with("# sentences 1, words 2, "),
        "{expected:?}"
    );
    assert_eq!(lines("-l ru", "Кошка\nспит"), expected);
    assert_eq!(
        lines("-l ru --input-format tokens", "Кошка\tспит\n"),
        expected
    );
}

#[test]
fn empty_input_has_no_perplexity_and_broken_input_no_total() {
    assert_eq!(objects("-l ru", "")[0]["perplexity"], Value::Null);
    let run = score("-l ru --input-format conllu", "1\tКошка\n\n")
        .code(1)
        .stdout("");
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains(":1: "));
}
