//! The errors with which the server answers a request from the page.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde_json::json;

#[derive(Debug)]
pub(super) enum ReviewRefusal {
    /// Only one tab may work on the file, and it is not this one.
    OtherTab,
    /// Another program has changed the file, which has to be read again.
    FileChanged,
    /// The request or what the annotator typed is wrong.
    Invalid(String),
    /// Reading or writing failed.
    Failed(String),
}

impl ReviewRefusal {
    pub fn no_such_word(word: usize) -> Self {
        Self::Invalid(format!("The file has no word number {word}."))
    }
}

impl IntoResponse for ReviewRefusal {
    fn into_response(self) -> Response {
        let (status, error, message) = match self {
            Self::OtherTab => (
                StatusCode::CONFLICT,
                "other_tab",
                "This file is open in another tab.".into(),
            ),
            Self::FileChanged => (
                StatusCode::CONFLICT,
                "file_changed",
                "The file has changed on disk.".into(),
            ),
            Self::Invalid(message) => (StatusCode::BAD_REQUEST, "invalid", message),
            Self::Failed(message) => (StatusCode::INTERNAL_SERVER_ERROR, "failed", message),
        };
        (status, Json(json!({ "error": error, "message": message }))).into_response()
    }
}
