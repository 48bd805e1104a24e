//! Every public item of both releases, with its signature and traits. This file fails to compile if
//! one is removed, returns another type, or asks more of its arguments.
#![allow(dead_code, reason = "these functions only need to compile")]
#![allow(clippy::type_complexity, reason = "the signatures are written out")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{Read, Write};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use flexia::{
    DictionaryBuilder, Engine, Error, ErrorKind, Evaluation, Given, Inflection, InputFormat,
    Metric, Model, Options, Origin, OutputFormat, Reading, Readings, ReadingsIter, Result,
    StreamOptions, Tagger, Token, Trainer, evaluate,
};

/// Every public type is also `Debug`, `Send`, `Sync` and `Unpin`.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: Debug + Send + Sync + Unpin + $($bounds)+>() {}
            check::<$type>();
        };
    };
}

/// What all types but `Trainer`, `DictionaryBuilder` and `LemmaTokenStream` have in common.
trait Value: Clone + UnwindSafe + RefUnwindSafe {}
impl<T: Clone + UnwindSafe + RefUnwindSafe> Value for T {}

implements!(DictionaryBuilder: Default + UnwindSafe + RefUnwindSafe + 'static);
implements!(Engine: Value + Copy + Default + Eq + Hash + FromStr<Err = Error> + 'static);
implements!(Error: Value + std::error::Error + Display + 'static);
implements!(ErrorKind: Value + Copy + Eq + 'static);
implements!(Evaluation: Value + Display + 'static);
implements!(Given<'_>: Value + Copy + Default + Eq);
implements!(Inflection: Value + Eq + 'static);
implements!(InputFormat: Value + Copy + Default + Eq + 'static);
implements!(Metric: Value + Copy + Default + Eq + Hash + 'static);
implements!(Model: Value + 'static);
implements!(Options: Value + Default + 'static);
implements!(Origin: Value + Copy + Eq + Hash + 'static);
implements!(OutputFormat: Value + Copy + Default + Eq + 'static);
implements!(Reading<'_>: Value + Copy + PartialEq);
implements!(Readings<'_>: Value + Copy + IntoIterator);
implements!(ReadingsIter<'_>: Value + ExactSizeIterator);
implements!(StreamOptions: Value + Default + 'static);
implements!(Tagger: Value + 'static);
implements!(Token<'_>: Value + Eq + AsRef<str>);
implements!(Trainer: Clone + Default + 'static);
#[cfg(feature = "tantivy")]
implements!(flexia::LemmaTokenizer: Value + tantivy_tokenizer_api::Tokenizer);
#[cfg(feature = "tantivy")]
implements!(flexia::LemmaTokenStream<'_>: RefUnwindSafe + tantivy_tokenizer_api::TokenStream);

fn variants() {
    let _ = [Engine::Context, Engine::Hmm];
    let _: fn(std::io::ErrorKind) -> ErrorKind = ErrorKind::Io;
    let _ = [
        ErrorKind::Input,
        ErrorKind::Model,
        ErrorKind::Usage,
        ErrorKind::Stopped,
    ];
    let _ = [InputFormat::Auto, InputFormat::Conllu, InputFormat::Text];
    let _ = [
        InputFormat::Tokens,
        InputFormat::Vertical,
        InputFormat::MorphoRuEval,
    ];
    let _ = [Metric::Ud, Metric::MorphoRuEval];
    let _ = [
        Origin::Corpus,
        Origin::Dictionary,
        Origin::User,
        Origin::Guess,
    ];
    let _ = [OutputFormat::Conllu, OutputFormat::Lemmas];
    let _ = [OutputFormat::Jsonl, OutputFormat::MorphoRuEval];
    let _: fn(Origin) -> &'static str = Origin::as_str;
}

fn errors<T, E>(results: (Result<T>, Result<T, E>)) {
    let _: (std::result::Result<T, Error>, std::result::Result<T, E>) = results;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> Option<&str> = Error::file;
    let _: fn(&Error) -> Option<u64> = Error::line;
}

fn models<P: AsRef<Path>>() {
    let _: fn(&str) -> Result<Model> = Model::bundled;
    let _: fn(P) -> Result<Model> = Model::open;
    let _: fn(Vec<u8>) -> Result<Model> = Model::from_bytes;
    let _: fn(&Model, P) -> Result<()> = Model::save;
    let _: fn(&Model) -> Vec<u8> = Model::to_bytes;
    let _: fn(&Model) -> String = Model::info;
    let _: fn(&Model, &str, &str) -> Result<Vec<Inflection>> = Model::inflect;
    let _: for<'a> fn(&Model, &'a str) -> &'a str = Model::plain_lemma;
    let _: for<'a> fn(&'a Model, &'a str) -> Vec<Vec<Token<'a>>> = Model::tokenize;
    let _: [fn(&Inflection) -> &str; 3] = [Inflection::form, Inflection::upos, Inflection::feats];
    let _: fn(&Inflection) -> Origin = Inflection::origin;
}

fn taggers<S: AsRef<str>, R: Read + Send, W: Write + Send>() {
    let _: fn(&Model) -> Tagger = Tagger::new;
    let _: fn(&Model, &Options) -> Tagger = Tagger::with_options;
    let _: fn(&Tagger) -> &Model = Tagger::model;
    let _: for<'a> fn(&'a mut Tagger, &[S]) -> Readings<'a> = Tagger::tag::<S>;
    let _: for<'a> fn(&'a mut Tagger, &[S], &[Given<'_>]) -> Readings<'a> = Tagger::complete::<S>;
    let _: for<'a> fn(&'a mut Tagger, &str) -> Readings<'a> = Tagger::analyze;
    let _: fn(&Tagger, &str) -> Result<String> = Tagger::tag_conllu;
    let _: fn(&Tagger, &str) -> Result<String> = Tagger::complete_conllu;
    let _: fn(&Tagger, R, W, &StreamOptions) -> Result<()> = Tagger::tag_stream;
}

/// The type of the sentence is the one that the `conllu` crate reads.
#[cfg(feature = "conllu")]
fn sentences_of_the_conllu_crate(tagger: &mut Tagger, mut reader: impl conllu::io::ReadSentence) {
    let () = tagger.tag_in_place(&mut reader.read_sentence().unwrap().unwrap());
}

fn options<P: AsRef<Path>>() {
    let _: fn(Options, Engine) -> Options = Options::engine;
    let _: fn(Options, bool) -> Options = Options::confidence;
    let _: fn(Options, f32) -> Options = Options::alternatives;
    let _: fn(Options, P, &Model) -> Result<Options> = Options::user_dict;
    let _: fn(Options, P, &Model) -> Result<Options> = Options::rules;
    let _: fn(StreamOptions, InputFormat) -> StreamOptions = StreamOptions::input;
    let _: fn(StreamOptions, OutputFormat) -> StreamOptions = StreamOptions::output;
    let _: fn(StreamOptions, bool) -> StreamOptions = StreamOptions::keep;
    let _: fn(StreamOptions, usize) -> StreamOptions = StreamOptions::threads;
}

/// The results borrow from the tagger or the text, and outlive the value that returned them.
fn borrowed_values<'a>(readings: Readings<'a>) -> impl Iterator<Item = Reading<'a>> + Send + Sync {
    let _: fn(&Token<'a>) -> &'a str = Token::form;
    let _: fn(&Token<'a>) -> Range<usize> = Token::range;
    let _: [fn(Given<'a>, &'a str) -> Given<'a>; 5] = [
        Given::lemma,
        Given::upos,
        Given::xpos,
        Given::feats,
        Given::all_feats,
    ];
    let _: [fn(&Reading<'a>) -> &'a str; 3] = [Reading::lemma, Reading::upos, Reading::feats];
    let _: fn(&Reading<'a>) -> Option<&'a str> = Reading::xpos;
    let _: fn(&Reading<'a>, &str) -> Option<&'a str> = Reading::feature;
    let _: fn(&Reading<'a>) -> Origin = Reading::origin;
    let _: fn(&Reading<'a>) -> Option<f32> = Reading::probability;
    let _: fn(&Readings<'a>) -> usize = Readings::len;
    let _: fn(&Readings<'a>) -> bool = Readings::is_empty;
    let _: fn(&Readings<'a>, usize) -> Option<Reading<'a>> = Readings::get;
    let _: fn(&Readings<'a>) -> ReadingsIter<'a> = Readings::iter;
    let _: fn(&mut ReadingsIter<'a>) -> Option<Reading<'a>> = Iterator::next;
    let _: ReadingsIter<'a> = <Readings<'a> as IntoIterator>::into_iter(readings);
    let _: ReadingsIter<'a> = <&Readings<'a> as IntoIterator>::into_iter(&readings);
    readings.alternatives(0_usize)
}

/// The types are covariant in their lifetime.
fn shorter_lifetimes<'a: 'b, 'b>(
    values: (
        Given<'a>,
        Reading<'a>,
        Readings<'a>,
        ReadingsIter<'a>,
        Token<'a>,
    ),
) -> (
    Given<'b>,
    Reading<'b>,
    Readings<'b>,
    ReadingsIter<'b>,
    Token<'b>,
) {
    values
}

fn training<P: AsRef<Path>, F: Fn(&str) + Send + Sync + 'static>() {
    let _: fn() -> Trainer = Trainer::new;
    let _: [fn(Trainer, P) -> Result<Trainer>; 6] = [
        Trainer::dict,
        Trainer::dev,
        Trainer::partial,
        Trainer::other,
        Trainer::silver,
        Trainer::text,
    ];
    let _: [fn(Trainer, usize) -> Trainer; 2] = [Trainer::max_size, Trainer::epochs];
    let _: fn(Trainer, f32) -> Trainer = Trainer::counts;
    let _: fn(Trainer, F) -> Trainer = Trainer::on_warning;
    let _: fn(Trainer, Arc<AtomicBool>) -> Trainer = Trainer::stop_flag;
    let _: fn(Trainer, &[P]) -> Result<Model> = Trainer::train;

    let _: fn() -> DictionaryBuilder = DictionaryBuilder::new;
    let _: fn(&mut DictionaryBuilder, &str, &str, &str) -> Result<()> = DictionaryBuilder::add;
    let _: fn(&mut DictionaryBuilder, P) -> Result<()> = DictionaryBuilder::add_list;
    let _: fn(&mut DictionaryBuilder, P) -> Result<()> = DictionaryBuilder::set_mapping;
    let _: fn(DictionaryBuilder, P) -> Result<()> = DictionaryBuilder::save;
}

fn scoring<P: AsRef<Path>, Q: AsRef<Path>>(
    evaluation: &Evaluation,
) -> impl Iterator<Item = (&str, f64)> + Send + Sync {
    let _: fn(P, Q, Metric) -> Result<Evaluation> = evaluate;
    let _: fn(&Evaluation, &str) -> Option<f64> = Evaluation::score;
    let _: fn(&Evaluation, &str) -> Option<f64> = Evaluation::feature_score;
    let _: fn(&Evaluation) -> String = Evaluation::to_json;
    evaluation.scores()
}

/// Without this test, removing a feature would only switch off the tests that need it.
#[test]
fn the_cargo_features_exist() {
    let (_, rest) = include_str!("../../Cargo.toml")
        .split_once("\n[features]")
        .unwrap();
    let features = rest.split("\n[").next().unwrap();
    for name in ["default", "cli", "server", "ru", "bg", "conllu", "tantivy"] {
        assert!(features.contains(&format!("\n{name} = ")), "{name}");
    }
}
