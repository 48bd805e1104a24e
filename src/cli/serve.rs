//! The flags of `flexia serve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::value_parser;
use flexia_server::{ServerSettings, parse_origin, serve};

use super::stream_args::or_all_cores;

/// Tag over HTTP: UDPipe's REST protocol, JSON routes, and a page to try it on
#[derive(clap::Args)]
pub(super) struct Args {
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

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    serve(ServerSettings {
        host: args.host,
        port: args.port,
        models: args.models,
        user_dict: args.user_dict,
        rules: args.rules,
        origins: args.origins,
        max_body: usize::from(args.max_body) << 20,
        max_requests: args.max_requests.into(),
        timeout: Duration::from_secs(args.timeout.into()),
        threads: or_all_cores(args.threads),
    })
}
