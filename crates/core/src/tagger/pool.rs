//! Taggers that are kept between uses, so that their caches stay warm.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard};
use std::thread;

use super::options::Options;
use super::tagging::Tagger;
use crate::model::Model;

/// How often a thread tries the lock. After that, it makes a new tagger or drops the one it has.
const LOCK_ATTEMPTS: usize = 1000;

/// Lends taggers with one model and the same options to any number of threads.
///
/// It never blocks on its lock, so a forked process can use its parent's pool even if another
/// thread held the lock at the fork.
pub struct TaggerPool {
    /// New taggers are clones of this one.
    pattern: Tagger,
    threads: usize,
    idle: Mutex<Vec<Tagger>>,
}

impl TaggerPool {
    /// The caches are sized for `threads` taggers that work at the same time.
    pub fn new(model: &Model, options: &Options, threads: usize) -> Self {
        Self {
            pattern: Tagger::with_options(model, options),
            threads,
            idle: Mutex::default(),
        }
    }

    /// Calls `work` with a pool whose first tagger has the caches of `tagger`. Afterwards `tagger`
    /// gets them back, with the words that were added.
    pub fn around<R>(tagger: &Tagger, threads: usize, work: impl FnOnce(&Self) -> R) -> R {
        let pool = Self::new(tagger.model(), tagger.options(), threads);
        let mut first = tagger.clone();
        tagger.swap_caches(&mut first);
        first.share_cache_budget(threads);
        pool.give_back(first);
        let result = work(&pool);
        let mut last = pool.lend();
        last.share_cache_budget(1);
        tagger.swap_caches(&mut last);
        result
    }

    /// An idle tagger or a new one. It returns to the pool when it is dropped.
    pub fn lend(&self) -> PooledTagger<'_> {
        let idle = self.idle().and_then(|mut idle| idle.pop());
        let tagger = idle.unwrap_or_else(|| self.new_tagger());
        PooledTagger { tagger, pool: self }
    }

    fn new_tagger(&self) -> Tagger {
        let mut tagger = self.pattern.clone();
        tagger.share_cache_budget(self.threads);
        tagger
    }

    fn give_back(&self, tagger: Tagger) {
        if let Some(mut idle) = self.idle() {
            idle.push(tagger);
        }
    }

    fn idle(&self) -> Option<MutexGuard<'_, Vec<Tagger>>> {
        let attempt = |_| self.idle.try_lock().map_err(|_| thread::yield_now()).ok();
        (0..LOCK_ATTEMPTS).find_map(attempt)
    }
}

/// A tagger that is borrowed from a [`TaggerPool`].
pub struct PooledTagger<'a> {
    tagger: Tagger,
    pool: &'a TaggerPool,
}

impl PooledTagger<'_> {
    /// Frees the caches and scratch memory, which are large after a very long sentence.
    pub fn free_memory(&mut self) {
        self.tagger = self.pool.new_tagger();
    }
}

impl Deref for PooledTagger<'_> {
    type Target = Tagger;

    fn deref(&self) -> &Tagger {
        &self.tagger
    }
}

impl DerefMut for PooledTagger<'_> {
    fn deref_mut(&mut self) -> &mut Tagger {
        &mut self.tagger
    }
}

impl Drop for PooledTagger<'_> {
    fn drop(&mut self) {
        // A panic may have left the tagger's memory inconsistent.
        if !thread::panicking() {
            let empty = self.pool.pattern.clone();
            self.pool
                .give_back(std::mem::replace(&mut self.tagger, empty));
        }
    }
}
