//! Every public item of the library.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use flexia::{
    Engine, Error, ErrorKind, Evaluation, Given, Inflection, Metric, Model, Options, Origin,
    Reading, Readings, Result, Tagger, Token, Trainer, evaluate,
};

use super::{Folder, fixture};

const LOCATIVE: &str = "Animacy=Inan|Case=Loc|Gender=Fem|Number=Sing";
const GENITIVE_PLURAL: &str = "Animacy=Inan|Case=Gen|Gender=Fem|Number=Plur";

fn model() -> Model {
    Model::open(fixture("learned.model")).unwrap()
}

/// Fails to compile where a type has lost a trait. Every public type is also `Clone`, `Debug`, `Send` and `Sync`.
macro_rules! implements {
    ($type:ty $(: $($bounds:tt)+)?) => {
        const _: () = {
            const fn check<T: Clone + Debug + Send + Sync + Unpin $(+ $($bounds)+)?>() {}
            check::<$type>();
        };
    };
}

implements!(Engine: Copy + Default + Eq + Hash + FromStr<Err = Error>);
implements!(Error: std::error::Error + Display + 'static);
implements!(ErrorKind: Copy + Eq);
implements!(Evaluation: Display + 'static);
implements!(Given<'_>: Copy + Default + Eq);
implements!(Inflection: Eq + 'static);
implements!(Metric: Copy + Default + Eq + Hash);
implements!(Model: 'static);
implements!(Options: Default + 'static);
implements!(Origin: Copy + Eq + Hash);
implements!(Reading<'_>: Copy + PartialEq);
implements!(Readings<'_>: Copy);
implements!(Tagger: 'static);
implements!(Token<'_>: Eq + AsRef<str>);
implements!(Trainer: Default + 'static);

#[test]
fn a_model_opens_saves_and_describes_itself() -> Result<()> {
    let folder = Folder::new();
    let model: Model = Model::open(Path::new(&fixture("xpos.model")))?;
    model.save(folder.path("saved.model"))?;
    model.save(folder.path("saved.model").to_str().unwrap())?;
    let bytes: Vec<u8> = model.to_bytes();
    assert_eq!(std::fs::read(folder.path("saved.model")).unwrap(), bytes);
    let info: String = Model::from_bytes(bytes)?.info();
    assert!(info.contains("Fixture with XPOS"));
    let plain: &'static str = Model::bundled("bg")?.plain_lemma("смея-(се)");
    assert_eq!(plain, "смея");
    assert_eq!(
        Tagger::new(&Model::bundled("ru")?)
            .tag(&["Кошки", "спят"])
            .get(1)
            .unwrap()
            .lemma(),
        "спать"
    );
    Ok(())
}

#[test]
fn text_is_cut_into_tokens_that_can_be_tagged() {
    let model = model();
    let sentences: Vec<Vec<Token<'_>>> = model.tokenize("Кошка спит. Мы купили газету.");
    let (form, range): (&str, Range<usize>) = (sentences[0][1].form(), sentences[0][1].range());
    assert_eq!((sentences.len(), form, range), (2, "спит", 11..19));
    assert_eq!(Tagger::new(&model).tag(&sentences[1]).len(), 4);
}

/// Readings outlive the value that they came from, and their strings outlive the reading.
fn columns<'a>(
    readings: Readings<'a>,
    index: usize,
) -> (&'a str, &'a str, Option<&'a str>, &'a str, Option<&'a str>) {
    let reading: Reading<'a> = readings.get(index).unwrap();
    (
        reading.lemma(),
        reading.upos(),
        reading.xpos(),
        reading.feats(),
        reading.feature("Case"),
    )
}

fn all<'a>(
    readings: Readings<'a>,
) -> (
    impl ExactSizeIterator<Item = Reading<'a>>,
    impl Iterator<Item = Reading<'a>>,
) {
    (readings.iter(), readings.alternatives(0))
}

#[test]
fn words_are_tagged() {
    let mut tagger = Tagger::new(&model());
    let readings: Readings<'_> = tagger.tag::<String>(&["в".into(), "комнате".into()]);
    assert_eq!(
        columns(readings, 1),
        ("комната", "NOUN", None, LOCATIVE, Some("Loc"))
    );
    assert_eq!(
        (readings.len(), readings.is_empty(), readings.get(2)),
        (2_usize, false, None)
    );
    assert_eq!(readings.get(0).unwrap().probability(), None::<f32>);
    let (words, alternatives) = all(readings);
    assert_eq!(
        (words.len(), words.count(), alternatives.count()),
        (2, 2, 0)
    );
    assert!(tagger.tag::<&str>(&[]).is_empty());

    let readings = tagger.tag(&["в", "комнате", "вездеходами"]);
    let origins: Vec<Origin> = readings.iter().map(|reading| reading.origin()).collect();
    assert_eq!(origins, [Origin::Corpus, Origin::Dictionary, Origin::Guess]);
    let names: [&'static str; 4] = [
        Origin::Corpus,
        Origin::Dictionary,
        Origin::User,
        Origin::Guess,
    ]
    .map(Origin::as_str);
    assert_eq!(names, ["corpus", "dictionary", "user", "guess"]);

    let own: &Model = tagger.model();
    assert_eq!(own.info(), model().info());
    let mut clone = tagger.clone();
    let lemma =
        std::thread::spawn(move || clone.analyze("кошек").get(0).unwrap().lemma().to_owned());
    assert_eq!(lemma.join().unwrap(), "кошка");
}

#[test]
fn options_change_the_result() -> Result<()> {
    assert_eq!(
        [Engine::default(), "context".parse()?, "hmm".parse()?],
        [Engine::Context, Engine::Context, Engine::Hmm]
    );
    let model = model();
    let mut tagger = Tagger::with_options(
        &model,
        &Options::default().engine(Engine::Hmm).confidence(true),
    );
    assert!(
        (0.0..=1.0).contains(
            &tagger
                .tag(&["школы"])
                .get(0)
                .unwrap()
                .probability()
                .unwrap()
        )
    );
    let mut tagger = Tagger::with_options(&model, &Options::default().alternatives(0.0_f32));
    assert!(tagger.tag(&["школы"]).alternatives(0).count() > 0);

    let options = Options::default()
        .user_dict(fixture("user.tsv"), &model)?
        .rules(fixture("rules.toml"), &model)?;
    let mut tagger = Tagger::with_options(&model, &options);
    let readings = tagger.tag(&["спб", "флешек", "школе"]);
    assert_eq!(
        columns(readings, 0),
        ("Петербург", "PROPN", None, "Abbr=Yes", None)
    );
    assert_eq!(readings.get(0).unwrap().origin(), Origin::User);
    assert_eq!(
        (columns(readings, 1).0, columns(readings, 2).4),
        ("флешка", Some("Dat"))
    );
    Ok(())
}

#[test]
fn given_annotation_is_kept() -> Result<()> {
    let mut tagger = Tagger::new(&model());
    let given = [
        Given::default()
            .lemma("своя")
            .upos("NOUN")
            .xpos("N")
            .feats("Case=Gen"),
        Given::default().upos("NOUN").all_feats("Case=Dat"),
    ];
    let readings = tagger.complete::<&str>(&["школ", "школе"], &given);
    assert_eq!(
        columns(readings, 0),
        ("своя", "NOUN", Some("N"), GENITIVE_PLURAL, Some("Gen"))
    );
    assert_eq!(columns(readings, 1).3, "Case=Dat");

    let (shared, row): (&Tagger, _) = (&tagger, "1\tкомнате\tсвоя\t_\t_\t_\t_\t_\t_\t_\n\n");
    let (tagged, completed): (String, String) =
        (shared.tag_conllu(row)?, shared.complete_conllu(row)?);
    assert!(
        tagged.contains("1\tкомнате\tкомната\tNOUN\t")
            && completed.contains("1\tкомнате\tсвоя\tNOUN\t")
    );
    assert!(
        shared
            .tag_conllu("Мы купили газету.")?
            .contains("3\tгазету\tгазета\tNOUN\t")
    );
    Ok(())
}

#[test]
fn lemmas_are_inflected() -> Result<()> {
    let forms: Vec<Inflection> = model().inflect("кошка", "Case=Gen|Number=Plur")?;
    let best = &forms[0];
    assert_eq!(
        (best.form(), best.upos(), best.origin()),
        ("кошек", "NOUN", Origin::Dictionary)
    );
    assert!(best.feats().contains("Case=Gen"));
    assert!(model().inflect("кошка", "")?.len() >= 12);
    Ok(())
}

#[test]
fn models_are_trained() -> Result<()> {
    let trainer = Trainer::new()
        .dict(fixture("tiny.dict"))?
        .dev(fixture("gold.conllu"))?;
    let trainer = trainer
        .partial(fixture("partial.conllu"))?
        .other(fixture("predicted.conllu"))?
        .epochs(2_usize);
    for trainer in [
        trainer.clone(),
        trainer.counts(0.5_f32),
        Trainer::default().dict("ru")?.epochs(1),
    ] {
        let model: Model = trainer.train(&[fixture("ru.conllu")])?;
        assert_eq!(
            Tagger::new(&model)
                .tag(&["в", "комнате"])
                .get(1)
                .unwrap()
                .lemma(),
            "комната"
        );
    }
    Ok(())
}

#[test]
fn predictions_are_scored() -> Result<()> {
    let folder = Folder::new();
    assert_eq!(Metric::default(), Metric::Ud);
    for (metric, name) in [(Metric::Ud, "ud"), (Metric::MorphoRuEval, "morphorueval")] {
        let evaluation: Evaluation = evaluate(
            fixture("gold.conllu"),
            fixture("predicted.conllu").as_path(),
            metric,
        )?;
        let command = format!("eval gold.conllu predicted.conllu --metric {name}");
        let parse = |json: String| serde_json::from_str::<serde_json::Value>(&json).unwrap();
        assert_eq!(
            parse(evaluation.to_json()),
            parse(folder.run(&format!("{command} --json")))
        );
        assert_eq!(evaluation.to_string(), folder.run(&command));
    }
    Ok(())
}

#[test]
fn errors_have_a_kind_and_a_place() {
    let kind = |result: Result<Model, Error>| result.unwrap_err().kind();
    assert_eq!(
        kind(Model::open(fixture("missing"))),
        ErrorKind::Io(std::io::ErrorKind::NotFound)
    );
    assert_eq!(kind(Model::open(fixture("ru.conllu"))), ErrorKind::Model);
    assert_eq!(
        "other".parse::<Engine>().unwrap_err().kind(),
        ErrorKind::Usage
    );

    let error = Trainer::new()
        .train(&[fixture("broken.conllu")])
        .unwrap_err();
    let (file, line): (Option<&str>, Option<u64>) = (error.file(), error.line());
    assert_eq!(
        (error.kind(), file, line),
        (ErrorKind::Input, fixture("broken.conllu").to_str(), Some(2))
    );
    assert!(error.to_string().contains("broken.conllu:2"));
}

#[cfg(feature = "conllu")]
#[test]
fn sentences_of_the_conllu_crate_are_tagged_in_place() {
    use conllu::io::{ReadSentence, Reader};

    let mut sentence = Reader::new("1\tв\n2\tкомнате\n\n".as_bytes())
        .read_sentence()
        .unwrap()
        .unwrap();
    Tagger::new(&model()).tag_in_place(&mut sentence);
    let noun = sentence[2].token().unwrap();
    assert_eq!((noun.lemma(), noun.upos()), (Some("комната"), Some("NOUN")));
    assert_eq!(noun.features()["Case"], "Loc");
}
