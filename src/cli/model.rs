//! The flags that choose a model and set up its tagger.

use std::path::PathBuf;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use flexia_core::io::ReadOptions;
use flexia_core::model::Model;
use flexia_core::tagger::{Engine, Options};

#[derive(clap::Args)]
pub(super) struct ModelArgs {
    /// Use the bundled model of a language: ru or bg
    #[arg(
        short,
        long,
        visible_alias = "lang",
        value_name = "LANGUAGE",
        conflicts_with = "model"
    )]
    language: Option<String>,
    /// Use a model file
    #[arg(short, long, value_name = "MODEL")]
    model: Option<PathBuf>,
}

impl ModelArgs {
    pub fn file(&self) -> Option<&PathBuf> {
        self.model.as_ref()
    }

    pub fn load(&self) -> anyhow::Result<Model> {
        self.load_if_given()?
            .context("choose a model: -l ru, -l bg, or -m MODEL")
    }

    pub fn load_if_given(&self) -> anyhow::Result<Option<Model>> {
        Ok(match (&self.language, &self.model) {
            (Some(language), _) => Some(Model::bundled(language)?),
            (None, Some(path)) => Some(Model::open(path)?),
            (None, None) => None,
        })
    }
}

#[derive(clap::Args)]
pub(super) struct TaggerArgs {
    #[command(flatten)]
    model: ModelArgs,
    /// The tagging algorithm: the context model is more accurate, and the trigram HMM is a little
    /// faster
    #[arg(long, default_value = "context", value_parser = engine_parser())]
    engine: Engine,
    /// A user dictionary in TSV or CSV. Each row has a form, its lemma, its UPOS and optionally
    /// FEATS, or else a new lemma and a known lemma that it inflects like
    #[arg(long, value_name = "TSV")]
    user_dict: Option<PathBuf>,
    /// Rules that restrict the tags of words, phrases and adjacent pairs of words
    #[arg(long, value_name = "TOML")]
    rules: Option<PathBuf>,
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["context", "hmm"]).try_map(|name| name.parse::<Engine>())
}

impl TaggerArgs {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let files = [
            self.model.file(),
            self.user_dict.as_ref(),
            self.rules.as_ref(),
        ];
        files.into_iter().flatten()
    }

    pub fn load(&self) -> anyhow::Result<(Model, Options)> {
        self.load_for(&ReadOptions::default())
    }

    /// Like `load`, for an input whose encoding the user may have named.
    pub fn load_for(&self, input: &ReadOptions) -> anyhow::Result<(Model, Options)> {
        let model = self.model.load()?;
        let (user_dict, rules) = (self.user_dict.as_deref(), self.rules.as_deref());
        let options = Options::default()
            .engine(self.engine)
            .overrides(user_dict, rules, &model, input)?;
        flexia_console::show_warning(options.warning().map(String::from));
        Ok((model, options))
    }
}
