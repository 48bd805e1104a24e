//! What the Rust items that this release added do.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use flexia::{
    DictionaryBuilder, ErrorKind, InputFormat, Metric, Model, OutputFormat, Result, StreamOptions,
    Tagger, Trainer, evaluate,
};

use super::{Folder, ROW, TEXT, fixture};

fn tagger() -> Tagger {
    Tagger::new(&Model::open(fixture("v2/text.model")).unwrap())
}

fn stream(input: &str, options: &StreamOptions) -> Result<String> {
    let mut output = Vec::new();
    tagger().tag_stream(input.as_bytes(), &mut output, options)?;
    Ok(String::from_utf8(output).unwrap())
}

#[test]
fn streams_are_read_in_every_format() -> Result<()> {
    assert_eq!(InputFormat::default(), InputFormat::Auto);
    let conllu = "1\tв\t_\t_\t_\t_\t_\t_\t_\t_\n2\tкомнате\tсвоя\t_\t_\t_\t_\t_\t_\t_\n\n";
    let lemmas = StreamOptions::default().output(OutputFormat::Lemmas);
    for (format, input) in [
        (InputFormat::Auto, conllu),
        (InputFormat::Conllu, conllu),
        (InputFormat::Text, "в\nкомнате"),
        (InputFormat::Tokens, "в комнате\n"),
        (InputFormat::Vertical, "в\nкомнате\n\n"),
        (InputFormat::MorphoRuEval, "1\tв\n2\tкомнате\n\n"),
    ] {
        let options = lemmas.clone().input(format).threads(2);
        assert_eq!(stream(input, &options)?, "в комната\n", "{format:?}");
    }
    assert_eq!(
        stream(conllu, &lemmas.clone().keep(true).threads(0))?,
        "в своя\n"
    );
    let error = stream("1\tв\n\n", &lemmas.input(InputFormat::Conllu)).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Input, Some(1)));
    Ok(())
}

#[test]
fn streams_are_written_in_every_format() -> Result<()> {
    assert_eq!(OutputFormat::default(), OutputFormat::Conllu);
    assert!(stream(TEXT, &StreamOptions::default())?.contains(ROW));
    for (format, expected) in [
        (OutputFormat::Conllu, "4\t.\t.\tPUNCT\t_\t_\t"),
        (OutputFormat::Lemmas, "мы купить газета .\n"),
        (OutputFormat::Jsonl, r#""lemma":"газета""#),
        (OutputFormat::MorphoRuEval, "4\t.\t.\tPUNCT\t_\n\n"),
    ] {
        let output = stream(TEXT, &StreamOptions::default().output(format))?;
        assert!(output.contains(expected), "{output}");
    }
    Ok(())
}

#[test]
fn readings_are_iterable() {
    let (mut tagger, mut lemmas) = (tagger(), Vec::new());
    let readings = tagger.tag(&["в", "комнате"]);
    for reading in &readings {
        lemmas.push(reading.lemma());
    }
    for reading in readings {
        lemmas.push(reading.lemma());
    }
    assert_eq!(lemmas, ["в", "комната", "в", "комната"]);
}

#[test]
fn dictionaries_are_built() -> Result<()> {
    let (folder, mut builder) = (Folder::new(), DictionaryBuilder::new());
    builder.set_mapping(fixture("v2/mapping.toml"))?;
    builder.add_list(fixture("v2/lexicon.tsv"))?;
    builder.add("ракета", "ракета", "n,sg,nom")?;
    builder.add("ракет", "ракета", "n,pl,gen")?;
    assert_eq!(
        builder.add("ракет", "", "n").unwrap_err().kind(),
        ErrorKind::Usage
    );
    builder.save(folder.path("new.dict"))?;
    let trainer = Trainer::new().dict(folder.path("new.dict"))?.epochs(1);
    let model = trainer.train(&[fixture("v1/ru.conllu")])?;
    for (lemma, form) in [("ракета", "ракет"), ("кошка", "кошек")] {
        assert_eq!(
            model.inflect(lemma, "Case=Gen|Number=Plur")?[0].form(),
            form
        );
    }
    Ok(())
}

#[test]
fn training_takes_silver_and_text_and_warns_of_a_size_that_it_cannot_meet() -> Result<()> {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let received = warnings.clone();
    let model = Trainer::new()
        .silver(fixture("v2/silver.conllu"))?
        .text(fixture("v2/plain.txt"))?
        .max_size(100)
        .on_warning(move |warning| received.lock().unwrap().push(warning.to_owned()))
        .stop_flag(Arc::new(AtomicBool::new(false)))
        .epochs(1)
        .train(&[fixture("v1/ru.conllu")])?;
    assert!(model.info().contains("silver.conllu") && model.info().contains("plain.txt"));
    assert!(!warnings.lock().unwrap().is_empty());
    Ok(())
}

#[test]
fn training_can_be_stopped() {
    let trainer = Trainer::new().stop_flag(Arc::new(AtomicBool::new(true)));
    let error = trainer.train(&[fixture("v1/ru.conllu")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Stopped);
}

#[test]
fn scores_have_names() -> Result<()> {
    let gold = fixture("v1/gold.conllu");
    let ud = [
        "Tokens",
        "Sentences",
        "Words",
        "UPOS",
        "UFeats",
        "AllTags",
        "Lemmas",
    ];
    for (metric, names) in [
        (Metric::Ud, &ud[..]),
        (Metric::MorphoRuEval, &["tag", "sentence"]),
    ] {
        let evaluation = evaluate(&gold, &gold, metric)?;
        for &name in names {
            assert_eq!(evaluation.score(name), Some(100.0), "{name}");
            assert!(evaluation.scores().any(|score| score == (name, 100.0)));
        }
        assert_eq!(evaluation.score("no such score"), None);
        let case = (metric == Metric::Ud).then_some(100.0);
        assert_eq!(evaluation.feature_score("Case"), case);
        assert_eq!(evaluation.feature_score("Clusivity"), None);
    }
    Ok(())
}
