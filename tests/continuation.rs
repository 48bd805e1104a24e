//! Training that continues from a model.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use flexia::{Engine, ErrorKind, Model, Options, Tagger, Trainer};
use tempfile::TempDir;

const RUSSIAN: &str = include_str!("fixtures/v1/ru.conllu");
const BULGARIAN: &str = include_str!("fixtures/v1/bg.conllu");
const FORM: usize = 1;
const LEMMA: usize = 2;
const UPOS: usize = 3;
const XPOS: usize = 4;
const FEATS: usize = 5;
const MISC: usize = 9;

fn fixture(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    folder.join(name)
}

/// A corpus with the columns of each word changed.
fn edited(corpus: &str, mut edit: impl FnMut(&mut [String])) -> String {
    let lines = corpus.lines().map(|line| {
        let mut columns: Vec<_> = line.split('\t').map(String::from).collect();
        if columns.len() == 10 {
            edit(&mut columns);
        }
        columns.join("\t") + "\n"
    });
    lines.collect()
}

fn folder_with(corpus: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("batch.conllu"), corpus).unwrap();
    folder
}

/// The new model, as it is read back from its file.
fn continued(parent: &Model, corpus: &str) -> Model {
    let folder = folder_with(corpus);
    let trainer = Trainer::new().continue_from(parent);
    let model = trainer.train(&[folder.path().join("batch.conllu")]);
    Model::from_bytes(model.unwrap().to_bytes()).unwrap()
}

