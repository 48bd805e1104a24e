//! `flexia eval` from the command line.

#![cfg(feature = "cli")]

use std::fs;
use std::path::PathBuf;

use assert_cmd::assert::Assert;
use serde_json::{Value, json};

/// Sentences are separated by `/` and words by `,`. A word is `form lemma upos feats xpos`, where
/// trailing columns may be omitted. `form+2` is a multiword token that covers the next two words.
fn conllu(text: &str) -> String {
    let mut out = String::new();
    for sentence in text.split('/') {
        let mut id = 1;
        for word in sentence.split(',') {
            let column = |index| {
                word.split_whitespace()
                    .nth(index)
                    .unwrap_or("_")
                    .replace('~', " ")
            };
            if let Some((form, count)) = column(0).split_once('+') {
                out += &format!(
                    "{id}-{}\t{form}{}\n",
                    id + count.parse::<usize>().unwrap() - 1,
                    "\t_".repeat(8)
                );
            } else {
                out += &format!(
                    "{id}\t{}\t_\t_\t_\t_\n",
                    [0, 1, 2, 4, 3].map(column).join("\t")
                );
                id += 1;
            }
        }
        out.push('\n');
    }
    out
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new(gold: &str, predicted: &str) -> Self {
        Self(tempfile::tempdir().unwrap())
            .with("gold", gold)
            .with("predicted", predicted)
    }

    fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.0.path().join(name), conllu(text)).unwrap();
        self
    }

    fn flexia(&self, arguments: &[&str]) -> Assert {
        assert_cmd::cargo::cargo_bin_cmd!("flexia")
            .current_dir(&self.0)
            .args(arguments)
            .assert()
    }

    fn eval(&self, flags: &[&str]) -> Assert {
        self.flexia(&[&["eval", "gold", "predicted"], flags].concat())
    }

    fn json(&self, flags: &[&str]) -> Value {
        serde_json::from_str(&stdout(self.eval(&[flags, &["--json"]].concat()))).unwrap()
    }

    fn report(&self, flags: &[&str]) -> String {
        self.eval(&[flags, &["--report", "page.html"]].concat())
            .success();
        fs::read_to_string(self.0.path().join("page.html")).unwrap()
    }
}

/// The errors of each wrong word in a report.
fn listed_errors(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    let words: Vec<Value> = serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap();
    words.iter().map(|word| word["errors"].clone()).collect()
}

fn stdout(run: Assert) -> String {
    String::from_utf8(run.success().get_output().stdout.clone()).unwrap()
}

fn refusal(run: Assert) -> String {
    String::from_utf8(run.code(1).stdout("").get_output().stderr.clone()).unwrap()
}

fn counts(score: &Value) -> [u64; 3] {
    ["correct", "gold", "predicted"].map(|name| score[name].as_u64().unwrap())
}

#[test]
fn official_scores_forgive_what_the_exact_ones_do_not() {
    let scores = Folder::new(
        "Ёж ёж NOUN Case=Nom|Number=Sing n, ест есть VERB Number=Sing|Typo=Yes v / сыр _ NOUN Case=Acc n, . . PUNCT",
        "Ёж Е\u{301}ж NOUN Number=Sing|Case=Nom n, ест есть VERB Number=Sing x / сыр сыр ADJ Case=Nom n, . . PUNCT",
    )
    .json(&[]);
    let f1 = ["UPOS", "XPOS", "UFeats", "AllTags", "Lemmas"]
        .map(|name| scores[name]["f1"].as_f64().unwrap());
    assert_eq!(f1, [75.0, 75.0, 75.0, 50.0, 75.0]);
    let cng = 100.0 * (2.0 / 3.0);
    let exact = json!({"words": 4, "upos": 75.0, "feats": 25.0, "tags": 25.0, "lemma": 50.0, "lemma_folded": 75.0});
    exact
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(name, value)| assert_eq!(&scores["accuracy"][name], value, "{name}"));
    assert!((scores["accuracy"]["cng"].as_f64().unwrap() - cng).abs() < 1e-9);
    assert_eq!(
        scores["whole_sentences"],
        json!({"upos": 50.0, "tags": 0.0, "full": 0.0})
    );
    assert_eq!(counts(&scores["features"]["Case"]), [1, 2, 2]);
    assert_eq!(counts(&scores["features"]["Typo"]), [0, 1, 0]);
    assert_eq!(scores["features"]["Typo"]["precision"], Value::Null);
}

#[test]
fn differing_tokens_and_multiword_tokens_are_aligned() {
    let gold = "10~000, Del+2, De, el, mar / a-b, c";
    let scores = Folder::new(gold, "10000, Del+2, de, l, mar, a, -, b / c").json(&[]);
    assert_eq!(counts(&scores["Tokens"]), [4, 5, 7]);
    assert_eq!(counts(&scores["Sentences"]), [0, 2, 2]);
    assert_eq!(counts(&scores["Words"]), [4, 6, 8]);
    assert_eq!(scores["UPOS"]["aligned_accuracy"], 100.0);
    assert_eq!(
        counts(&Folder::new(gold, "10000, De, l, mar / a-b, c").json(&[])["Words"]),
        [5, 6, 6]
    );
}

