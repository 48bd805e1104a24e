//! `analyze`, `inflect`, `explain`, `audit` and the help for shells.

use flexia::{ErrorKind, Model};

use super::{Desk, SAMPLE, conllu, edited, rows};

#[test]
fn analyze_lists_every_reading() {
    let answers = Desk::new(&[]).json_lines("analyze -l ru --json", "стали\nглокая\n");
    let readings = answers[0]["readings"].as_array().unwrap();
    let has = |lemma: &str, feats: &str| {
        readings
            .iter()
            .any(|own| own["lemma"] == lemma && own["feats"].as_str().unwrap().contains(feats))
    };
    assert!(has("стать", "Tense=Past"));
    assert!(
        ["Gen", "Dat", "Loc", "Nom", "Acc"]
            .iter()
            .all(|case| has("сталь", case))
    );
    assert!(
        (readings
            .iter()
            .map(|own| own["probability"].as_f64().unwrap())
            .sum::<f64>()
            - 1.0)
            .abs()
            < 1e-4
    );
    assert_eq!(answers[1]["readings"][0]["origin"], "guess");
    assert_eq!(
        Desk::new(&[]).run("analyze -l ru --lemmas", "людьми\n\nшла\n"),
        "человек\n\nидти\n"
    );
}

#[test]
fn the_lemmas_of_a_word_list_are_among_the_words_readings() {
    let desk = Desk::new(&[]);
    let words: String = rows(SAMPLE)
        .iter()
        .map(|row| format!("{}\n", row[1]))
        .collect();
    let (lemmas, answers) = (
        desk.run("analyze -l ru --lemmas", &words),
        desk.json_lines("analyze -l ru --json", &words),
    );
    assert_eq!(
        [lemmas.lines().count(), answers.len()],
        [words.lines().count(); 2]
    );
    for (lemma, answer) in lemmas.lines().zip(answers) {
        let readings = answer["readings"].as_array().unwrap();
        assert!(
            readings.iter().any(|reading| reading["lemma"] == lemma),
            "{lemma}: {answer}"
        );
    }
}

#[test]
fn inflect_gives_a_form_or_the_paradigm() {
    let desk = Desk::new(&[]);
    for (request, form) in [
        ("ru кошка Case=Gen|Number=Plur", "кошек"),
        ("ru человек Case=Ins|Number=Plur", "людьми"),
        ("ru Москва Case=Dat", "Москве"),
        ("ru Ростов-на-Дону Case=Ins", "Ростовом-на-Дону"),
        ("ru Комсомольск-на-Амуре Case=Gen", "Комсомольска-на-Амуре"),
        ("ru Санкт-Петербург Case=Ins", "Санкт-Петербургом"),
        ("ru КОШКА Case=Ins|Number=Plur", "КОШКАМИ"),
        ("ru кошка Case=Gen|Typo=Yes", "кошки"),
        ("bg Добър Degree=Sup|Gender=Fem|Definite=Ind", "Най-добра"),
        ("ru идти Tense=Past|Gender=Fem", "шла"),
        ("ru стать NOUN Case=Ins", "статью"),
        ("ru новый Case=Gen|Number=Plur", "новых"),
        ("ru бутявка Case=Ins|Number=Plur", "бутявками\tguess"),
        ("bg котка Definite=Def|Number=Plur", "котките"),
        ("bg добър Degree=Sup|Gender=Fem|Definite=Ind", "най-добра"),
        ("bg чета Person=3|Number=Plur|Tense=Pres", "четат"),
        ("bg бутявник Definite=Def|Number=Plur", "бутявниците\tguess"),
    ] {
        assert_eq!(
            desk.run(&format!("inflect -l {request}"), "").trim_end(),
            form
        );
    }
    let participles = desk.run("inflect -l bg чета Tense=Imp|VerbForm=Part --all", "");
    assert!(
        participles.starts_with("четял\t")
            && participles.lines().all(|line| line.contains("\tVERB\t"))
    );
    assert!(!participles.contains("Definite=Def"), "{participles}");
    let paradigm = desk.run("inflect -l ru кошка", "");
    assert!(
        paradigm.starts_with("кошка\tNOUN\t") && paradigm.contains("\nкошками\t"),
        "{paradigm}"
    );
    assert!(
        desk.refusal("inflect -l ru кошка Tense=Past")
            .contains("found no form")
    );
    assert!(
        desk.refusal("inflect -l ru кошка Case=")
            .contains("expected Feature=Value")
    );
}