fn flexia(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// The lemma, UPOS, XPOS and FEATS of each word.
fn readings(model: &Model, engine: Engine, sentence: &str) -> Vec<[String; 4]> {
    let mut tagger = Tagger::with_options(model, &Options::default().engine(engine));
    let words: Vec<_> = sentence.split(' ').collect();
    let readings = tagger.tag(&words);
    let columns = readings.iter().map(|own| {
        [
            own.lemma(),
            own.upos(),
            own.xpos().unwrap_or("_"),
            own.feats(),
        ]
        .map(String::from)
    });
    columns.collect()
}

/// The share of a corpus's words whose value in a column is right.
fn accuracy(model: &Model, engine: Engine, corpus: &str, column: usize) -> f32 {
    let (mut right, mut all) = (0.0, 0.0);
    for sentence in corpus.trim().split("\n\n") {
        let rows = sentence.lines().filter(|line| !line.starts_with('#'));
        let rows: Vec<Vec<_>> = rows.map(|line| line.split('\t').collect()).collect();
        let forms: Vec<_> = rows.iter().map(|row| row[FORM]).collect();
        for (row, found) in rows.iter().zip(readings(model, engine, &forms.join(" "))) {
            right += f32::from(row[column] == found[column - LEMMA]);
            all += 1.0;
        }
    }
    right / all
}

#[test]
fn conventions_reach_words_that_the_batch_lacks() {
    let batch = edited(RUSSIAN, |word| {
        word[FEATS] = word[FEATS]
            .replace("Animacy=Inan|", "")
            .replace("Animacy=Anim|", "");
        word[UPOS] = word[UPOS].replace("ADP", "PREP");
        word[XPOS] = word[UPOS].to_lowercase();
    });
    let model = continued(&Model::bundled("ru").unwrap(), &batch);
    for engine in [Engine::Context, Engine::Hmm] {
        let found = readings(&model, engine, "Инженеры работают около большого завода .");
        assert_eq!(
            found[0],
            [
                "инженер",
                "NOUN",
                "noun",
                "Case=Nom|Gender=Masc|Number=Plur"
            ]
        );
        assert_eq!(found[1][..3], ["работать", "VERB", "verb"]);
        assert_eq!(found[2], ["около", "PREP", "prep", "_"]);
        assert_eq!(
            found[4],
            ["завод", "NOUN", "noun", "Case=Gen|Gender=Masc|Number=Sing"]
        );
    }
}

#[test]
fn conventions_for_lemmas_are_learned() {
    let rows = |[form, lemma]: [&str; 2]| {
        format!(
            "1\t{form}\t{lemma}\tNOUN\t_\tAnimacy=Anim|Case=Nom|Gender=Masc|Number=Plur\t_\t_\t_\t_\n\
             2\tспят\tспать\tVERB\t_\tAspect=Imp|Mood=Ind|Number=Plur|Person=3|Tense=Pres|VerbForm=Fin|Voice=Act\t_\t_\t_\t_\n\n"
        )
    };
    let name = |form: &str, feats: &str| {
        let lemma = form.to_lowercase();
        format!(
            "1\tВот\tвот\tPART\t_\t_\t_\t_\t_\t_\n2\t{form}\t{lemma}\tPROPN\t_\t{feats}|Number=Sing\t_\t_\t_\t_\n\n"
        )
    };
    let people = ["Иван", "Борис", "Сергей", "Андрей", "Максим", "Олег"];
    let people = people.map(|form| name(form, "Animacy=Anim|Case=Nom|Gender=Masc|NameType=Giv"));
    let places = ["Россия", "Италия", "Франция", "Европа", "Самара", "Волга"];
    let places = places.map(|form| name(form, "Animacy=Inan|Case=Nom|Gender=Fem|NameType=Geo"));
    let batch = rows(["люди", "люди"]).repeat(3) + &people.concat() + &places.concat();
    let model = continued(&Model::bundled("ru").unwrap(), &batch);
    let found = readings(&model, Engine::Context, "В Москве люди знают Татьяну .");
    let lemmas: Vec<_> = found.iter().map(|columns| &columns[0]).collect();
    assert_eq!(lemmas, ["в", "москва", "люди", "знать", "татьяна", "."]);
}

#[test]
fn a_few_corrections_change_the_tag_of_a_frequent_word() {
    let batch = edited(&RUSSIAN.repeat(2), |word| {
        if word[FORM] == "на" {
            word[UPOS] = "PART".into();
        }
    });
    let model = continued(&Model::bundled("ru").unwrap(), &batch);
    let found = readings(&model, Engine::Context, "Письмо лежит на полке в шкафу .");
    assert_eq!([&found[2][1], &found[4][1]], ["PART", "ADP"]);
}

#[test]
fn a_released_model_learns_another_corpus_and_keeps_its_own() {
    // The corpus is in another language, so it doubles every table.
    for (name, own, other) in [
        ("v1/learned.model", RUSSIAN, BULGARIAN),
        ("v1/linked.model", RUSSIAN, BULGARIAN),
        ("v1/counts.model", RUSSIAN, BULGARIAN),
        ("v1/xpos.model", BULGARIAN, RUSSIAN),
        ("v2/text.model", RUSSIAN, BULGARIAN),
    ] {
        let parent = Model::open(fixture(name)).unwrap();
        let model = continued(&parent, other);
        for engine in [Engine::Context, Engine::Hmm] {
            for (corpus, column) in [(own, UPOS), (own, LEMMA), (other, UPOS), (other, LEMMA)] {
                let accuracy = accuracy(&model, engine, corpus, column);
                assert!(accuracy > 0.8, "{name}, {engine:?}, {column}: {accuracy}");
            }
        }
        let uses_counts = |model: &Model| model.info().contains("lexical:     counts");
        assert_eq!(uses_counts(&model), uses_counts(&parent));
    }
}

#[test]
fn the_tokenizer_stays() {
    let parent = Model::open(fixture("v2/clitics.model")).unwrap();
    let text = std::fs::read_to_string(fixture("v2/clitics.txt")).unwrap();
    let model = continued(&parent, include_str!("fixtures/v2/es.conllu"));
    assert_eq!(model.tokenize(&text), parent.tokenize(&text));
}

#[test]
fn a_batch_without_xpos_leaves_the_parents() {
    let parent = Model::open(fixture("v1/xpos.model")).unwrap();
    let model = continued(&parent, &edited(BULGARIAN, |word| word[XPOS] = "_".into()));
    assert!(accuracy(&model, Engine::Context, BULGARIAN, XPOS) > 0.9);
}

#[test]
fn ten_rounds_do_not_drift_and_give_the_same_bytes_each_time() {
    let sentences: Vec<_> = RUSSIAN.split_inclusive("\n\n").collect();
    let parent = Model::open(fixture("v2/text.model")).unwrap();
    let rounds = sentences.chunks(2).take(10).map(<[_]>::concat);
    let model = rounds.fold(parent.clone(), |model, batch| continued(&model, &batch));
    for column in [LEMMA, UPOS, FEATS] {
        let [before, after] =
            [&parent, &model].map(|own| accuracy(own, Engine::Context, RUSSIAN, column));
        assert!(after > before - 0.02, "{column}: {before} {after}");
    }
    assert!(continued(&model, RUSSIAN).to_bytes() == continued(&model, RUSSIAN).to_bytes());
}

#[test]
fn guesses_teach_nothing_and_the_words_between_them_do() {
    let batch = edited(RUSSIAN, |word| {
        word[UPOS] = "INTJ".into();
        if word[FORM] == "на" {
            word[MISC] = "Feats=Complete|Reviewed=Yes".into();
        } else {
            word[LEMMA] = "догадка".into();
            word[MISC] = "Reviewed=No".into();
        }
    });
    let parent = Model::open(fixture("v1/learned.model")).unwrap();
    let folder = folder_with(&batch);
    parent.save(folder.path().join("parent.model")).unwrap();
    let arguments = "train --from parent.model --partial batch.conllu -o own.model";
    flexia(&folder, arguments).assert().success();
    let model = Model::open(folder.path().join("own.model")).unwrap();
    let found = readings(&model, Engine::Context, "Рыжая кошка спит на тёплой печи .");
    assert_eq!(found[1][..2], ["кошка", "NOUN"]);
    assert_eq!(found[3][..2], ["на", "INTJ"]);
}

#[test]
fn the_card_names_the_parents_and_carries_their_licence() {
    let folder = folder_with(BULGARIAN);
    std::fs::write(folder.path().join("card.toml"), "license = 'MIT'").unwrap();
    for arguments in [
        "train --from bg -o first.model batch.conllu",
        "train --from first.model --card card.toml -o second.model batch.conllu",
    ] {
        flexia(&folder, arguments).assert().success();
    }
    let info = Model::open(folder.path().join("second.model"))
        .unwrap()
        .info();
    for expected in [
        "license:     MIT; the parent model: CC BY-NC-SA 3.0",
        "parents:     first.model (CC BY-NC-SA 3.0",
        "Bulgarian (CC BY-NC-SA 3.0",
        "batch.conllu (target)",
        "BGOffice",
    ] {
        assert!(info.contains(expected), "{expected}\n{info}");
    }
}

#[test]
fn mistakes_are_refused_and_nothing_is_written() {
    let folder = folder_with(RUSSIAN);
    let guesses = edited(RUSSIAN, |word| word[MISC] = "Reviewed=No".into());
    std::fs::write(folder.path().join("guesses.conllu"), guesses).unwrap();
    std::fs::copy(
        fixture("v1/counts.model"),
        folder.path().join("counts.model"),
    )
    .unwrap();
    for (arguments, message) in [
        ("--from absent.model batch.conllu", "absent.model"),
        ("--from guesses.conllu batch.conllu", "guesses.conllu"),
        ("--from ru --dict ru batch.conllu", "cannot be used with"),
        (
            "--from ru guesses.conllu",
            "guesses.conllu: no word is annotated",
        ),
        (
            "--from counts.model --lexical learned batch.conllu",
            "no learned lexical model",
        ),
    ] {
        let done = flexia(&folder, &format!("train -o own.model {arguments}"))
            .assert()
            .failure();
        let errors = String::from_utf8_lossy(&done.get_output().stderr);
        assert!(errors.contains(message), "{arguments}: {errors}");
        assert!(!folder.path().join("own.model").exists());
    }
    let onto_parent = "train --from counts.model -o counts.model batch.conllu";
    flexia(&folder, onto_parent).assert().failure();
    let trainer = Trainer::new().continue_from(&Model::bundled("ru").unwrap());
    let error = trainer.max_size(1000).train(&[fixture("v1/ru.conllu")]);
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Usage);
}
