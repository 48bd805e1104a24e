//! The mapping from URL paths to handlers and to the page's files.

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::StatusCode;
use axum::middleware::from_fn_with_state;
use axum::routing::{get, post};
use flexia_web::{BASE_CSS, CSS, HTML, JAVASCRIPT, asset};

use super::origins::{OriginPolicy, guard};
use super::refusal::Refusal;
use super::service::Service;
use super::{inflection_routes, json_routes, udpipe};

/// Clients append a route to the address that they were given. That address may end in a slash, or
/// still have the path of UDPipe's public service.
const UDPIPE_PREFIXES: [&str; 4] = ["", "/", "/services/udpipe/api", "/services/udpipe/api/"];

macro_rules! page_file {
    ($name:literal) => {
        include_str!(concat!("../page/", $name))
    };
}

const PAGE_FILES: [(&str, &str, &str); 10] = [
    ("/", HTML, page_file!("index.html")),
    ("/page/base.css", CSS, BASE_CSS),
    ("/page/serve.css", CSS, page_file!("serve.css")),
    ("/page/main.js", JAVASCRIPT, page_file!("main.js")),
    ("/page/common.js", JAVASCRIPT, page_file!("common.js")),
    ("/page/draft.js", JAVASCRIPT, page_file!("draft.js")),
    ("/page/save.js", JAVASCRIPT, page_file!("save.js")),
    ("/page/sentences.js", JAVASCRIPT, page_file!("sentences.js")),
    ("/page/word.js", JAVASCRIPT, page_file!("word.js")),
    ("/page/paradigm.js", JAVASCRIPT, page_file!("paradigm.js")),
];

pub(super) fn router(service: Arc<Service>, origins: OriginPolicy) -> Router {
    let mut router = Router::new()
        .route("/tag", post(json_routes::tag))
        .route(
            "/analyze",
            get(json_routes::analyze).post(json_routes::analyze),
        )
        .route(
            "/inflect",
            get(inflection_routes::inflect).post(inflection_routes::inflect),
        )
        .route(
            "/normalize",
            get(inflection_routes::normalize).post(inflection_routes::normalize),
        )
        .route("/health", get(json_routes::health));
    for prefix in UDPIPE_PREFIXES {
        let (models, process) = (format!("{prefix}/models"), format!("{prefix}/process"));
        router = router
            .route(&models, get(udpipe::models).post(udpipe::models))
            .route(&process, get(udpipe::process).post(udpipe::process));
    }
    for (path, content_type, content) in PAGE_FILES {
        router = router.route(path, asset(content_type, content));
    }
    router
        .fallback(async || {
            let routes = "/process, /models, /tag, /analyze, /inflect, /normalize and /health";
            let message = format!("There is no such route. The routes are {routes}.");
            Refusal::new(StatusCode::NOT_FOUND, message)
        })
        .method_not_allowed_fallback(async || {
            let message =
                "This route does not support that HTTP method. For /tag, POST a JSON body.";
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, message)
        })
        // `RequestLimits` reads every body, and has its own limit.
        .layer(DefaultBodyLimit::disable())
        .layer(from_fn_with_state(Arc::new(origins), guard))
        .with_state(service)
}
