//! Accepting connections, keeping them within limits, and stopping cleanly.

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

/// Below the 1,024 open files that a process usually may have.
const MAX_CONNECTIONS: u32 = 1000;
/// The most that is buffered for a connection. It bounds a request's address and headers too.
const MAX_BUFFER: usize = 128 << 10;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a new connection waits for an old one to close, before the next is asked.
const EVICTION_WAIT: Duration = Duration::from_millis(2);
/// A younger connection may not have had the time to send its first request.
const EVICTION_AGE: Duration = Duration::from_secs(1);

/// A bound port. Clients may connect at once, and are answered when `serve` is called.
pub struct Listener {
    socket: TcpListener,
    address: SocketAddr,
    signals: StopSignals,
    timeout: Duration,
    runtime: Runtime,
}

impl Listener {
    /// Port 0 takes any free port. From here on, Ctrl-C and SIGTERM are left for `serve` to obey,
    /// so slow preparations belong before this call.
    pub fn bind(host: &str, port: u16) -> anyhow::Result<Self> {
        // These threads only move bytes. Handlers give their work to `spawn_blocking`.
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

    /// Where a browser on this machine finds the server, with no final slash.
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

    /// Answers until Ctrl-C or SIGTERM, and then finishes the requests under way. A second signal
    /// cuts that short, but work that `spawn_blocking` has begun always ends first.
    pub fn serve(mut self, router: Router) {
        let connections = Arc::new(Connections {
            router,
            timeout: self.timeout,
            vacancies: Arc::new(Semaphore::new(MAX_CONNECTIONS as usize)),
            eviction: Notify::new(),
            stopping: watch::Sender::new(false),
        });
        self.runtime.block_on(async {
            tokio::select! {
                _ = tokio::spawn(connections.clone().accept(self.socket)) => {}
                () = self.signals.next() => {}
            }
            connections.stopping.send_replace(true);
            // A request may take the timeout for each of its headers, its work and its response.
            let all_closed = connections.vacancies.acquire_many(MAX_CONNECTIONS);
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
    vacancies: Arc<Semaphore>,
    /// Asks the oldest connection to close, as soon as it has no request under way.
    eviction: Notify,
    stopping: watch::Sender<bool>,
}

impl Connections {
    async fn stopped(&self) {
        self.stopping.subscribe().wait_for(|&is| is).await.ok();
    }

    async fn accept(self: Arc<Self>, socket: TcpListener) {
        loop {
            let (stream, vacancy) = tokio::select! {
                next = self.next(&socket) => next,
                () = self.stopped() => return,
            };
            tokio::spawn(self.clone().answer(stream, vacancy));
        }
    }

    /// When there is no room, old connections make way, so that silent clients lock nobody out.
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
            match self.vacancies.clone().try_acquire_owned() {
                Ok(vacancy) => return (stream, vacancy),
                Err(_) => self.evict().await,
            }
        }
    }

    async fn evict(&self) {
        self.eviction.notify_one();
        sleep(EVICTION_WAIT).await;
    }

    async fn evicted(&self) {
        sleep(EVICTION_AGE).await;
        self.eviction.notified().await;
    }

    async fn answer(self: Arc<Self>, stream: TcpStream, _vacancy: OwnedSemaphorePermit) {
        let socket = TokioIo::new(Socket::new(stream, self.timeout));
        // The timeout for headers also runs while a connection is idle.
        let mut connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(self.timeout)
            .max_buf_size(MAX_BUFFER)
            .serve_connection(socket, TowerToHyperService::new(self.router.clone()));
        // An error here is one client's, and nobody else needs to hear of it.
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
