//! The worker threads, which do the tagging. Network I/O runs on separate threads.

use std::panic::{AssertUnwindSafe, catch_unwind};

use axum::http::StatusCode;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::{Semaphore, oneshot};

use super::refusal::Refusal;

/// How many long requests are tagged at the same time. Each can keep all threads busy, so a higher
/// limit would only keep more partial results in memory and make short requests wait longer.
const MAX_LONG_JOBS: usize = 2;

/// Runs tasks in the order in which they were queued.
pub(super) struct WorkerPool {
    pool: ThreadPool,
    pub long_jobs: Semaphore,
}

impl WorkerPool {
    pub fn new(threads: usize) -> anyhow::Result<Self> {
        Ok(Self {
            pool: ThreadPoolBuilder::new().num_threads(threads).build()?,
            long_jobs: Semaphore::new(MAX_LONG_JOBS),
        })
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Queues a task at once. If the future is dropped before the task starts, for example because
    /// the client has disconnected, the task is skipped.
    pub fn run<T, F>(&self, task: F) -> impl Future<Output = Result<T, Refusal>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce() -> Result<T, Refusal> + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        self.pool.spawn(move || {
            // A task owns its tagger, so a panic cannot leave shared state inconsistent.
            if !sender.is_closed()
                && let Ok(result) = catch_unwind(AssertUnwindSafe(task))
            {
                sender.send(result).ok();
            }
        });
        async {
            receiver.await.unwrap_or_else(|_| {
                let message = "An internal error occurred. This is a bug in Flexia.";
                Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, message))
            })
        }
    }
}
