//! Look-up, search and I/O, on text that does not repeat: `FLEXIA_DATA=… cargo bench --bench
//! tagging`.

use std::hint::black_box;
use std::path::Path;

use criterion::{Criterion, Throughput};
use flexia::{Engine, Model, Options, Tagger};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let folder =
        std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA must name the folder of treebanks");
    let conllu = std::fs::read_to_string(Path::new(&folder).join("ru-taiga/test.conllu"))
        .expect("ru-taiga/test.conllu");
    let words = |sentence| {
        str::lines(sentence)
            .filter_map(|line| line.split('\t').nth(1))
            .collect::<Vec<_>>()
    };
    let sentences: Vec<_> = conllu.split_terminator("\n\n").map(words).collect();
    let text = conllu
        .lines()
        .filter_map(|line| line.strip_prefix("# text = "))
        .collect::<Vec<_>>()
        .join(" ");
    let model = Model::bundled("ru").expect("the bundled model");
    let tag_all = |tagger: &mut Tagger| {
        sentences
            .iter()
            .map(|sentence| tagger.tag(black_box(sentence)).len())
            .sum::<usize>()
    };

    let mut group = criterion.benchmark_group("words");
    group.throughput(Throughput::Elements(
        sentences.iter().map(Vec::len).sum::<usize>() as u64,
    ));
    group.bench_function("look-up: all readings", |bencher| {
        bencher.iter(|| {
            let mut tagger = Tagger::new(&model);
            sentences
                .iter()
                .flatten()
                .map(|word| tagger.analyze(word).len())
                .sum::<usize>()
        });
    });
    for engine in [Engine::Context, Engine::Hmm] {
        let mut tagger = Tagger::with_options(&model, &Options::default().engine(engine));
        group.bench_function(format!("look-up and search: {engine:?}"), |bencher| {
            bencher.iter(|| tag_all(&mut tagger.clone()))
        });
        // A tagger that has met every word has only the search left to do.
        group.bench_function(format!("search alone: {engine:?}"), |bencher| {
            bencher.iter(|| tag_all(&mut tagger))
        });
    }
    group.bench_function("I/O: tokenizing", |bencher| {
        bencher.iter(|| model.tokenize(black_box(&text)))
    });
    group.bench_function("I/O: CoNLL-U to CoNLL-U", |bencher| {
        bencher.iter(|| Tagger::new(&model).tag_conllu(black_box(&conllu)))
    });
    group.finish();
    criterion.final_summary();
}
