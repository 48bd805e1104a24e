//! The state that all requests share.

use super::limits::RequestLimits;
use super::models::ModelCatalog;
use super::workers::WorkerPool;

pub(super) struct Service {
    pub models: ModelCatalog,
    pub limits: RequestLimits,
    pub workers: WorkerPool,
}
