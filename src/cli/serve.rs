//! The flags of `flexia serve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::value_parser;
use flexia_server::{ServerSettings, parse_origin, serve};

use super::stream_args::or_all_cores;

/// Run an HTTP server with UDPipe's REST protocol, a JSON API and a web page
#[derive(clap::Args)]
pub(super) struct Args {
    /// The address to listen on; 0.0.0.0 accepts connections from other machines
    #[arg(long, default_value = "127.0.0.1")]
    host: String,
    /// The port to listen on; 0 picks any free port
    #[arg(long, value_name = "N", default_value_t = 8001)]
    port: u16,
    /// Also serve this model file, under its file name without the extension. The first -m sets the
    /// default model, and may also be ru or bg
    #[arg(short, long = "model", value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// A user dictionary for the default model, as for `flexia tag`
    #[arg(long, value_name = "TSV")]
    user_dict: Option<PathBuf>,
    /// Rules for the default model, as for `flexia tag`
    #[arg(long, value_name = "TOML")]
    rules: Option<PathBuf>,
    /// Allow web pages from this site, such as `https://editor.example`, to call the server; *
    /// allows any site
    #[arg(long = "allow-origin", value_name = "ORIGIN", value_parser = parse_origin)]
    origins: Vec<String>,
    /// The maximum size of a request body, in MiB; a larger request gets status 413
    #[arg(long, value_name = "MIB", default_value_t = 16, value_parser = value_parser!(u16).range(1..=1024))]
    max_body: u16,
    /// The maximum number of requests in progress; any further request gets status 503
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u16).range(1..))]
    max_requests: u16,
    /// The time limit for receiving and tagging a request, and separately for sending the response
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = value_parser!(u16).range(1..))]
    timeout: u16,
    /// The number of tagging threads [default: all cores]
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
