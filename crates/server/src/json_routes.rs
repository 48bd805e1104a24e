//! Flexia's own routes: `/tag`, `/analyze` and `/health`.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use bytes::Bytes;
use flexia_core::pipeline::conversion::Conversion;
use flexia_core::pipeline::{InputFormat, OutputFormat, StreamOptions, reading_as_json};
use flexia_core::tagger::language_warning;
use serde::Deserialize;
use serde_json::{Value, json};

use super::arguments::{FormArguments, missing};
use super::envelope::Envelope;
use super::job::{self, Job, Tagging};
use super::limits::Admitted;
use super::models::ServedModel;
use super::refusal::Refusal;
use super::reply::JsonReply;
use super::service::Service;

const MAX_TEXTS: usize = 100_000;
/// The number of characters at the start of a request that the language check is given.
const LANGUAGE_SAMPLE_LENGTH: usize = 1 << 16;
/// In bytes. The limit is low because a response repeats the word for each reading or form.
const MAX_WORD_LENGTH: usize = 1 << 10;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct TagRequest {
    texts: Vec<String>,
    model: Option<String>,
    #[serde(default)]
    alternatives: bool,
    #[serde(default)]
    check_language: bool,
}

pub(super) async fn health() -> Json<Value> {
    Json(json!({ "status": "ok", "version": env!("CARGO_PKG_VERSION") }))
}

/// The body is parsed as JSON whatever its Content-Type, because `curl -d` labels it as a form.
pub(super) async fn tag(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<JsonReply, Refusal> {
    let Admitted { head, body, ticket } = service.limits.admit(request).await?;
    let query = FormArguments::parse(head, Bytes::new()).await?;
    let model = query.text("model")?;
    job::answer(service, ticket, move |service| {
        prepare(&body, model, service)
    })
    .await
}

fn prepare(
    body: &[u8],
    model_in_query: Option<String>,
    service: &Service,
) -> Result<(Job, Vec<Bytes>), Refusal> {
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    let request: TagRequest = serde_json::from_slice(body).map_err(|error| {
        let example = r#"{"texts": ["..."], "model": "ru"}"#;
        Refusal::bad_request(format!(
            "Expected JSON in UTF-8 such as {example}: {error}."
        ))
    })?;
    if request.texts.len() > MAX_TEXTS {
        let message = format!("There are more than {MAX_TEXTS} texts. Send them in parts.");
        return Err(Refusal::too_large(message));
    }
    let settings = StreamOptions::default().input(InputFormat::Text);
    let mut settings = settings.output(OutputFormat::Jsonl);
    settings.read.encoding = Some(encoding_rs::UTF_8);
    let name = request.model.or(model_in_query);
    let served = service.models.find(name.as_deref())?;
    let check = || language_warning(&served.model, &joined_start(&request.texts));
    let job = Job {
        warning: request.check_language.then(check).flatten(),
        served,
        conversion: Conversion {
            settings,
            ranges: false,
            forms: None,
        },
        tagging: match request.alternatives {
            true => Tagging::WithAlternatives,
            false => Tagging::Best,
        },
        envelope: Envelope::Sentences,
        heading: "",
        advice: None,
    };
    Ok((job, request.texts.into_iter().map(Bytes::from).collect()))
}

/// Joins the first texts, since each of them may be too short to reveal its language.
fn joined_start(texts: &[String]) -> String {
    let characters = texts.iter().flat_map(|text| text.chars().chain(['\n']));
    characters.take(LANGUAGE_SAMPLE_LENGTH).collect()
}

pub(super) async fn analyze(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<JsonReply, Refusal> {
    look_up(service, request, |served, arguments| {
        let word = one_word(arguments, "word")?;
        let mut tagger = served.taggers.lend();
        let readings = Value::from_iter(tagger.analyze(&word).iter().map(reading_as_json));
        Ok(json!({ "model": served.name, "form": word, "readings": readings }))
    })
    .await
}

/// Handles a request about a single word or phrase.
pub(super) async fn look_up(
    service: Arc<Service>,
    request: Request,
    answer: fn(&ServedModel, &FormArguments) -> Result<Value, Refusal>,
) -> Result<JsonReply, Refusal> {
    let Admitted { head, body, ticket } = service.limits.admit(request).await?;
    let arguments = FormArguments::parse(head, body).await?;
    let served = service.models.find(arguments.text("model")?.as_deref())?;
    let work = service.workers.run(move || answer(&served, &arguments));
    let json = ticket.deadline().enforce(work).await?;
    Ok(JsonReply::new(vec![format!("{json}\n").into()], ticket))
}

pub(super) fn one_word(arguments: &FormArguments, name: &str) -> Result<String, Refusal> {
    let word = short_text(arguments, name)?.filter(|word| !word.is_empty());
    word.ok_or_else(|| missing(name))
}

pub(super) fn short_text(arguments: &FormArguments, name: &str) -> Result<Option<String>, Refusal> {
    match arguments.text(name)? {
        Some(text) if text.len() > MAX_WORD_LENGTH => Err(Refusal::bad_request(format!(
            "The argument '{name}' is longer than the limit of 1 KiB."
        ))),
        text => Ok(text.map(|text| text.trim().into())),
    }
}
