//! The routes `/inflect` and `/normalize`.

use std::sync::Arc;

use axum::extract::{Request, State};
use flexia_core::inflection::{InflectOptions, Inflector, ReadingText, character_span};
use flexia_core::pipeline::inflection_as_json;
use serde_json::{Value, json};

use super::arguments::{FormArguments, missing};
use super::json_routes::{look_up, one_word, short_text};
use super::models::ServedModel;
use super::refusal::{Refusal, quoted};
use super::reply::JsonReply;
use super::service::Service;

/// In bytes. The text around the phrase may be as long as a request's body.
const MAX_PHRASE_LENGTH: usize = 1 << 10;

pub(super) async fn inflect(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<JsonReply, Refusal> {
    look_up(service, request, |served, arguments| {
        let features = short_text(arguments, "features")?.unwrap_or_default();
        if arguments.bytes("phrase").is_some() {
            return inflect_phrase(served, arguments, &features);
        }
        let (lemma, mut tagger) = (one_word(arguments, "lemma")?, served.taggers.lend());
        let forms = match short_text(arguments, "form")? {
            Some(form) => {
                let reading = ReadingText {
                    form: &form,
                    lemma: &lemma,
                    upos: &short_text(arguments, "upos")?.unwrap_or_default(),
                    feats: &short_text(arguments, "feats")?.unwrap_or_default(),
                };
                reading.inflect(&features, &served.model, tagger.options())?
            }
            None => {
                let tagging = tagger.options().clone();
                let inflector =
                    Inflector::new(&served.model, &tagging, &features, &options(arguments)?)?;
                inflector.forms(&mut tagger, &lemma).unwrap_or_default()
            }
        };
        let forms = Value::from_iter(forms.iter().map(inflection_as_json));
        Ok(json!({ "model": served.name, "lemma": lemma, "forms": forms }))
    })
    .await
}

fn inflect_phrase(
    served: &ServedModel,
    arguments: &FormArguments,
    features: &str,
) -> Result<Value, Refusal> {
    let (phrase, mut tagger) = (one_word(arguments, "phrase")?, served.taggers.lend());
    let tagging = tagger.options().clone();
    let inflector = Inflector::new(&served.model, &tagging, features, &options(arguments)?)?;
    let forms = inflector.forms(&mut tagger, &phrase)?;
    let forms = Value::from_iter(forms.iter().map(inflection_as_json));
    Ok(json!({ "model": served.name, "phrase": phrase, "forms": forms }))
}

fn options(arguments: &FormArguments) -> Result<InflectOptions, Refusal> {
    let count = short_text(arguments, "count")?.map(|count| count.parse());
    let is_name = match short_text(arguments, "name")?.as_deref() {
        None | Some("false" | "0") => false,
        Some("" | "true" | "1") => true,
        Some(other) => return Err(invalid("name", "true or false", other)),
    };
    Ok(InflectOptions::default()
        .any_count(count.transpose()?)
        .name(is_name))
}

pub(super) async fn normalize(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<JsonReply, Refusal> {
    look_up(service, request, |served, arguments| {
        let text = arguments.text("text")?.ok_or_else(|| missing("text"))?;
        let span = character_span(
            &text,
            offset(arguments, "start")?,
            offset(arguments, "end")?,
        )?;
        if span.len() > MAX_PHRASE_LENGTH {
            let message =
                "The phrase is longer than the limit of 1 KiB. Select it with 'start' and 'end'.";
            return Err(Refusal::bad_request(message));
        }
        let normalized = served.taggers.lend().normalize_span(&text, span.clone())?;
        Ok(json!({ "model": served.name, "phrase": text[span], "normalized": normalized }))
    })
    .await
}

fn offset(arguments: &FormArguments, name: &str) -> Result<Option<usize>, Refusal> {
    let parse = |text: String| {
        text.parse()
            .map_err(|_| invalid(name, "a number of characters", &text))
    };
    short_text(arguments, name)?.map(parse).transpose()
}

fn invalid(name: &str, expected: &str, found: &str) -> Refusal {
    let found = quoted(found);
    Refusal::bad_request(format!(
        "The argument '{name}' must be {expected}, but is {found}."
    ))
}
