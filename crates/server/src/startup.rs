//! The server's settings and its startup.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use flexia_console::{print, warn};
use flexia_web::Listener;

use super::limits::RequestLimits;
use super::models::ModelCatalog;
use super::origins::OriginPolicy;
use super::routes::router;
use super::service::Service;
use super::workers::WorkerPool;

/// The settings given by the flags of `flexia serve`.
pub struct ServerSettings {
    pub host: String,
    pub port: u16,
    /// Model files to serve besides the bundled ones. The first is the default model.
    pub models: Vec<PathBuf>,
    pub user_dict: Option<PathBuf>,
    pub rules: Option<PathBuf>,
    /// The sites whose pages may call the server.
    pub origins: Vec<String>,
    /// The maximum size of a request body, in bytes.
    pub max_body: usize,
    pub max_requests: usize,
    pub timeout: Duration,
    pub threads: usize,
}

/// Serves until a signal stops the process.
pub fn serve(settings: ServerSettings) -> anyhow::Result<()> {
    let (threads, timeout) = (settings.threads, settings.timeout);
    let overrides = (settings.user_dict.as_deref(), settings.rules.as_deref());
    let service = Service {
        models: ModelCatalog::load(&settings.models, overrides, threads)?,
        limits: RequestLimits::new(settings.max_body, settings.max_requests, timeout),
        workers: WorkerPool::new(threads)?,
    };
    let listener = Listener::bind(&settings.host, settings.port)?.timeout(timeout);
    let is_local = listener.address().ip().is_loopback();
    if !is_local {
        warn(format_args!(
            "warning: anyone who can reach {} may use this server",
            listener.address()
        ));
    }
    // Log only the location of a panic, because its message may quote a user's text.
    std::panic::set_hook(Box::new(|panic| {
        let location = panic.location().map(ToString::to_string);
        warn(format_args!(
            "internal error at {}",
            location.unwrap_or_default()
        ));
    }));
    let names = service.models.names();
    // A service manager may have closed standard output, which is no reason to stop.
    print(&format!("Serving {names} at {}\n", listener.url())).ok();
    let origins = OriginPolicy::new(settings.origins, is_local.then_some(settings.host));
    listener.serve(router(Arc::new(service), origins));
    Ok(())
}
