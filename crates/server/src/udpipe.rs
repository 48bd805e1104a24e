//! UDPipe's REST protocol: `/models` and `/process`.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use bytes::Bytes;
use flexia_core::pipeline::conversion::{Conversion, FormLayout, FormOutput};
use flexia_core::pipeline::{InputFormat, StreamOptions};
use serde_json::Value;

use super::arguments::{FormArguments, missing};
use super::envelope::Envelope;
use super::job::{self, Job, Tagging};
use super::limits::Admitted;
use super::refusal::{Refusal, quoted};
use super::reply::JsonReply;
use super::service::Service;

const NO_PARSER: &str = "Flexia has no parser: it tokenizes, tags and lemmatizes.";
const TEXT_ADVICE: &str = "The data was read as CoNLL-U. For running text, add 'tokenizer='.";

pub(super) async fn models(State(service): State<Arc<Service>>) -> Json<Value> {
    Json(service.models.listing())
}

pub(super) async fn process(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<JsonReply, Refusal> {
    let Admitted { head, body, ticket } = service.limits.admit(request).await?;
    let arguments = FormArguments::parse(head, body).await?;
    job::answer(service, ticket, move |service| prepare(&arguments, service)).await
}

fn prepare(arguments: &FormArguments, service: &Service) -> Result<(Job, Vec<Bytes>), Refusal> {
    // Even an empty value enables a step. The options of UDPipe's own tagger are ignored.
    let is_on = |step| arguments.bytes(step).is_some_and(|value| value != "none");
    if is_on("parser") {
        let message = format!("{NO_PARSER} Leave out the argument 'parser'.");
        return Err(Refusal::bad_request(message));
    }
    let served = service.models.find(arguments.text("model")?.as_deref())?;
    let (tokenizer, input) = (arguments.text("tokenizer")?, arguments.text("input")?);
    let (format, options) = match &tokenizer {
        Some(options) => (InputFormat::Text, &**options),
        None => input_format(input.as_deref().unwrap_or_default())?,
    };
    // Unknown options are ignored, as in UDPipe. `normalized_spaces` is always in effect.
    let is_text = format == InputFormat::Text;
    if has_option(options, "joint_with_parsing") {
        let message = format!("{NO_PARSER} Leave out the option 'joint_with_parsing'.");
        return Err(Refusal::bad_request(message));
    }
    let mut settings = StreamOptions::default().input(format);
    settings.sentence_per_line = is_text && has_option(options, "presegmented");
    let forms = output_format(arguments.text("output")?.as_deref().unwrap_or_default())?;
    let shows_tags = is_on("tagger") && forms.is_none();
    let generates_conllu = format != InputFormat::Conllu && forms.is_none();
    let job = Job {
        served,
        conversion: Conversion {
            settings,
            ranges: is_text && has_option(options, "ranges"),
            forms,
        },
        tagging: if shows_tags {
            Tagging::Best
        } else {
            Tagging::Off
        },
        envelope: Envelope::Udpipe,
        heading: if generates_conllu { "# newdoc\n" } else { "" },
        warning: None,
        advice: (format == InputFormat::Conllu).then_some(TEXT_ADVICE),
    };
    let data = arguments.bytes("data").ok_or_else(|| missing("data"))?;
    Ok((job, vec![data]))
}

/// Splits `name=option;option=value` into the name and its options.
fn split_options(format: &str) -> (&str, &str) {
    format.split_once('=').unwrap_or((format, ""))
}

fn has_option(options: &str, name: &str) -> bool {
    let mut options = options.split(';');
    options.any(|option| split_options(option.trim()).0 == name)
}

fn input_format(input: &str) -> Result<(InputFormat, &str), Refusal> {
    let (name, options) = split_options(input);
    let format = match name {
        "" | "conllu" => InputFormat::Conllu,
        "horizontal" => InputFormat::Tokens,
        "vertical" => InputFormat::Vertical,
        "generic_tokenizer" => InputFormat::Text,
        _ => {
            return Err(Refusal::bad_request(format!(
                "Unknown input format {}. Use conllu, horizontal, vertical or \
                 generic_tokenizer.",
                quoted(input)
            )));
        }
    };
    Ok((format, options))
}

/// Returns `None` for CoNLL-U.
fn output_format(output: &str) -> Result<Option<FormOutput>, Refusal> {
    let (name, options) = split_options(output);
    let paragraphs = has_option(options, "paragraphs");
    let (layout, paragraphs) = match name {
        "" | "conllu" if !has_option(options, "v1") => return Ok(None),
        "horizontal" => (FormLayout::Horizontal, paragraphs),
        "vertical" => (FormLayout::Vertical, paragraphs),
        "plaintext" if has_option(options, "normalized_spaces") => (FormLayout::Sentences, true),
        "plaintext" => (FormLayout::Original, false),
        "epe" | "matxin" => {
            let message =
                format!("{NO_PARSER} The output format '{name}' needs a dependency tree.");
            return Err(Refusal::bad_request(message));
        }
        _ => {
            return Err(Refusal::bad_request(format!(
                "Unknown output format {}. Use conllu, horizontal, vertical or plaintext.",
                quoted(output)
            )));
        }
    };
    Ok(Some(FormOutput { layout, paragraphs }))
}
