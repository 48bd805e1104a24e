//! Spreading the items of a batch over threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use flexia::Tagger;
use flexia_core::tagger::TaggerPool;

/// Maps items in order, on all cores unless `threads` says otherwise. Once `stop` is set, items
/// are left out. No thread is kept for later, so this also works in a forked process.
pub fn map<T: Sync, R: Send>(
    pool: &TaggerPool,
    items: &[T],
    threads: Option<NonZeroUsize>,
    stop: &AtomicBool,
    work: impl Fn(&mut Tagger, &T) -> R + Sync,
) -> Vec<R> {
    let cores = || std::thread::available_parallelism().ok();
    let threads = if items.len() < 2 {
        1
    } else {
        threads
            .or_else(cores)
            .map_or(1, NonZeroUsize::get)
            .min(items.len())
    };
    let (size, next) = (
        (items.len() / (8 * threads)).clamp(1, 256),
        AtomicUsize::new(0),
    );
    let share = || {
        let mut tagger = pool.lend();
        let starts = std::iter::repeat_with(|| next.fetch_add(size, Ordering::Relaxed));
        let chunk = |start: usize| {
            (
                start,
                items[start..]
                    .iter()
                    .take(size)
                    .map(|item| work(&mut tagger, item))
                    .collect(),
            )
        };
        let is_wanted = |&start: &usize| start < items.len() && !stop.load(Ordering::Relaxed);
        starts
            .take_while(is_wanted)
            .map(chunk)
            .collect::<Vec<(usize, Vec<R>)>>()
    };
    let mut chunks = std::thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let others: Vec<_> = (1..threads)
            .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, share).ok())
            .collect();
        let mut chunks = share();
        for other in others {
            chunks.extend(
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        chunks
    });
    chunks.sort_unstable_by_key(|chunk| chunk.0);
    chunks.into_iter().flat_map(|chunk| chunk.1).collect()
}
