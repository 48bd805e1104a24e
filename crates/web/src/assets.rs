//! Serving the files of a page, which are built into the binary, with security headers.

use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};

pub const HTML: &str = "text/html; charset=utf-8";
pub const CSS: &str = "text/css; charset=utf-8";
pub const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

/// The style sheet that all pages share: colours, fonts and form controls.
pub const BASE_CSS: &str = include_str!("../page/base.css");

/// The Content Security Policy. A page may load only its own server's files, may not have inline
/// scripts or styles, and may not be embedded in a frame.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    connect-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'";

const SECURITY_HEADERS: [(HeaderName, &str); 4] = [
    (header::CONTENT_SECURITY_POLICY, POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

/// Adds the security headers to any response.
pub fn secure(response: impl IntoResponse) -> Response {
    let mut response = response.into_response();
    for (name, value) in SECURITY_HEADERS {
        let value = HeaderValue::from_static(value);
        response.headers_mut().insert(name, value);
    }
    response
}

/// A route that answers GET with a built-in file: `.route("/base.css", asset(CSS, BASE_CSS))`.
pub fn asset<S>(content_type: &'static str, content: &'static str) -> MethodRouter<S>
where
    S: Clone + Send + Sync + 'static,
{
    get(move || async move { secure(([(header::CONTENT_TYPE, content_type)], content)) })
}
