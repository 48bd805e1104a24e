//! Minimum scores on the treebanks. The current scores are in docs/accuracy.md.
//!
//! A floor on word accuracy is 0.3 to 0.4 below the score: close enough to catch a regression, and far
//! enough to give no reason to tune on a test file. Scores over fewer items get a wider margin.

use std::collections::BTreeSet;
use std::path::PathBuf;

use flexia::{Model, Origin, Tagger};
use serde_json::Value;

use super::{Desk, blanked, edited, rows};

fn data(file: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA must name the folder of treebanks"),
    )
    .join(file)
}

fn text(file: &str) -> String {
    std::fs::read_to_string(data(file)).unwrap()
}

impl Desk {
    fn train(&self, flags: &str, file: &str) {
        self.command(&format!("train -o model{flags}"))
            .arg(data(file))
            .assert()
            .success();
    }

    /// Tags a blanked file, and checks the named figures of `eval --json` against their floors.
    #[track_caller]
    fn reaches(&self, model: &str, engine: &str, file: &str, floors: &[(&str, f64)]) {
        self.write("gold", text(file));
        self.run(
            &format!("tag {model} --engine {engine} -o tagged"),
            &blanked(&text(file)),
        );
        let scores: Value =
            serde_json::from_str(&self.run(&format!("eval gold tagged --json {model}"), ""))
                .unwrap();
        for (name, floor) in floors {
            let figure = scores["accuracy"]
                .get(name)
                .unwrap_or(&scores["candidates"][name])
                .as_f64()
                .unwrap();
            assert!(
                figure >= *floor,
                "{file}, {engine}: {name} is {figure}, below {floor}"
            );
        }
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn bundled_bulgarian() {
    let desk = Desk::new(&[]);
    desk.reaches(
        "-l bg",
        "context",
        "bg-btb/test.conllu",
        &[("upos", 98.9), ("feats", 98.0), ("lemma", 98.4)],
    );
    desk.reaches(
        "-l bg",
        "hmm",
        "bg-btb/test.conllu",
        &[("upos", 98.7), ("feats", 97.5), ("lemma", 98.3)],
    );
    desk.reaches("-l bg", "context", "bg-btb/dev.conllu", &[("recall", 99.3)]);
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn bundled_russian() {
    let floors = [
        ("upos", 96.9),
        ("feats", 93.6),
        ("lemma", 97.3),
        ("lemma_folded", 97.8),
        ("cng", 95.5),
    ];
    Desk::new(&[]).reaches("-l ru", "context", "ru-taiga/test.conllu", &floors);
    let floors = [("upos", 95.8), ("feats", 90.6), ("lemma_folded", 97.5)];
    Desk::new(&[]).reaches("-l ru", "hmm", "ru-taiga/test.conllu", &floors);
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn trained_on_russian_gsd() {
    let desk = Desk::new(&[]);
    desk.train(" --dict ru", "ru-gsd/train.conllu");
    desk.reaches(
        "-m model",
        "context",
        "ru-gsd/test.conllu",
        &[("upos", 97.1), ("feats", 92.8), ("lemma", 96.5)],
    );
    desk.reaches(
        "-m model",
        "hmm",
        "ru-gsd/test.conllu",
        &[("upos", 96.7), ("feats", 89.8), ("lemma_folded", 97.7)],
    );
    desk.reaches(
        "-m model",
        "context",
        "ru-gsd/dev.conllu",
        &[("recall", 98.2)],
    );
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn trained_without_a_dictionary() {
    for (treebank, [upos, feats, lemma]) in [
        ("et-ewt", [93.0, 90.2, 90.1]),
        ("uk-parlamint", [97.0, 90.4, 97.2]),
    ] {
        let desk = Desk::new(&[]);
        desk.train("", &format!("{treebank}/train.conllu"));
        desk.reaches(
            "-m model",
            "context",
            &format!("{treebank}/test.conllu"),
            &[("upos", upos), ("feats", feats), ("lemma_folded", lemma)],
        );
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn morphorueval() {
    let desk = Desk::new(&[]);
    desk.train(" --dict ru", "morphorueval/gicrya-train.txt.gz");
    desk.write(
        "gold",
        ["lenta", "vk", "jz"]
            .map(|set| text(&format!("morphorueval/gold-{set}.txt")))
            .join("\n\n"),
    );
    desk.run(
        "tag -m model gold --output-format morphorueval -o tagged",
        "",
    );
    let scores: Value =
        serde_json::from_str(&desk.run("eval gold tagged --metric morphorueval --json", ""))
            .unwrap();
    assert!(
        scores["tag"].as_f64() >= Some(95.3) && scores["sentence"].as_f64() >= Some(70.7),
        "{scores}"
    );
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn confidence_is_calibrated_and_finds_the_errors() {
    for (language, file, min_share) in [
        ("bg", "bg-btb/test.conllu", 0.78),
        ("ru", "ru-taiga/test.conllu", 0.56),
    ] {
        let gold = text(file);
        let tagged =
            Desk::new(&[]).run(&format!("tag -l {language} --confidence"), &blanked(&gold));
        let judge = |(gold, own): (&Vec<&str>, Vec<&str>)| {
            (
                own[9]
                    .rsplit_once("Confidence=")
                    .unwrap()
                    .1
                    .parse::<f64>()
                    .unwrap(),
                gold[3] == own[3] && gold[5] == own[5],
            )
        };
        assert_eq!(rows(&tagged).len(), rows(&gold).len());
        let mut words: Vec<_> = rows(&gold).iter().zip(rows(&tagged)).map(judge).collect();
        let mut gaps = [0.0; 10];
        words.iter().for_each(|&(confidence, right)| {
            gaps[((confidence * 10.0) as usize).min(9)] += confidence - f64::from(u8::from(right))
        });
        let error = gaps.iter().map(|gap| gap.abs()).sum::<f64>() / words.len() as f64;
        words.sort_by(|a, b| a.0.total_cmp(&b.0));
        let errors = |words: &[(f64, bool)]| words.iter().filter(|word| !word.1).count() as f64;
        let share = errors(&words[..words.len() / 10]) / errors(&words);
        assert!(error <= 0.01, "{file}: the calibration error is {error}");
        assert!(
            share >= min_share,
            "{file}: the least confident tenth has {share} of the errors"
        );
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn audit_finds_planted_cases() {
    let gold = text("ru-taiga/test.conllu");
    let mut words = 0;
    let sentences = gold.split_inclusive("\n\n").take_while(|sentence| {
        words += rows(sentence).len();
        words <= 10_000
    });
    let gold: String = sentences.collect();
    let (mut random, mut nouns) = (fastrand::Rng::with_seed(1), Vec::new());
    edited(&gold, |line, row| {
        nouns.extend((row[3] == "NOUN" && row[5].contains("Case=")).then_some(line))
    });
    random.shuffle(&mut nouns);
    nouns.truncate(100);
    let planted = edited(&gold, |line, row| {
        if let Some(at) = row[5]
            .find("Case=")
            .map(|at| at + 5)
            .filter(|_| nouns.contains(&line))
        {
            let others: Vec<_> = ["Nom", "Gen", "Dat", "Acc", "Ins", "Loc"]
                .into_iter()
                .filter(|&case| case != &row[5][at..at + 3])
                .collect();
            row[5].replace_range(at..at + 3, others[random.usize(..others.len())]);
        }
    });
    let findings = Desk::new(&[]).json_lines("audit -l ru --json --limit 200", &planted);
    let found = findings
        .iter()
        .filter(|finding| nouns.contains(&finding["line"].as_u64().unwrap()))
        .count();
    println!("{found} of 100 planted cases are among the first 200 findings");
    assert!(found >= 87);
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn lemma_and_tag_give_back_the_form() {
    for (language, file, floor) in [
        ("ru", "ru-taiga/dev.conllu", 0.980),
        ("ru", "ru-gsd/dev.conllu", 0.976),
        ("bg", "bg-btb/dev.conllu", 0.982),
    ] {
        let (model, gold) = (Model::bundled(language).unwrap(), text(file));
        let fold = |form: &str| form.to_lowercase().replace('ё', "е").replace('\u{301}', "");
        let (mut words, mut found) = (0.0, 0.0);
        for row in rows(&gold)
            .iter()
            .filter(|row| ["NOUN", "ADJ", "VERB"].contains(&row[3]))
        {
            // Abbreviations, numbers and misspellings are not inflected forms of their lemmas.
            let is_word = row[1]
                .chars()
                .all(|letter| letter.is_alphabetic() || "-\u{301}".contains(letter));
            let is_listed = model
                .inflect(row[2], "")
                .unwrap()
                .first()
                .is_some_and(|form| form.origin() == Origin::Dictionary);
            if is_word && is_listed && !row[5].contains("Abbr=") && !row[5].contains("Typo=") {
                let forms = model
                    .inflect(row[2], &format!("{} {}", row[3], row[5]))
                    .unwrap();
                let is_found = forms.iter().any(|form| fold(form.form()) == fold(row[1]));
                words += 1.0;
                found += f64::from(u8::from(is_found));
            }
        }
        assert!(found / words >= floor, "{file}: {found} of {words} forms");
    }
}

/// Whether the dictionary lists `form` under `lemma` with inflectional features that do not contradict
/// `feats`. `None` if it does not list the form under this lemma at all.
fn has_fitting_form(model: &Model, lemma: &str, form: &str, feats: &str) -> Option<bool> {
    let fold = |form: &str| form.to_lowercase().replace('ё', "е");
    let agrees = |feature: &str| {
        let name = feature.split_inclusive('=').next().unwrap();
        let is_inflection = [
            "Aspect=",
            "Case=",
            "Mood=",
            "Number=",
            "Tense=",
            "VerbForm=",
        ]
        .contains(&name);
        !is_inflection
            || feats
                .split('|')
                .all(|own| own == feature || !own.starts_with(name))
    };
    let forms = model.inflect(lemma, "").unwrap();
    let same = forms
        .iter()
        .filter(|own| own.origin() == Origin::Dictionary && fold(own.form()) == fold(form));
    same.map(|own| own.feats().split('|').all(agrees)).max()
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn a_lemma_fits_its_tag_if_any_of_the_form_s_lemmas_does() {
    let desk = Desk::new(&[]);
    let mut command = desk.command("tag -l ru");
    let output = command
        .arg(data("morphorueval/gicrya-train.txt.gz"))
        .output()
        .unwrap();
    let tagged = String::from_utf8(output.stdout).unwrap();
    let readings = rows(&tagged)
        .into_iter()
        .map(|row| [row[1], row[2], row[3], row[5]]);
    let readings: BTreeSet<_> = readings
        .filter(|own| ["NOUN", "VERB"].contains(&own[2]))
        .collect();
    assert!(readings.len() > 30_000);
    let model = Model::bundled("ru").unwrap();
    let mut tagger = Tagger::new(&model);
    let misfits = readings.into_iter().filter(|&[form, lemma, upos, feats]| {
        let analyses = tagger.analyze(form);
        let mut rivals = analyses
            .iter()
            .filter(|own| own.upos() == upos && own.lemma() != lemma)
            .peekable();
        rivals.peek().is_some()
            && has_fitting_form(&model, lemma, form, feats) == Some(false)
            && rivals.any(|own| has_fitting_form(&model, own.lemma(), form, feats) == Some(true))
    });
    let misfits: Vec<_> = misfits.collect();
    // For a form and tag that the training corpus contains, its lemma wins even if it is an error.
    assert!(misfits.len() <= 3, "{misfits:#?}");
}
