//! The threads that do the work, apart from those that move bytes.

use std::panic::{AssertUnwindSafe, catch_unwind};

use axum::http::StatusCode;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::{Semaphore, oneshot};

use super::refusal::Refusal;

/// Long requests that are tagged at once. Each can keep all threads busy, so more would only hold
/// more half-made results, and lengthen the queue before short requests.
const LONG_JOBS: usize = 2;

/// Takes tasks first come, first served.
pub(super) struct WorkerPool {
    pool: ThreadPool,
    pub long_jobs: Semaphore,
}

impl WorkerPool {
    pub fn new(threads: usize) -> anyhow::Result<Self> {
        Ok(Self {
            pool: ThreadPoolBuilder::new().num_threads(threads).build()?,
            long_jobs: Semaphore::new(LONG_JOBS),
        })
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Queues a task at once. If the future is dropped first, as when its client has gone, the task
    /// never runs.
    pub fn run<T, F>(&self, task: F) -> impl Future<Output = Result<T, Refusal>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce() -> Result<T, Refusal> + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        self.pool.spawn(move || {
            // A task owns its tagger, so a panic leaves nothing half changed behind.
            if !sender.is_closed()
                && let Ok(result) = catch_unwind(AssertUnwindSafe(task))
            {
                sender.send(result).ok();
            }
        });
        async {
            receiver.await.unwrap_or_else(|_| {
                let message = "Flexia failed on this request, which is a bug.";
                Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, message))
            })
        }
    }
}
