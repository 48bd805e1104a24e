//! The flags that choose a model and set up its tagger.

use std::path::PathBuf;

use anyhow::Context;
use clap::builder::TypedValueParser;

use crate::io::ReadOptions;
use crate::model::Model;
use crate::tagger::{Engine, Options};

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
        Ok(self
            .language
            .as_deref()
            .map(Model::bundled)
            .or(self.model.as_ref().map(Model::open))
            .transpose()?)
    }
}

#[derive(clap::Args)]
pub(super) struct TaggerArgs {
    #[command(flatten)]
    model: ModelArgs,
    /// What picks the tags: the more accurate context model, or the faster trigram HMM
    #[arg(long, default_value = "context", value_parser = clap::builder::PossibleValuesParser::new(["context", "hmm"]).try_map(|name| name.parse::<Engine>()))]
    engine: Engine,
    /// Your own words, as TSV or CSV: form, lemma, UPOS and FEATS, or a new lemma and a known one that it inflects like
    #[arg(long, value_name = "TSV")]
    user_dict: Option<PathBuf>,
    /// Rules that limit the tags of words, phrases and pairs
    #[arg(long, value_name = "TOML")]
    rules: Option<PathBuf>,
}

impl TaggerArgs {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.model
            .file()
            .into_iter()
            .chain(&self.user_dict)
            .chain(&self.rules)
    }

    pub fn load(&self) -> anyhow::Result<(Model, Options)> {
        self.load_for(&ReadOptions::default())
    }

    /// For an input whose encoding the user may have named.
    pub fn load_for(&self, input: &ReadOptions) -> anyhow::Result<(Model, Options)> {
        let model = self.model.load()?;
        let (user_dict, rules) = (self.user_dict.as_deref(), self.rules.as_deref());
        let options = Options::default()
            .engine(self.engine)
            .overrides(user_dict, rules, &model, input)?;
        Ok((model, options))
    }
}
