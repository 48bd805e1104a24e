//! `flexia serve`: UDPipe's REST protocol, JSON routes and a page, over HTTP.
//!
//! `origins` first checks which web page, if any, sent a request. `limits` reads the body and
//! checks that the server has capacity for it. `udpipe` or `json_routes` turns the arguments into a
//! `job`. The threads in `workers` tag the job's batches, using the taggers that `models` keeps,
//! and `envelope` joins the results into the response.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod arguments;
mod envelope;
mod inflection_routes;
mod job;
mod json_routes;
mod limits;
mod models;
mod origins;
mod refusal;
mod reply;
mod routes;
mod service;
mod startup;
mod udpipe;
mod workers;

pub use origins::parse_origin;
pub use startup::{ServerSettings, serve};
