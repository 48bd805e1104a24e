//! Error responses. As in UDPipe, they consist of an HTTP status and a message in plain text.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use flexia_core::base::Error;

/// The maximum number of characters of an argument that an error message quotes.
const QUOTED_LENGTH: usize = 60;

pub(super) struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { status, message }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn too_large(message: impl Into<String>) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    }

    pub fn unavailable(message: impl Into<String>) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message)
    }

    /// Appends a hint to the message, if the error is about the request's content.
    pub fn with_advice(mut self, advice: &str) -> Self {
        if self.status == StatusCode::BAD_REQUEST {
            self.message = format!("{}\n{advice}", self.message);
        }
        self
    }
}

/// Quotes the start of a value that the client sent, for use in an error message.
pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", String::from_iter(text.chars().take(QUOTED_LENGTH)))
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        if !message.contains("--encoding") {
            return Self::bad_request(message);
        }
        // The message recommends `--encoding`, which an HTTP client cannot pass.
        let location = message.split(": ").next().unwrap_or_default();
        Self::bad_request(format!(
            "{location}: the text is damaged, or its encoding is unclear: send it in UTF-8"
        ))
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = (self.status, self.message + "\n").into_response();
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            let seconds = HeaderValue::from_static("1");
            response.headers_mut().insert(header::RETRY_AFTER, seconds);
        }
        response
    }
}
