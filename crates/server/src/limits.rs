//! Limits on the size and duration of a request, and on the number of requests in flight.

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

/// The limit on all bodies and results in memory, as a multiple of `--max-body`. A result is about
/// 8 times as large as its text in CoNLL-U, and 17 times as large in JSON.
const MAX_MEMORY_IN_BODIES: usize = 32;

pub(super) struct RequestLimits {
    pub max_body: usize,
    timeout: Duration,
    /// One permit for each request that may be in flight.
    slots: Arc<Semaphore>,
    /// The total size in bytes of all bodies and results in memory.
    held: Arc<AtomicUsize>,
}

/// A request whose body has been read, and that has been given a slot.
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
            slots: Arc::new(Semaphore::new(max_requests)),
            held: Arc::default(),
        }
    }

    /// Reads the body, and then takes a slot. Until its body is complete, a request is charged only
    /// for the bytes received so far, so slow clients cannot use up the slots.
    pub async fn admit(&self, request: Request) -> Result<Admitted, Refusal> {
        let mut ticket = Ticket {
            timeout: self.timeout,
            deadline: Instant::now() + self.timeout,
            bytes: 0,
            held: self.held.clone(),
            max_held: self.max_body.saturating_mul(MAX_MEMORY_IN_BODIES),
            _slot: None,
        };
        let (head, body) = request.into_parts();
        let late = |_| {
            let limit = self.timeout.as_secs();
            let message = format!("The body did not arrive within {limit} s (--timeout).");
            Refusal::new(StatusCode::REQUEST_TIMEOUT, message)
        };
        let body = timeout_at(ticket.deadline, self.read(body, &mut ticket));
        let body = body.await.map_err(late)??;
        let slot = self.slots.clone().try_acquire_owned().map_err(|_| {
            Refusal::unavailable("Too many requests are in flight (--max-requests). Try again.")
        })?;
        ticket._slot = Some(slot);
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
            let broken = |_| Refusal::bad_request("The body is malformed or truncated.");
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

/// A request's slot, memory and deadline. Dropping the ticket releases the slot and the memory,
/// however the request ends.
pub(super) struct Ticket {
    pub timeout: Duration,
    deadline: Instant,
    bytes: usize,
    held: Arc<AtomicUsize>,
    max_held: usize,
    _slot: Option<OwnedSemaphorePermit>,
}

impl Ticket {
    /// Charges more bytes of memory to this request, and fails if that exceeds a limit.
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
                "The server is processing too much text. Try again.",
            ));
        }
        Ok(())
    }

    /// When the work on this request must be finished.
    pub fn deadline(&self) -> Deadline {
        Deadline(self.deadline, self.timeout)
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

/// The moment when a request times out, and the timeout itself for the error message.
pub(super) struct Deadline(Instant, Duration);

impl Deadline {
    /// Awaits `work`, and cancels it if the deadline passes.
    pub async fn enforce<T>(
        self,
        work: impl Future<Output = Result<T, Refusal>>,
    ) -> Result<T, Refusal> {
        timeout_at(self.0, work).await.unwrap_or_else(|_| {
            Err(Refusal::unavailable(format!(
                "The request was not done within {} s (--timeout). Try again, or send less text.",
                self.1.as_secs()
            )))
        })
    }
}
