//! A morphological analyzer, tagger and lemmatizer for [Universal
//! Dependencies](https://universaldependencies.org). It gives each word a lemma, a part of speech
//! and features. Models for Russian and Bulgarian are built in, and a treebank of any language
//! trains another.
//!
//! # Tagging a text
//!
//! A [`Model`] holds all that was learned, never changes, and is cheap to clone. A [`Tagger`] holds
//! working memory: make one for each thread and keep it, since it gets faster as it meets words
//! again.
//!
//! ```
//! use flexia::{Model, Tagger};
//!
//! let model = Model::bundled("ru")?;
//! let mut tagger = Tagger::new(&model);
//!
//! let mut lemmas = Vec::new();
//! for sentence in model.tokenize("Нож сделан из стали. Они стали друзьями.") {
//!     for (token, reading) in sentence.iter().zip(tagger.tag(&sentence)) {
//!         if token.form() == "стали" {
//!             lemmas.push(format!("{} {}", reading.lemma(), reading.upos()));
//!         }
//!     }
//! }
//! assert_eq!(lemmas, ["сталь NOUN", "стать VERB"]);
//! # Ok::<(), flexia::Error>(())
//! ```
//!
//! If your text is already cut into words, pass them to [`Tagger::tag`] as a slice of strings. Each
//! [`Reading`] borrows from the tagger until its next call. [`Tagger::tag_batch`] is faster for many
//! sentences. [`Options`] select probabilities, the engine or a user dictionary, and
//! [`Tagger::complete`] keeps the annotation that you already have.
//!
//! # Single words
//!
//! [`Tagger::analyze`] lists the readings of a word out of context. [`Model::inflect`] goes the
//! other way, from a lemma to its forms.
//!
//! ```
//! # let model = flexia::Model::bundled("ru")?;
//! # let mut tagger = flexia::Tagger::new(&model);
//! assert!(tagger.analyze("стали").iter().any(|reading| reading.lemma() == "сталь"));
//! assert_eq!(model.inflect("кошка", "Case=Gen|Number=Plur")?[0].form(), "кошек");
//! # Ok::<(), flexia::Error>(())
//! ```
//!
//! # Phrases
//!
//! [`Tagger::inflect_phrase`] inflects a noun phrase or a full name, and can make it agree with a
//! number. [`Tagger::normalize`] gives a phrase's dictionary form.
//!
//! ```
//! # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
//! let options = flexia::InflectOptions::default();
//! assert_eq!(tagger.inflect_phrase("Анна Петрова", "Case=Dat", &options)?, "Анне Петровой");
//! assert_eq!(tagger.normalize("банковской картой")?, "банковская карта");
//! # Ok::<(), flexia::Error>(())
//! ```
//!
//! # Files and streams
//!
//! [`Tagger::tag_stream`] does what the command `flexia tag` does. It reads running text or CoNLL-U
//! of any length in bounded memory, tags on several threads, and writes in the input's order.
//!
//! ```
//! use flexia::{Model, StreamOptions, Tagger};
//!
//! let tagger = Tagger::new(&Model::bundled("ru")?);
//! let input = std::fs::File::open("ud-data/sample-ru.conllu")?;
//! let mut output = Vec::new();
//! tagger.tag_stream(input, &mut output, &StreamOptions::default().threads(2))?;
//! assert!(String::from_utf8(output)?.contains("\tNOUN\t"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Training and scoring
//!
//! A [`Trainer`] needs only a treebank. A dictionary, which [`DictionaryBuilder`] makes from forms,
//! lemmas and tags, helps with the words that the treebank lacks. [`evaluate`] scores the result.
//!
//! ```
//! use flexia::{DictionaryBuilder, Metric, Model, Tagger, Trainer, evaluate};
//!
//! let folder = tempfile::tempdir()?;
//! let path = |name| folder.path().join(name);
//!
//! let mut dictionary = DictionaryBuilder::new();
//! dictionary.add("ёж", "ёж", "NOUN Case=Nom|Number=Sing")?;
//! dictionary.add("ежи", "ёж", "NOUN Case=Nom|Number=Plur")?;
//! dictionary.save(path("my.dict"))?;
//!
//! let treebank = "ud-data/sample-ru.conllu";
//! Trainer::new().dict(path("my.dict"))?.train(&[treebank])?.save(path("my.model"))?;
//!
//! // A fair score needs a file that the model was not trained on.
//! let tagger = Tagger::new(&Model::open(path("my.model"))?);
//! std::fs::write(path("tagged"), tagger.tag_conllu(&std::fs::read_to_string(treebank)?)?)?;
//! let evaluation = evaluate(treebank, path("tagged"), Metric::Ud)?;
//! assert!(evaluation.score("UPOS") > Some(90.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Errors
//!
//! Tagging words cannot fail. Whatever can fail returns an [`Error`], which has a [kind](ErrorKind)
//! and names the file and line at fault, as far as they are known.
//!
//! ```
//! let error = flexia::Model::open("missing.model").unwrap_err();
//! assert_eq!(error.kind(), flexia::ErrorKind::Io(std::io::ErrorKind::NotFound));
//! assert_eq!(error.file(), Some("missing.model"));
//! ```
//!
//! # Cargo features
//!
//! | Feature | Gives | Default |
//! |---|---|---|
//! | `ru` | The Russian model and dictionary, under CC BY-SA | yes |
//! | `bg` | The Bulgarian model (non-commercial) and dictionary (GPL) | yes |
//! | `cli` | The `flexia` command; a library user can leave it out | yes |
//! | `server` | The commands `serve` and `review` | yes |
//! | `conllu` | `Tagger::tag_in_place`, for sentences of the `conllu` crate | no |
//! | `tantivy` | `LemmaTokenizer`, which indexes and searches by lemmas in tantivy | no |
//!
//! This crate is the stable interface. The `flexia-*` crates that it depends on are not.
//!
//! The crate's `examples` folder has whole programs: `lemmatize`, `tag_stream` and `train`.

#![deny(missing_docs, clippy::missing_errors_doc)]

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command;
pub use flexia_core::base::{Error, ErrorKind, Result};
pub use flexia_core::dictionary::DictionaryBuilder;
pub use flexia_core::inflection::InflectOptions;
pub use flexia_core::lexicon::Origin;
pub use flexia_core::model::{Inflection, Model};
pub use flexia_core::pipeline::{InputFormat, OutputFormat, StreamOptions, Token};
#[cfg(feature = "tantivy")]
pub use flexia_core::pipeline::{LemmaTokenStream, LemmaTokenizer};
pub use flexia_core::tagger::{Engine, Given, Options, Reading, Readings, ReadingsIter, Tagger};
pub use flexia_train::Trainer;
pub use flexia_train::eval::{Evaluation, Metric, evaluate};
