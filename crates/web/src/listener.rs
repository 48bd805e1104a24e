//! Accepting connections, limiting their number and idle time, and shutting down gracefully.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, bail};
use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{sleep, timeout};

use super::signals::StopSignals;
use super::socket::Socket;

/// This stays below the usual limit of 1,024 open files per process.
const MAX_CONNECTIONS: u32 = 1000;
/// The size of a connection's buffer in bytes, which also limits a request's URL and headers.
const MAX_BUFFER: usize = 128 << 10;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
/// How long to wait after asking an old connection to close, before asking the next one.
const EVICTION_WAIT: Duration = Duration::from_millis(2);
/// A newer connection is never evicted, because it may not have sent its first request yet.
const MIN_EVICTION_AGE: Duration = Duration::from_secs(1);

/// A bound port. Clients may connect at once, and are answered when `serve` is called.
pub struct Listener {
    socket: TcpListener,
    address: SocketAddr,
    signals: StopSignals,
    timeout: Duration,
    runtime: Runtime,
}

impl Listener {
    /// Port 0 picks any free port. After this call, Ctrl-C and SIGTERM have no effect until `serve`
    /// handles them, so do any slow setup first.
    pub fn bind(host: &str, port: u16) -> anyhow::Result<Self> {
        // These threads do only network I/O. Handlers run their computations on other threads.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(cores.div_ceil(4))
            .enable_all()
            .build()?;
        let host = host.trim_matches(['[', ']']);
        let socket = match runtime.block_on(TcpListener::bind((host, port))) {
            Err(error) if error.kind() == io::ErrorKind::AddrInUse => bail!(
                "port {port} of {host} is in use: choose another with --port, \
                 or any free one with --port 0"
            ),
            bound => bound.with_context(|| format!("cannot listen on port {port} of {host}"))?,
        };
        Ok(Self {
            address: socket.local_addr()?,
            socket,
            signals: runtime.block_on(async { StopSignals::catch() })?,
            timeout: DEFAULT_TIMEOUT,
            runtime,
        })
    }

    /// Sets how long a client may stay idle, take to send its headers, or take to read a response.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The URL at which a browser on this machine reaches the server, without a trailing slash.
    pub fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(match address {
                SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
                SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
            });
        }
        format!("http://{address}")
    }

    /// Serves requests until Ctrl-C or SIGTERM, then finishes those in progress. A second signal
    /// ends the wait, but a task that `spawn_blocking` has started always runs to completion.
    pub fn serve(mut self, router: Router) {
        let connections = Arc::new(Connections {
            router,
            timeout: self.timeout,
            slots: Arc::new(Semaphore::new(MAX_CONNECTIONS as usize)),
            eviction: Notify::new(),
            stopping: watch::Sender::new(false),
        });
        self.runtime.block_on(async {
            tokio::select! {
                _ = tokio::spawn(connections.clone().accept(self.socket)) => {}
                () = self.signals.next() => {}
            }
            connections.stopping.send_replace(true);
            // The timeout applies separately to a request's headers, processing and response.
            let all_closed = connections.slots.acquire_many(MAX_CONNECTIONS);
            tokio::select! {
                _ = timeout(self.timeout * 3, all_closed) => {}
                () = self.signals.next() => {}
            }
        });
    }
}

struct Connections {
    router: Router,
    timeout: Duration,
    slots: Arc<Semaphore>,
    /// Asks the oldest connection to close, as soon as it has no request in progress.
    eviction: Notify,
    stopping: watch::Sender<bool>,
}

impl Connections {
    async fn stopped(&self) {
        self.stopping.subscribe().wait_for(|&is| is).await.ok();
    }

    async fn accept(self: Arc<Self>, socket: TcpListener) {
        loop {
            let (stream, slot) = tokio::select! {
                next = self.next(&socket) => next,
                () = self.stopped() => return,
            };
            tokio::spawn(self.clone().answer(stream, slot));
        }
    }

    /// Accepts a connection. At the limit, the oldest connections are closed to make room, so that
    /// idle clients cannot lock others out.
    async fn next(&self, socket: &TcpListener) -> (TcpStream, OwnedSemaphorePermit) {
        let stream = loop {
            match socket.accept().await {
                Ok((stream, _)) => break stream,
                Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                // The process is out of file descriptors or memory.
                Err(_) => self.evict().await,
            }
        };
        loop {
            match self.slots.clone().try_acquire_owned() {
                Ok(slot) => return (stream, slot),
                Err(_) => self.evict().await,
            }
        }
    }

    async fn evict(&self) {
        self.eviction.notify_one();
        sleep(EVICTION_WAIT).await;
    }

    async fn evicted(&self) {
        sleep(MIN_EVICTION_AGE).await;
        self.eviction.notified().await;
    }

    async fn answer(self: Arc<Self>, stream: TcpStream, _slot: OwnedSemaphorePermit) {
        let socket = TokioIo::new(Socket::new(stream, self.timeout));
        // The timeout for headers also runs while a connection is idle.
        let mut connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(self.timeout)
            .max_buf_size(MAX_BUFFER)
            .serve_connection(socket, TowerToHyperService::new(self.router.clone()));
        // An error here affects only this client, so it is not logged.
        let is_open = tokio::select! {
            biased;
            _ = &mut connection => false,
            () = self.evicted() => true,
            () = self.stopped() => true,
        };
        if is_open {
            Pin::new(&mut connection).graceful_shutdown();
            (&mut connection).await.ok();
        }
        let socket = connection.into_parts().io.into_inner();
        socket.linger().await;
    }
}
