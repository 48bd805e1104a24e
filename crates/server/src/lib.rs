//! `flexia serve`: UDPipe's REST protocol, JSON routes and a page, over HTTP.
//!
//! A request passes `origins`, is read and admitted by `limits`, and becomes a `job` in `udpipe` or
//! `json_routes`. The job's batches are tagged by `workers` with the taggers that `models` keeps,
//! and `envelope` joins them into the answer.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod arguments;
mod envelope;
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
