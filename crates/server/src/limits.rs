//! What a request may cost: bytes, time, and a place among those in flight.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::request::Parts;
use bytes::Bytes;
use http_body_util::BodyExt;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

use super::refusal::Refusal;

/// The bodies and results that are held at once, in largest bodies. A result is some 8 times its
/// text in CoNLL-U, and 17 times in JSON.
const HELD_BODIES: usize = 32;

pub(super) struct RequestLimits {
    pub max_body: usize,
    timeout: Duration,
    places: Arc<Semaphore>,
    /// The bytes of all bodies and results.
    held: Arc<AtomicUsize>,
}

/// A request that has arrived whole, and has a place.
pub(super) struct Admitted {
    pub head: Parts,
    pub body: Bytes,
    pub ticket: Ticket,
}

impl RequestLimits {
    pub fn new(max_body: usize, max_requests: usize, timeout: Duration) -> Self {
        Self {
            max_body,
            timeout,
            places: Arc::new(Semaphore::new(max_requests)),
            held: Arc::default(),
        }
    }

    /// A request takes a place only once its body is here, and until then counts only with the
    /// bytes that it has sent. So slow clients keep nobody else out.
    pub async fn admit(&self, request: Request) -> Result<Admitted, Refusal> {
        let mut ticket = Ticket {
            timeout: self.timeout,
            deadline: Instant::now() + self.timeout,
            bytes: 0,
            held: self.held.clone(),
            max_held: self.max_body.saturating_mul(HELD_BODIES),
            _place: None,
        };
        let (head, body) = request.into_parts();
        let late = |_| {
            let limit = self.timeout.as_secs();
            let message = format!("The body did not arrive within {limit} s (--timeout).");
            Refusal::new(StatusCode::REQUEST_TIMEOUT, message)
        };
        let body = timeout_at(ticket.deadline, self.read(body, &mut ticket));
        let body = body.await.map_err(late)??;
        let place = self.places.clone().try_acquire_owned().map_err(|_| {
            Refusal::unavailable("Too many requests are in flight (--max-requests). Try again.")
        })?;
        ticket._place = Some(place);
        Ok(Admitted { head, body, ticket })
    }

    async fn read(&self, mut body: Body, ticket: &mut Ticket) -> Result<Bytes, Refusal> {
        let too_large = || {
            Refusal::too_large(format!(
                "The body is larger than the limit of {} MiB (--max-body). Send it in parts.",
                self.max_body >> 20
            ))
        };
        if body.size_hint().lower() > self.max_body as u64 {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        while let Some(frame) = body.frame().await {
            let broken = |_| Refusal::bad_request("The body is malformed or cut short.");
            let data = frame.map_err(broken)?.into_data().unwrap_or_default();
            if bytes.len() + data.len() > self.max_body {
                return Err(too_large());
            }
            ticket.hold(data.len())?;
            bytes.extend_from_slice(&data);
        }
        Ok(bytes.into())
    }
}

/// A request's share of the server. Dropping it gives everything back, however the request ends.
pub(super) struct Ticket {
    pub timeout: Duration,
    deadline: Instant,
    bytes: usize,
    held: Arc<AtomicUsize>,
    max_held: usize,
    _place: Option<OwnedSemaphorePermit>,
}

impl Ticket {
    /// Counts more bytes as held for this request.
    pub fn hold(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.bytes += bytes;
        let held = self.held.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if self.bytes > self.max_held {
            return Err(Refusal::too_large(format!(
                "The result is larger than the limit of {} MiB. Send the text in parts.",
                self.max_held >> 20
            )));
        }
        if held > self.max_held {
            return Err(Refusal::unavailable(
                "Too much text is in flight. Try again.",
            ));
        }
        Ok(())
    }

    /// The time that is left for the request's work.
    pub fn deadline(&self) -> Deadline {
        Deadline(self.deadline, self.timeout)
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

/// When the time is up, and how long it was.
pub(super) struct Deadline(Instant, Duration);

impl Deadline {
    pub async fn bound<T>(
        self,
        work: impl Future<Output = Result<T, Refusal>>,
    ) -> Result<T, Refusal> {
        timeout_at(self.0, work).await.unwrap_or_else(|_| {
            Err(Refusal::unavailable(format!(
                "The request was not done within {} s (--timeout). Try again, or send less.",
                self.1.as_secs()
            )))
        })
    }
}
