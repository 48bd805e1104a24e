//! A TCP stream with a write timeout, and a lingering close that lets the client read the response.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep, timeout};

/// A lingering close ends when the client has sent nothing for this long.
const LINGER_PAUSE: Duration = Duration::from_secs(1);
/// The maximum duration of a lingering close.
const LINGER_TOTAL: Duration = Duration::from_secs(10);

pub(super) struct Socket {
    stream: TcpStream,
    write_timeout: Duration,
    /// Starts at the first write that blocks, and is cleared only by a flush. A client therefore
    /// cannot postpone it by reading an occasional byte.
    write_deadline: Option<Pin<Box<Sleep>>>,
    last_write: Option<Instant>,
}

impl Socket {
    pub fn new(stream: TcpStream, write_timeout: Duration) -> Self {
        // This fails only if the client has disconnected, which the first read reports.
        stream.set_nodelay(true).ok();
        Self {
            stream,
            write_timeout,
            write_deadline: None,
            last_write: None,
        }
    }

    /// A lingering close (RFC 9112, section 9.6). Closing with unread input resets the connection,
    /// and a client that is still sending a refused body would never see the refusal.
    pub async fn linger(self) {
        let just_answered = self
            .last_write
            .is_some_and(|at| at.elapsed() < LINGER_PAUSE);
        if !just_answered {
            return;
        }
        let discard = async {
            while let Ok(Ok(())) = timeout(LINGER_PAUSE, self.stream.readable()).await {
                match self.stream.try_read(&mut [0; 1 << 15]) {
                    Ok(0) => break,
                    Err(error) if error.kind() != io::ErrorKind::WouldBlock => break,
                    _ => tokio::task::yield_now().await,
                }
            }
        };
        timeout(LINGER_TOTAL, discard).await.ok();
    }
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, slices);
        if written.is_ready() {
            self.last_write = Some(Instant::now());
            return written;
        }
        let limit = self.write_timeout;
        let start = || Box::pin(sleep(limit));
        let deadline = self.write_deadline.get_or_insert_with(start);
        ready!(deadline.as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.write_deadline = None;
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
