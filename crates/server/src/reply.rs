//! Sending a result to the client.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::body::{Body, HttpBody};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use hyper::body::{Frame, SizeHint};
use tokio::time::Instant;

use super::limits::Ticket;

/// A JSON body in chunks, each of which is freed once it is sent. The request keeps its slot until
/// the last chunk is sent, so that unread results cannot accumulate.
pub(super) struct JsonReply {
    chunks: std::vec::IntoIter<Vec<u8>>,
    length: u64,
    deadline: Instant,
    _ticket: Ticket,
}

impl JsonReply {
    pub fn new(chunks: Vec<Vec<u8>>, ticket: Ticket) -> Self {
        Self {
            length: chunks.iter().map(|chunk| chunk.len() as u64).sum(),
            chunks: chunks.into_iter(),
            deadline: Instant::now() + ticket.timeout,
            _ticket: ticket,
        }
    }
}

impl IntoResponse for JsonReply {
    fn into_response(self) -> Response {
        (
            [(header::CONTENT_TYPE, "application/json")],
            Body::new(self),
        )
            .into_response()
    }
}

impl HttpBody for JsonReply {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        // The socket's write timeout restarts after each flush, so it cannot limit the total time.
        if Instant::now() > self.deadline {
            return Poll::Ready(Some(Err(io::ErrorKind::TimedOut.into())));
        }
        let chunk = self.chunks.next();
        self.length -= chunk.as_ref().map_or(0, Vec::len) as u64;
        Poll::Ready(chunk.map(|chunk| Ok(Frame::data(chunk.into()))))
    }

    fn is_end_stream(&self) -> bool {
        self.length == 0
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.length)
    }
}
