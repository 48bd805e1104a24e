//! Sentences that are tagged together get the readings that each gets alone.

use flexia::{Engine, Model, Options, Tagger};

use super::{Desk, SAMPLE, rows};

/// The sample's sentences, a sentence with more unknown words than fit in one batch, and the sample's
/// sentences again.
fn sentences() -> Vec<Vec<String>> {
    let forms = |sentence| rows(sentence).iter().map(|row| row[1].into()).collect();
    let sample: Vec<Vec<String>> = SAMPLE.split_terminator("\n\n").map(forms).collect();
    let stems = "бвгдзклмнпрстфх".chars().flat_map(|first| {
        ["еж", "ёж", "ор", "ас", "ил", "ул", "ен"].map(|rest| format!("{first}{rest}"))
    });
    let endings = |stem| ["ами", "ой", "ого", "ает", "ой"].map(|ending| format!("{stem}{ending}"));
    let long = stems.flat_map(endings).collect();
    [sample.clone(), vec![long], sample].concat()
}

#[test]
fn a_stream_is_tagged_as_its_sentences_are_one_by_one() {
    let (sentences, model) = (sentences(), Model::bundled("ru").unwrap());
    let input: String = sentences
        .iter()
        .map(|words| words.join(" ") + "\n")
        .collect();
    for (engine, name) in [(Engine::Context, "context"), (Engine::Hmm, "hmm")] {
        let arguments = format!("tag -l ru --input-format tokens --engine {name}");
        let output = Desk::new(&[]).run(&arguments, &input);
        let mut rows = rows(&output).into_iter();
        assert_eq!(rows.len(), sentences.concat().len());
        for words in &sentences {
            let mut tagger = Tagger::with_options(&model, &Options::default().engine(engine));
            let readings = tagger.tag(words);
            for (index, word) in words.iter().enumerate() {
                let (reading, row) = (readings.get(index).unwrap(), rows.next().unwrap());
                let alone = [word, reading.lemma(), reading.upos(), reading.feats()];
                assert_eq!([row[1], row[2], row[3], row[5]], alone, "{name}");
            }
        }
    }
}
