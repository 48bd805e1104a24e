//! The models that are served, the names by which clients can request them, and their taggers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use flexia_console::show_warning;
use flexia_core::io::ReadOptions;
use flexia_core::model::Model;
use flexia_core::tagger::{Options, TaggerPool};
use serde_json::{Value, json};

use super::refusal::{Refusal, quoted};

/// A bundled model, with UDPipe's names for its language and for that language's treebanks.
struct LanguageNames {
    model: &'static str,
    aliases: [&'static str; 3],
    treebanks: &'static [&'static str],
}

const LANGUAGES: [LanguageNames; 2] = [
    LanguageNames {
        model: "ru",
        aliases: ["ru", "rus", "russian"],
        treebanks: &["gsd", "poetry", "syntagrus", "taiga", "ud"],
    },
    LanguageNames {
        model: "bg",
        aliases: ["bg", "bul", "bulgarian"],
        treebanks: &["btb", "ud"],
    },
];

/// The minimum probability for an alternative reading to be listed. The output has three decimals.
const MIN_ALTERNATIVE_PROBABILITY: f32 = 0.001;

pub(super) struct ServedModel {
    pub name: String,
    pub model: Model,
    /// Its credits and licence, as a JSON array.
    pub acknowledgements: String,
    pub taggers: TaggerPool,
    pub taggers_with_alternatives: TaggerPool,
}

impl ServedModel {
    fn new(name: String, model: Model, options: Options, threads: usize) -> Self {
        let pool = |options| TaggerPool::new(&model, &options, threads);
        let notes = &model.parts().card.notes;
        let version = concat!("Flexia ", env!("CARGO_PKG_VERSION"));
        let credit = notes.credit.trim().replace('\n', " ");
        let lines = [version, &credit, &notes.license];
        let lines = Value::from_iter(lines.into_iter().filter(|line| !line.is_empty()));
        Self {
            name,
            acknowledgements: lines.to_string(),
            taggers_with_alternatives: pool(
                options.clone().alternatives(MIN_ALTERNATIVE_PROBABILITY),
            ),
            taggers: pool(options),
            model,
        }
    }
}

/// All models that are served. The first is the default.
pub(super) struct ModelCatalog(Vec<Arc<ServedModel>>);

impl ModelCatalog {
    /// Opens the user's models, and then the bundled ones whose names are not yet taken. The user
    /// dictionary and the rules apply only to the first model.
    pub fn load(
        paths: &[PathBuf],
        (mut user_dict, mut rules): (Option<&Path>, Option<&Path>),
        threads: usize,
    ) -> anyhow::Result<Self> {
        let mut models: Vec<(String, Model)> = Vec::new();
        let is_taken = |models: &[(String, Model)], name: &str| {
            let mut names = models.iter().map(|(other, _)| other);
            names.any(|other| other.eq_ignore_ascii_case(name))
        };
        for path in paths {
            let (name, model) = open(path)?;
            ensure!(
                !is_taken(&models, &name),
                "{}: another model is called {name} too: rename one of the files",
                path.display()
            );
            models.push((name, model));
        }
        for name in LANGUAGES.map(|language| language.model) {
            // The binary may have been built without this model.
            if !is_taken(&models, name)
                && let Ok(model) = Model::bundled(name)
            {
                models.push((name.into(), model));
            }
        }
        ensure!(
            !models.is_empty(),
            "this build has no bundled model: specify a model file with -m"
        );
        let served = models.into_iter().map(|(name, model)| {
            let (user_dict, rules, read) = (user_dict.take(), rules.take(), ReadOptions::default());
            let options = Options::default().overrides(user_dict, rules, &model, &read)?;
            show_warning(options.warning().map(String::from));
            Ok(Arc::new(ServedModel::new(name, model, options, threads)))
        });
        served.collect::<anyhow::Result<_>>().map(Self)
    }

    pub fn names(&self) -> String {
        Vec::from_iter(self.0.iter().map(|served| &*served.name)).join(", ")
    }

    /// The response to UDPipe's `/models`.
    pub fn listing(&self) -> Value {
        let steps =
            |served: &Arc<ServedModel>| (served.name.clone(), json!(["tokenizer", "tagger"]));
        let models = Value::from_iter(self.0.iter().map(steps));
        json!({ "models": models, "default_model": self.0[0].name })
    }

    /// Finds a model by name. A missing or empty name selects the default model.
    pub fn find(&self, name: Option<&str>) -> Result<Arc<ServedModel>, Refusal> {
        let name = name.filter(|name| !name.is_empty());
        let name = name.unwrap_or(&self.0[0].name);
        let named = |name: &str| {
            let mut models = self.0.iter();
            models.find(|served| served.name.eq_ignore_ascii_case(name))
        };
        // As in UDPipe, `estonian` finds `estonian-ewt`.
        let abbreviated = |served: &&Arc<ServedModel>| {
            let mut hyphens = served.name.match_indices('-');
            hyphens.any(|(at, _)| served.name[..at].eq_ignore_ascii_case(name))
        };
        let found = named(name)
            .or_else(|| named(bundled_name(name)?))
            .or_else(|| self.0.iter().find(abbreviated));
        found.cloned().ok_or_else(|| {
            let (name, names) = (quoted(name), self.names());
            Refusal::bad_request(format!(
                "The model {name} does not exist. There are: {names}."
            ))
        })
    }
}

fn open(path: &Path) -> anyhow::Result<(String, Model)> {
    let mut languages = LANGUAGES.iter().map(|language| language.model);
    if let Some(name) = languages.find(|name| path == Path::new(name) && !path.is_file()) {
        return Ok((name.into(), Model::bundled(name)?));
    }
    let model = Model::open(path)?;
    let name = path.file_stem().context("a model needs a file name")?;
    Ok((name.to_string_lossy().into_owned(), model))
}

/// The bundled model for a UDPipe name such as `rus`, `ru_gsd` or `russian-taiga-ud-2.15-241121`.
fn bundled_name(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let mut parts = name.split(['-', '_']);
    let (alias, treebank) = (parts.next()?, parts.next());
    let fits = |language: &&LanguageNames| {
        language.aliases.contains(&alias)
            && treebank.is_none_or(|treebank| language.treebanks.contains(&treebank))
    };
    LANGUAGES.iter().find(fits).map(|language| language.model)
}
