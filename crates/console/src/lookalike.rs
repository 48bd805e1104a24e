//! The warning that an input which is read as running text is a table, JSON Lines or HTML.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flexia_core::io::{Lookalike, ReadOptions, Stream};
use indicatif::ProgressBar;

use super::terminal::warn;

/// How many bytes at the start of an input are examined: enough for a whole block of zstd.
const HEAD: usize = 160 << 10;

/// Watches the inputs of a run, and warns at most once. It examines a copy of the first bytes after
/// they have been read, so it neither delays nor changes the output.
#[derive(Clone)]
pub struct LookalikeWatch {
    options: ReadOptions,
    bar: ProgressBar,
    advice: fn(Lookalike) -> Option<&'static str>,
    has_warned: Arc<AtomicBool>,
}

impl LookalikeWatch {
    /// `advice` returns the text of the warning, or `None` if no warning is needed.
    pub fn new(
        options: &ReadOptions,
        bar: &ProgressBar,
        advice: fn(Lookalike) -> Option<&'static str>,
    ) -> Self {
        Self {
            options: options.clone(),
            bar: bar.clone(),
            advice,
            has_warned: Arc::default(),
        }
    }

    pub fn wrap<'a>(&self, name: &str, stream: Stream<'a>) -> Stream<'a> {
        Box::new(WatchedStream {
            stream,
            name: name.into(),
            head: Some(Vec::new()),
            watch: self.clone(),
        })
    }
}

struct WatchedStream<'a> {
    stream: Stream<'a>,
    name: String,
    /// A copy of the first bytes, or `None` once they have been examined.
    head: Option<Vec<u8>>,
    watch: LookalikeWatch,
}

impl WatchedStream<'_> {
    fn judge(&mut self) {
        let watch = &self.watch;
        if let Some(head) = self.head.take()
            && let Some(advice) = Lookalike::of(&head, &watch.options).and_then(watch.advice)
            && !watch.has_warned.swap(true, Ordering::Relaxed)
        {
            let show = || warn(format_args!("warning: {}: {advice}", self.name));
            watch.bar.suspend(show);
        }
    }
}

impl Read for WatchedStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.stream.read(buffer)?;
        if let Some(head) = &mut self.head {
            head.extend_from_slice(&buffer[..length]);
            if length == 0 || head.len() >= HEAD {
                self.judge();
            }
        }
        Ok(length)
    }
}

/// An input that was not read to its end is examined too, since the warning may explain why the run
/// stopped.
impl Drop for WatchedStream<'_> {
    fn drop(&mut self) {
        self.judge();
    }
}
