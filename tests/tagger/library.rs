//! The library's calls for many sentences agree with those for one.

use flexia::{Model, Reading, StreamOptions, Tagger};

use super::{SAMPLE, rows};

fn described<'a>(readings: impl IntoIterator<Item = Reading<'a>>) -> Vec<String> {
    readings
        .into_iter()
        .map(|reading| format!("{reading:?}"))
        .collect()
}

#[test]
fn a_batch_gives_every_sentence_the_readings_that_it_gets_alone() {
    let forms = |sentence| Vec::from_iter(rows(sentence).iter().map(|row| row[1]));
    let sample: Vec<_> = SAMPLE.split_terminator("\n\n").map(forms).collect();
    let long = sample.concat().repeat(3);
    let sentences = [
        &[vec![]],
        &sample[..],
        &[long, vec![]],
        &sample,
        &sample,
        &[vec![]],
    ]
    .concat();
    let model = Model::bundled("ru").unwrap();

    let mut together = Vec::new();
    Tagger::new(&model).tag_batch(&sentences, |index, readings| {
        assert_eq!(index, together.len());
        together.push(described(readings));
    });
    let mut tagger = Tagger::new(&model);
    let alone = Vec::from_iter(sentences.iter().map(|words| described(tagger.tag(words))));
    assert!(alone.concat().len() > 500);
    assert_eq!(together, alone);
}

#[test]
fn one_tagger_serves_streams_on_several_threads_and_sentences_in_between() {
    let mut tagger = Tagger::new(&Model::bundled("ru").unwrap());
    let (words, input) = (["Кошки", "спят"], SAMPLE.repeat(40));
    let alone = described(tagger.tag(&words));
    let expected = tagger.clone().tag_conllu(&input).unwrap();
    assert!(expected.contains("\tNOUN\t"));
    std::thread::scope(|scope| {
        for threads in [1, 3] {
            let (tagger, input, expected) = (&tagger, &input, &expected);
            scope.spawn(move || {
                let (mut output, options) = (Vec::new(), StreamOptions::default().threads(threads));
                tagger
                    .tag_stream(input.as_bytes(), &mut output, &options)
                    .unwrap();
                assert_eq!(output, expected.as_bytes());
            });
        }
    });
    assert_eq!(described(tagger.tag(&words)), alone);
}
