//! Which web pages may use the server.
//!
//! Any site that the user visits can make the browser call a loopback port, either directly or by
//! pointing its own host name at 127.0.0.1 (DNS rebinding). The `Origin` header reveals a direct
//! call, and the `Host` header reveals rebinding. Clients other than browsers send no `Origin`, so
//! that check does not affect them.

use std::net::IpAddr;
use std::sync::{Arc, Once};

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use flexia_console::warn;
use flexia_web::secure;

use super::refusal::{Refusal, quoted};

const ANY: &str = "*";

pub(super) struct OriginPolicy {
    allowed: Vec<String>,
    /// The value of `--host`, if it is a loopback address. Otherwise the `Host` header is not
    /// checked, because a server on a network can be reached under any name.
    local_host: Option<String>,
    first_refusal: Once,
}

/// Checks a value of `--allow-origin`, and normalizes it to the form that browsers send.
pub fn parse_origin(text: &str) -> Result<String, &'static str> {
    let mut origin = text.trim_end_matches('/').to_ascii_lowercase();
    for (scheme, port) in [("http://", ":80"), ("https://", ":443")] {
        if origin.starts_with(scheme) && origin.ends_with(port) {
            origin.truncate(origin.len() - port.len());
        }
    }
    if origin == ANY || origin == "null" || host_of_origin(&origin).is_some() {
        return Ok(origin);
    }
    Err("expected a scheme and a host with no path, such as https://editor.example, or *")
}

/// The host without its port, and without the brackets around an IPv6 address.
fn host_of(authority: &str) -> Option<String> {
    let authority: Authority = authority.parse().ok()?;
    Some(
        authority
            .host()
            .trim_matches(['[', ']'])
            .to_ascii_lowercase(),
    )
}

fn authority_of(origin: &str) -> Option<&str> {
    Some(origin.split_once("://")?.1)
}

fn host_of_origin(origin: &str) -> Option<String> {
    host_of(authority_of(origin)?)
}

fn is_loopback(host: &str) -> bool {
    let is_named = host == "localhost" || host.ends_with(".localhost");
    is_named
        || host
            .parse()
            .is_ok_and(|address: IpAddr| address.is_loopback())
}

impl OriginPolicy {
    pub fn new(allowed: Vec<String>, local_host: Option<String>) -> Self {
        Self {
            allowed,
            local_host,
            first_refusal: Once::new(),
        }
    }

    fn check(&self, headers: &HeaderMap) -> Result<(), String> {
        if self.allowed.iter().any(|origin| origin == ANY) {
            return Ok(());
        }
        let text = |name| Some(String::from_utf8_lossy(headers.get(name)?.as_bytes()));
        let (authority, origin) = (text(header::HOST), text(header::ORIGIN));
        if let Some(authority) = &authority
            && !host_of(authority).is_some_and(|host| self.answers_to(&host))
        {
            return Err(format!(
                "This server does not answer to the name {}. To allow it, start it with \
                 --allow-origin http://NAME.",
                quoted(authority)
            ));
        }
        match origin {
            Some(origin) if !self.admits(&origin, authority.as_deref()) => Err(format!(
                "Pages from {} may not use this server. To allow them, start it with --allow-origin.",
                quoted(&origin)
            )),
            _ => Ok(()),
        }
    }

    /// Whether to accept this `Host`. Any IP address is accepted, as DNS rebinding needs a name.
    fn answers_to(&self, host: &str) -> bool {
        let Some(own) = &self.local_host else {
            return true;
        };
        let mut allowed = self
            .allowed
            .iter()
            .filter_map(|origin| host_of_origin(origin));
        host.parse::<IpAddr>().is_ok()
            || is_loopback(host)
            || host.eq_ignore_ascii_case(own)
            || allowed.any(|other| other == host)
    }

    fn admits(&self, origin: &str, own_authority: Option<&str>) -> bool {
        let is_own = own_authority.is_some() && authority_of(origin) == own_authority;
        is_own
            || host_of_origin(origin).is_some_and(|host| is_loopback(&host))
            || self.allowed.iter().any(|allowed| allowed == origin)
    }
}

/// Refuses requests from pages that are not allowed, and adds CORS headers to other responses.
pub(super) async fn guard(
    State(policy): State<Arc<OriginPolicy>>,
    request: Request,
    next: Next,
) -> Response {
    if let Err(message) = policy.check(request.headers()) {
        // The browser hides this response from the page, so print the reason in the terminal too.
        let print_warning = || warn(format_args!("warning: {message}"));
        policy.first_refusal.call_once(print_warning);
        return secure(Refusal::new(StatusCode::FORBIDDEN, message));
    }
    let origin = request.headers().get(header::ORIGIN).cloned();
    let mut response = secure(match *request.method() {
        Method::OPTIONS => preflight(request.headers()),
        _ => next.run(request).await,
    });
    if let Some(origin) = origin {
        let headers = response.headers_mut();
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(header::VARY, HeaderValue::from_static("Origin"));
    }
    response
}

fn preflight(request: &HeaderMap) -> Response {
    let granted = [
        ("access-control-allow-methods", "GET, POST"),
        ("access-control-allow-private-network", "true"),
        ("access-control-max-age", "600"),
    ];
    let asked = request.get(header::ACCESS_CONTROL_REQUEST_HEADERS);
    let asked = asked.map(|names| [(header::ACCESS_CONTROL_ALLOW_HEADERS, names.clone())]);
    (StatusCode::NO_CONTENT, granted, asked, ()).into_response()
}
