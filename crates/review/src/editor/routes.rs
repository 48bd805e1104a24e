//! The routes for the page's files and its single API endpoint. All require the token.

use std::sync::Arc;

use axum::extract::rejection::JsonRejection;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::middleware::{self, Next};
use axum::response::{Redirect, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use flexia_web::{BASE_CSS, CSS, HTML, JAVASCRIPT, asset, secure};
use serde_json::Value;

use super::access::AccessRules;
use super::api::{PageRequest, ReviewApi};
use super::refusal::ReviewRefusal;

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../page/", $name)))),*]
    };
}

const PAGE: &str = include_str!("../../page/index.html");
const STYLES: [(&str, &str); 2] = built_in!["page.css", "dialogs.css"];
const SCRIPTS: [(&str, &str); 15] = built_in![
    "api.js",
    "commands.js",
    "completion.js",
    "dom.js",
    "editor.js",
    "focus.js",
    "forms.js",
    "keys.js",
    "main.js",
    "notices.js",
    "occurrences.js",
    "queue.js",
    "readings.js",
    "session.js",
    "tagset.js"
];

pub(super) fn router(api: Arc<ReviewApi>, rules: AccessRules) -> Router {
    let root = format!("/{}/", rules.token);
    let with_slash = Redirect::temporary(&root);
    let mut router = Router::new()
        .route(root.trim_end_matches('/'), get(|| async { with_slash }))
        .route(&root, asset(HTML, PAGE))
        .route(&format!("{root}api"), post(answer))
        .route(&format!("{root}base.css"), asset(CSS, BASE_CSS));
    for (content_type, files) in [(CSS, &STYLES[..]), (JAVASCRIPT, &SCRIPTS)] {
        for (name, content) in files {
            router = router.route(&format!("{root}{name}"), asset(content_type, content));
        }
    }
    let guard = middleware::from_fn_with_state(Arc::new(rules), guard);
    router.layer(guard).with_state(api)
}

async fn guard(State(rules): State<Arc<AccessRules>>, request: Request, next: Next) -> Response {
    match rules.check(request.uri().path(), request.headers()) {
        Ok(()) => secure(next.run(request).await),
        Err(reason) => secure((StatusCode::FORBIDDEN, reason)),
    }
}

async fn answer(
    State(api): State<Arc<ReviewApi>>,
    request: Result<Json<PageRequest>, JsonRejection>,
) -> Result<Json<Value>, ReviewRefusal> {
    let Json(request) =
        request.map_err(|rejection| ReviewRefusal::Invalid(rejection.body_text()))?;
    let answered = tokio::task::spawn_blocking(move || api.answer(request)).await;
    let answer = answered.map_err(|error| ReviewRefusal::Failed(error.to_string()))?;
    answer.map(Json)
}
