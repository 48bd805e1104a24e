//! Parsing a request's arguments from its query string and from a URL-encoded or multipart body.

use std::borrow::Cow;

use axum::body::Body;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header;
use axum::http::request::Parts;
use bytes::Bytes;
use percent_encoding::percent_decode;

use super::refusal::{Refusal, quoted};

/// This is far more than any route needs.
const MAX_ARGUMENTS: usize = 64;

/// A value is decoded only when it is read, so that a long text is decoded on a worker thread.
enum ArgumentValue {
    UrlEncoded(Bytes),
    Plain(Bytes),
}

/// Names and values. If a name occurs more than once, its last value is used.
#[derive(Default)]
pub(super) struct FormArguments(Vec<(Vec<u8>, ArgumentValue)>);

impl FormArguments {
    pub async fn parse(head: Parts, body: Bytes) -> Result<Self, Refusal> {
        let mut arguments = Self::default();
        let query = head.uri.query().unwrap_or_default();
        arguments.add_url_encoded(&Bytes::copy_from_slice(query.as_bytes()))?;
        match &*media_type(&head) {
            _ if body.is_empty() => {}
            "application/x-www-form-urlencoded" => arguments.add_url_encoded(&body)?,
            "multipart/form-data" => {
                let request = Request::from_parts(head, Body::from(body));
                arguments.add_multipart(request).await?;
            }
            other => {
                return Err(Refusal::bad_request(format!(
                    "The Content-Type {} is not supported here. Send the arguments as \
                     application/x-www-form-urlencoded or multipart/form-data, or JSON to /tag.",
                    quoted(other)
                )));
            }
        }
        Ok(arguments)
    }

    fn add(&mut self, name: Vec<u8>, value: ArgumentValue) -> Result<(), Refusal> {
        if self.0.len() == MAX_ARGUMENTS {
            let message = "There are too many arguments. Is every & in the text encoded as %26?";
            return Err(Refusal::bad_request(message));
        }
        self.0.push((name, value));
        Ok(())
    }

    fn add_url_encoded(&mut self, form: &Bytes) -> Result<(), Refusal> {
        let mut start = 0;
        for end in memchr::memchr_iter(b'&', form).chain([form.len()]) {
            let mut name = form.slice(start..end);
            start = end + 1;
            let value = match memchr::memchr(b'=', &name) {
                Some(at) => name.split_off(at).slice(1..),
                None => Bytes::new(),
            };
            self.add(url_decoded(&name), ArgumentValue::UrlEncoded(value))?;
        }
        Ok(())
    }

    async fn add_multipart(&mut self, request: Request) -> Result<(), Refusal> {
        fn malformed(_: impl std::error::Error) -> Refusal {
            Refusal::bad_request("The multipart/form-data body is malformed or truncated.")
        }
        let mut parts = Multipart::from_request(request, &())
            .await
            .map_err(malformed)?;
        while let Some(part) = parts.next_field().await.map_err(malformed)? {
            let name = part.name().unwrap_or_default().into();
            let value = part.bytes().await.map_err(malformed)?;
            self.add(name, ArgumentValue::Plain(value))?;
        }
        Ok(())
    }

    /// An argument's bytes, in whatever character encoding the client used.
    pub fn bytes(&self, name: &str) -> Option<Bytes> {
        let (_, value) = self.0.iter().rfind(|(other, _)| other == name.as_bytes())?;
        Some(match value {
            ArgumentValue::UrlEncoded(bytes) => url_decoded(bytes).into(),
            ArgumentValue::Plain(bytes) => bytes.clone(),
        })
    }

    pub fn text(&self, name: &str) -> Result<Option<String>, Refusal> {
        let text = self
            .bytes(name)
            .map(|bytes| String::from_utf8(bytes.into()));
        let invalid = |_| Refusal::bad_request(format!("The argument '{name}' is not UTF-8."));
        text.transpose().map_err(invalid)
    }
}

pub(super) fn missing(name: &str) -> Refusal {
    Refusal::bad_request(format!("The required argument '{name}' is missing."))
}

/// The Content-Type without its parameters, in lower case.
fn media_type(head: &Parts) -> String {
    let declared = head.headers.get(header::CONTENT_TYPE);
    let declared = declared.and_then(|value| value.to_str().ok());
    let media_type = declared.and_then(|value| value.split(';').next());
    media_type.unwrap_or_default().trim().to_ascii_lowercase()
}

/// Form-parsing libraries replace bytes that are not UTF-8, which would silently corrupt a text in
/// another encoding.
fn url_decoded(encoded: &[u8]) -> Vec<u8> {
    let plus_to_space = |&byte: &u8| if byte == b'+' { b' ' } else { byte };
    let spaced = Vec::from_iter(encoded.iter().map(plus_to_space));
    Cow::from(percent_decode(&spaced)).into_owned()
}
