//! Running long work so that Ctrl-C can interrupt it.
//!
//! Python runs signal handlers only on its main thread, and only while that holds the interpreter's
//! lock. So the work gets a thread of its own, and the calling thread looks for signals while it
//! waits.

use std::ffi::CString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// The time between two checks for signals.
const POLL: Duration = Duration::from_millis(50);
/// How long to wait for interrupted work to stop. After that, its thread finishes in the
/// background.
const GRACE: Duration = Duration::from_millis(500);
/// The stack level at which a warning names the line that called the package's Python function.
const STACK_LEVEL: i32 = 2;

/// The work's link to the thread that waits for it.
pub struct Caller {
    /// Set once the result is no longer wanted.
    pub stop: Arc<AtomicBool>,
    /// Each message becomes a `UserWarning`.
    pub warnings: Sender<String>,
}

/// Runs `work` without the interpreter's lock. It must change no file, since it may outlive an
/// interrupted call.
pub fn run<R: Send + 'static>(
    py: Python,
    work: impl FnOnce(Caller) -> R + Send + 'static,
) -> PyResult<R> {
    let stop = Arc::new(AtomicBool::new(false));
    let ((warnings, warned), (result_sender, mut results)) = (mpsc::channel(), mpsc::channel());
    let caller = Caller {
        stop: stop.clone(),
        warnings,
    };
    let worker = std::thread::Builder::new()
        .name("flexia".into())
        .spawn(move || {
            result_sender.send(work(caller)).ok();
        })?;
    loop {
        let waiting = &mut results;
        let result = py.detach(move || waiting.recv_timeout(POLL));
        if let Err(error) = warned
            .try_iter()
            .try_for_each(|message| warn(py, &message))
            .and_then(|()| py.check_signals())
        {
            stop.store(true, Ordering::Relaxed);
            if matches!(result, Err(RecvTimeoutError::Timeout)) {
                py.detach(move || results.recv_timeout(GRACE).ok());
            }
            return Err(error);
        }
        if !matches!(result, Err(RecvTimeoutError::Timeout)) {
            py.detach(|| worker.join())
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            return Ok(result.expect("a thread that did not panic has sent its result"));
        }
    }
}

/// Raises a `UserWarning`.
pub fn warn(py: Python, message: &str) -> PyResult<()> {
    PyErr::warn(
        py,
        &py.get_type::<PyUserWarning>(),
        &CString::new(message)?,
        STACK_LEVEL,
    )
}

/// Makes a list, and looks for signals meanwhile if it is long.
pub fn list<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
) -> PyResult<Bound<'py, PyList>> {
    const AT_ONCE: usize = 256;
    let mut items = items.into_iter();
    let list = PyList::new(py, items.by_ref().take(AT_ONCE))?;
    for (index, item) in items.enumerate() {
        if index.is_multiple_of(AT_ONCE) {
            py.check_signals()?;
        }
        list.append(item)?;
    }
    Ok(list)
}