#[test]
fn another_text_is_refused_with_both_lines() {
    let message = refusal(Folder::new("а, б / в, где", "а, б, в, гдя").eval(&[]));
    assert_eq!(
        message,
        "flexia: predicted:4: the text differs from gold:5: expected \"где\", found \"гдя\"\n"
    );
    assert!(refusal(Folder::new("a / b", "a").eval(&[])).contains("found the end of the file"));
    let folder = Folder::new("a", "a");
    fs::write(folder.0.path().join("predicted"), "").unwrap();
    assert!(refusal(folder.eval(&[])).contains("predicted"));
}

#[test]
fn morphorueval_counts_some_words_and_some_features() {
    let gold = "Пётр пётр NOUN Animacy=Anim|Case=Nom, идёт идти VERB Tense=Notpast, Как как ADV Degree=Pos \
                / рад радый ADJ Variant=Short / и и CONJ / шёл идти VERB Tense=Past";
    let predicted = "Пётр Петр PROPN Case=Nom|Gender=Masc, идёт идти VERB Tense=Pres, Как как SCONJ \
                     / рад рад ADJ Variant=Brev / и и PART / шёл идти VERB";
    let scores = Folder::new(gold, predicted).json(&["--metric", "morphorueval"]);
    assert_eq!(
        ["tag", "sentence", "full", "full_sentence"].map(|name| &scores[name]),
        [75.0, 75.0, 50.0, 50.0]
    );
    assert_eq!(scores["words"], 4);
    let bare = Folder::new("кот кот NOUN", "кот _ NOUN").json(&["--metric", "morphorueval"]);
    assert_eq!((&bare["tag"], &bare["full"]), (&json!(100.0), &Value::Null));
}

#[test]
fn a_baseline_gets_a_repeatable_interval() {
    let text = |wrong: usize| {
        (0..100)
            .map(|i| {
                if i < wrong {
                    "a a X, b b X"
                } else {
                    "a a NOUN, b b X"
                }
            })
            .collect::<Vec<_>>()
            .join("/")
    };
    let folder = Folder::new(&text(0), &text(10)).with("old", &text(40));
    let comparison = &folder.json(&["--baseline", "old"])["comparison"];
    let upos = ["low", "difference", "high"].map(|name| comparison["UPOS"][name].as_f64().unwrap());
    assert!(
        9.0 < upos[0] && (upos[1] - 15.0).abs() < 1e-9 && upos[1] < upos[2] && upos[2] < 21.0,
        "{upos:?}"
    );
    assert_eq!(
        [&comparison["Lemmas"]["low"], &comparison["Lemmas"]["high"]],
        [0.0, 0.0]
    );
    assert_eq!(
        comparison,
        &folder.json(&["--baseline", "old"])["comparison"]
    );
    assert!(
        stdout(folder.eval(&["--baseline", "old", "--metric", "morphorueval"]))
            .contains("95% interval")
    );
}

#[test]
fn the_report_keeps_text_as_text_and_spares_the_inputs() {
    let folder = Folder::new("<script> a <b> <i>=<u>", "<script> a <s> <i>=<q>");
    folder.eval(&["--report", "page.html"]).success();
    let page = fs::read_to_string(folder.0.path().join("page.html")).unwrap();
    assert_eq!(page.matches("<script>").count(), 1);
    assert!(
        ["<b>", "<i>", "<u>", "<s>", "<q>"]
            .iter()
            .all(|markup| !page.contains(markup))
    );
    assert!(refusal(folder.eval(&["--report", "./gold"])).contains("would overwrite an input"));
}

#[test]
fn a_missing_column_is_noted_and_keeps_its_official_score() {
    let folder = Folder::new("cats cat NOUN Number=Plur", "cats _ NOUN Number=Plur");
    folder.eval(&[]).success().stderr(
        "flexia: note: LEMMA is empty in the prediction, so ignore the scores for that column\n\
         flexia: note: XPOS is empty in the gold file and the prediction, so ignore the scores for that column\n",
    );
    assert!(stdout(folder.eval(&[])).contains("XPOS       |    100.00"));
    let scores = folder.json(&[]);
    assert_eq!(
        [&scores["XPOS"]["f1"], &scores["Lemmas"]["f1"]],
        [100.0, 0.0]
    );
    let complete = "cats cat NOUN Number=Plur n";
    Folder::new(complete, complete)
        .eval(&[])
        .success()
        .stderr("");
}