#[test]
fn inflect_suggests_the_spelling_of_an_unknown_feature() {
    for (language, request, ending) in [
        ("ru", "gent", "did you mean Case=Gen?"),
        ("ru", "plur,ablt", "did you mean Number=Plur|Case=Ins?"),
        (
            "ru",
            "Number=Plur loc2 noun",
            "did you mean NOUN Number=Plur|Case=Loc?",
        ),
        ("ru", "Case=datv", "did you mean Case=Dat?"),
        ("ru", "case=gen", "did you mean Case=Gen?"),
        ("ru", "Case=Genitive", "did you mean Case=Gen?"),
        ("ru", "Case:Gen", "did you mean Case=Gen?"),
        (
            "ru",
            "Case=Gen|Nubmer=Plur",
            "did you mean Case=Gen|Number=Plur?",
        ),
        ("ru", "Gen", "did you mean Case=Gen?"),
        ("ru", "Imp", "did you mean Aspect=Imp or Mood=Imp?"),
        ("ru", "Number=7", "expected one of Plur, Sing"),
        ("ru", "quux", "Voice"),
        ("ru", "Colour=Red", "Voice"),
        ("bg", "pl def", "did you mean Number=Plur|Definite=Def?"),
    ] {
        let error = Model::bundled(language)
            .unwrap()
            .inflect("кошка", request)
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage);
        assert!(error.to_string().ends_with(ending), "{request}: {error}");
    }
    assert!(
        Desk::new(&[])
            .refusal("inflect -l ru кошка gent")
            .contains("Case=Gen")
    );
    assert!(
        Model::bundled("ru")
            .unwrap()
            .inflect("кошка", "Case=Ela")
            .unwrap()
            .is_empty()
    );
}

#[test]
fn each_grammeme_that_stands_for_one_feature_suggests_it() {
    let model = Model::bundled("ru").unwrap();
    let mapping: toml::Table = include_str!("../../dictionaries/ru.toml").parse().unwrap();
    let grammemes = mapping["grammemes"].as_table().unwrap().iter();
    let features = grammemes.map(|(grammeme, reading)| (grammeme, reading.as_str().unwrap()));
    // No entry has gen1 or loc1.
    let features: Vec<_> = features
        .filter(|(own, read)| read.contains('=') && !read.contains(' ') && !own.ends_with('1'))
        .collect();
    assert!(features.len() > 20, "{features:?}");
    for (grammeme, feature) in features {
        let message = model.inflect("кошка", grammeme).unwrap_err().to_string();
        assert!(
            message.ends_with(&format!("did you mean {feature}?")),
            "{message}"
        );
    }
}

#[test]
fn explain_marks_the_path_that_tag_takes() {
    let desk = Desk::new(&[]);
    for engine in ["context", "hmm"] {
        let table = desk.run(
            &format!("explain -l ru --engine {engine}"),
            "Нож сделан из стали.",
        );
        let chosen: Vec<_> = table
            .lines()
            .filter_map(|line| line.split_once(" * ")?.1.split(' ').next())
            .collect();
        assert_eq!(chosen, ["нож", "сделать", "из", "сталь", "."]);
        assert!(table.contains("стать"), "{table}");
    }
    let drawing = desk.run("explain -l ru --tokens --svg -", "<b>&\u{1} стали");
    assert!(
        drawing.starts_with("<svg")
            && drawing.contains("сталь")
            && !drawing.contains("<b>")
            && !drawing.contains('\u{1}')
    );
}

#[test]
fn audit_gives_each_reason_with_its_line() {
    let cat =
        |case: &str| format!("кошку/кошка/NOUN/Animacy=Anim|Case={case}|Gender=Fem|Number=Sing");
    let table = "столе/стол/NOUN/Animacy=Inan|Case=Loc|Gender=Masc|Number=Sing";
    let book = "книге/книга/NOUN/Animacy=Inan|Case=Loc|Gender=Fem|Number=Sing";
    let file = conllu(&format!(
        "Вижу {}; Иду к {book}; на {table}; на {table}; на {};",
        cat("Ins"),
        table.replace("/стол/", "/стул/")
    ));
    let desk = Desk::new(&[("file", &file)]);
    let mut findings = desk.json_lines("audit -l ru --json file", "");
    findings.sort_by_key(|finding| finding["line"].as_u64());
    let found: Vec<_> = findings
        .iter()
        .map(|own| {
            (
                own["line"].as_u64().unwrap(),
                own["reason"].as_str().unwrap(),
            )
        })
        .collect();
    assert_eq!(found, [(2, "dictionary"), (6, "context"), (15, "lemma")]);
    assert!(
        findings[1]["suggestion"]["feats"]
            .as_str()
            .unwrap()
            .contains("Case=Dat")
    );
    assert!(
        desk.run("audit -l ru file", "")
            .contains("file:6: книге: the context disagrees")
    );
}

#[test]
fn audit_can_train_on_the_file_itself() {
    let mut planted = 0;
    let file = edited(&SAMPLE.repeat(4), |line, row| {
        if planted == 0 && row[3] == "NOUN" {
            (planted, row[3]) = (line, "VERB".into());
        }
    });
    assert_eq!(
        Desk::new(&[("file", &file)]).json_lines("audit --folds 4 --json file", "")[0]["line"],
        planted
    );
}

#[test]
fn shells_get_completions_and_a_manual() {
    let desk = Desk::new(&[]);
    assert!(desk.run("completions bash", "").contains("--user-dict"));
    assert!(desk.run("man", "").contains(".TH flexia"));
    assert!(desk.run("man tag", "").contains("\\-\\-keep"));
}
