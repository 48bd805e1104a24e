//! The flags of `flexia serve`, and starting it.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::value_parser;

use super::limits::RequestLimits;
use super::models::ModelCatalog;
use super::origins::{OriginPolicy, parse_origin};
use super::routes::router;
use super::service::Service;
use super::workers::WorkerPool;
use crate::cli::web::Listener;
use crate::cli::{print, warn};

/// Tag over HTTP: UDPipe's REST protocol, JSON routes, and a page to try it on
#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The address to listen on; 0.0.0.0 lets other machines in
    #[arg(long, default_value = "127.0.0.1")]
    host: String,
    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 8001)]
    port: u16,
    /// Also serve this model file, under its name without the extension. The first -m is the
    /// default model, and may be ru or bg
    #[arg(short, long = "model", value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// Your own words for the default model, as for `flexia tag`
    #[arg(long, value_name = "TSV")]
    user_dict: Option<PathBuf>,
    /// Rules for the default model, as for `flexia tag`
    #[arg(long, value_name = "TOML")]
    rules: Option<PathBuf>,
    /// Let the pages of a site, such as `https://editor.example`, call the server; * lets any
    #[arg(long = "allow-origin", value_name = "ORIGIN", value_parser = parse_origin)]
    origins: Vec<String>,
    /// The largest request body, in MiB; a larger one gets 413
    #[arg(long, value_name = "MIB", default_value_t = 16, value_parser = value_parser!(u16).range(1..=1024))]
    max_body: u16,
    /// The most requests in flight; a further one gets 503
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u16).range(1..))]
    max_requests: u16,
    /// The time for a request to arrive and be tagged, and again for its answer to be read
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = value_parser!(u16).range(1..))]
    timeout: u16,
    /// Threads that tag [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    let cores = || std::thread::available_parallelism().ok();
    let threads = args.threads.or_else(cores).map_or(1, NonZeroUsize::get);
    let timeout = Duration::from_secs(args.timeout.into());
    let overrides = (args.user_dict.as_deref(), args.rules.as_deref());
    let max_body = usize::from(args.max_body) << 20;
    let service = Service {
        models: ModelCatalog::load(&args.models, overrides, threads)?,
        limits: RequestLimits::new(max_body, args.max_requests.into(), timeout),
        workers: WorkerPool::new(threads)?,
    };
    let listener = Listener::bind(&args.host, args.port)?.timeout(timeout);
    let is_local = listener.address().ip().is_loopback();
    if !is_local {
        warn(format_args!(
            "warning: anyone who can reach {} may use this server",
            listener.address()
        ));
    }
    // The message of a panic may quote a user's text.
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string);
        warn(format_args!(
            "internal error at {}",
            place.unwrap_or_default()
        ));
    }));
    let names = service.models.names();
    // A service manager may have closed standard output, which is no reason to stop.
    print(&format!("Serving {names} at {}\n", listener.url())).ok();
    let origins = OriginPolicy::new(args.origins, is_local.then_some(args.host));
    listener.serve(router(Arc::new(service), origins));
    Ok(())
}