#[test]
fn the_report_hides_only_the_scores_of_missing_columns() {
    let complete = "cats cat NOUN Number=Plur n";
    let no_xpos = "cats cat NOUN Number=Plur";
    let lemma_rows = "Lemmas;Exact lemma;Folded lemma;UPOS, FEATS, lemma;Lemmas";
    for (files, hidden) in [
        ([complete; 3], ""),
        ([no_xpos; 3], "XPOS;XPOS"),
        ([complete, no_xpos, complete], "XPOS;AllTags;XPOS;AllTags"),
        ([complete, complete, no_xpos], "XPOS;AllTags"),
        (
            [complete, "cats _ NOUN Number=Plur n", complete],
            lemma_rows,
        ),
        (
            ["cats _ NOUN Number=Plur n", complete, complete],
            lemma_rows,
        ),
        (
            [complete, "cats cat NOUN _ n", complete],
            "UFeats;AllTags;Number;Exact FEATS;UPOS and FEATS;Case, Number, Gender;UPOS and FEATS;UPOS, FEATS, lemma;UFeats;AllTags",
        ),
        (
            [complete, "cats cat _ Number=Plur n", complete],
            "UPOS;AllTags;UPOS;UPOS and FEATS;UPOS;UPOS and FEATS;UPOS, FEATS, lemma;UPOS;AllTags",
        ),
    ] {
        let folder = Folder::new(files[0], files[1]).with("old", files[2]);
        let page = folder.report(&["--baseline", "old"]);
        let rows = page
            .lines()
            .filter_map(|line| line.split_once("</th><td>n/a"));
        let names: Vec<_> = rows
            .filter_map(|(start, _)| start.rsplit('>').next())
            .collect();
        assert_eq!(names.join(";"), hidden, "{files:?}");
        assert_eq!(listed_errors(&page), json!([]), "{files:?}");
    }
}

#[test]
fn the_morphorueval_report_lists_only_what_that_metric_counts() {
    let gold = "Пётр пётр NOUN Animacy=Anim|Case=Nom, идёт идти VERB Tense=Notpast, Как как ADV Degree=Pos \
                / рад радый ADJ Variant=Short / и и CONJ / шёл идти VERB Tense=Past / a-b a NOUN, ?! ?! PUNCT";
    let predicted = "Пётр Петр PROPN Case=Nom|Gender=Masc, идёт идти VERB Tense=Pres, Как как SCONJ \
                     / рад рад ADJ Variant=Brev / и и PART / шёл идти VERB / a, -, b, ?, !";
    let (folder, flags) = (Folder::new(gold, predicted), ["--metric", "morphorueval"]);
    assert_eq!(
        listed_errors(&folder.report(&flags)),
        json!([
            [["|Lemma", "радый", "рад"]],
            [["Tense", "Past", "_"]],
            [["|Words", "a-b", "(tokenized differently)"]],
        ])
    );
    let scores = folder.json(&flags);
    assert_eq!([&scores["words"], &scores["correct"]["full"]], [5, 2]);
}

#[test]
fn a_model_tells_known_words_from_unknown_ones() {
    let train = vec!["the the DET, cat cat NOUN Case=Nom|Number=Sing"; 30].join("/");
    let gold = "The the DET, cat cat NOUN Number=Sing|Case=Nom / the the DET, purrs purr VERB";
    let folder = Folder::new(gold, &gold.replace("VERB", "NOUN"));
    fs::write(folder.0.path().join("train"), conllu(&train)).unwrap();
    let model = flexia::Trainer::new()
        .train(&[folder.0.path().join("train")])
        .unwrap();
    model.save(folder.0.path().join("model")).unwrap();
    let scores = folder.json(&["-m", "model", "--report", "page.html"]);
    assert_eq!(
        (&scores["known"]["words"], &scores["known"]["upos"]),
        (&json!(3), &json!(100.0))
    );
    assert_eq!(
        (&scores["unknown"]["words"], &scores["unknown"]["upos"]),
        (&json!(1), &json!(0.0))
    );
    assert_eq!(scores["candidates"]["recall"], 75.0);
    assert!(
        fs::read_to_string(folder.0.path().join("page.html"))
            .unwrap()
            .contains(r#""known":false"#)
    );
    assert!(
        refusal(folder.eval(&["-m", "model", "--metric", "morphorueval"])).contains("ud metric")
    );
}

fn data(path: &str) -> String {
    PathBuf::from(std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA is not set"))
        .join(path)
        .display()
        .to_string()
}

fn eval_data(gold: &str, predicted: &str, flags: &[&str]) -> String {
    stdout(
        assert_cmd::cargo::cargo_bin_cmd!("flexia")
            .args(["eval", &data(gold), &data(predicted)])
            .args(flags)
            .assert(),
    )
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn the_official_table_is_reproduced() {
    let predicted = "ud-format/eval/cs_pud-udpipe-pdtc-ud-2.17-251125.conllu";
    let found = eval_data("ud-format/eval/cs_pud-gold.conllu", predicted, &[]);
    let expected = fs::read_to_string(data("ud-format/eval/eval.txt")).unwrap();
    assert_eq!(
        found.lines().take(10).collect::<Vec<_>>(),
        expected.lines().take(10).collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn the_counts_of_the_morphorueval_script_are_reproduced() {
    let flags = ["--metric", "morphorueval", "--json"];
    let found = eval_data(
        "morphorueval/gold-lenta.txt",
        "morphorueval/sample-prediction-lenta.txt",
        &flags,
    );
    let scores: Value = serde_json::from_str(&found).unwrap();
    assert_eq!(
        scores["correct"],
        json!({"tag": 3863, "sentence": 183, "full": 3841, "full_sentence": 171})
    );
    assert_eq!([&scores["words"], &scores["sentences"]], [4179, 358]);
}
