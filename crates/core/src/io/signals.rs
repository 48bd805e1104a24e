//! Deleting partial output files when Ctrl-C, SIGTERM or SIGHUP ends a command.
//!
//! The signal handler itself deletes the files and then lets the signal end the process. Waking a
//! thread to do so would be too late: Ctrl-C also ends the program that feeds a pipe, and the
//! command would meanwhile commit its output as if the input were complete.

#![allow(unsafe_code)]

use std::path::Path;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr};

use system::SystemPath;

/// The partial files. A signal handler must not lock or allocate, so this is a fixed table of
/// boxed paths. A command writes only one file at a time.
static PATHS: [AtomicPtr<SystemPath>; 8] = [const { AtomicPtr::new(null_mut()) }; 8];
/// Set once a handler has started to read `PATHS`. No path is freed after that.
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C, SIGTERM and SIGHUP delete partial files before they end the process. Only the
/// commands call this; the library never changes how signals are handled.
///
/// A signal that is ignored, as under `nohup`, or that already has a handler is left alone. A
/// handler that is installed later, as by the servers, takes over completely.
pub fn delete_partial_files_on_signals() {
    system::install_handler();
}

/// While this exists, a signal that ends the command deletes the file.
pub(super) struct SignalRegistration(Option<&'static AtomicPtr<SystemPath>>);

impl SignalRegistration {
    pub fn new(path: &Path) -> Self {
        let boxed = Box::into_raw(Box::new(system::path(path)));
        let claim = |slot: &&AtomicPtr<_>| {
            let exchanged = slot.compare_exchange(null_mut(), boxed, SeqCst, SeqCst);
            exchanged.is_ok()
        };
        let slot = PATHS.iter().find(claim);
        if slot.is_none() {
            // SAFETY: the pointer came from `Box::into_raw` above and was stored nowhere.
            drop(unsafe { Box::from_raw(boxed) });
        }
        Self(slot)
    }
}

impl Drop for SignalRegistration {
    fn drop(&mut self) {
        let boxed = self.0.map(|slot| slot.swap(null_mut(), SeqCst));
        if let Some(boxed) = boxed.filter(|_| !IS_ENDING.load(SeqCst)) {
            // SAFETY: this is the box that `new` stored. No handler had started when it was taken
            // out of the table, so none can have seen it.
            drop(unsafe { Box::from_raw(boxed) });
        }
    }
}

fn delete_partial_files() {
    IS_ENDING.store(true, SeqCst);
    for slot in &PATHS {
        // SAFETY: the pointer is null or a live box, and `IS_ENDING` keeps it from being freed.
        if let Some(path) = unsafe { slot.load(SeqCst).as_ref() } {
            system::delete(path);
        }
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::{CString, c_int};
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;
    use std::ptr::{null, null_mut};

    pub type SystemPath = CString;

    pub fn path(path: &Path) -> CString {
        // No file can be created at a path that contains NUL.
        CString::new(path.as_os_str().as_bytes()).unwrap_or_default()
    }

    pub fn delete(path: &CString) {
        // SAFETY: the path is a valid C string, and `unlink` is async-signal-safe.
        unsafe { libc::unlink(path.as_ptr()) };
    }

    pub fn install_handler() {
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            if handler_of(signal) == libc::SIG_DFL {
                set_handler(signal, own_handler());
            }
        }
    }

    fn own_handler() -> libc::sighandler_t {
        handle as extern "C" fn(c_int) as libc::sighandler_t
    }

    fn handler_of(signal: c_int) -> libc::sighandler_t {
        // SAFETY: all zeros is a valid `sigaction`, and with a null action the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, null(), &raw mut action);
            action.sa_sigaction
        }
    }

    fn set_handler(signal: c_int, handler: libc::sighandler_t) {
        // SAFETY: the handler is `SIG_DFL` or `handle`, which makes only async-signal-safe calls.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = handler;
            // The signal stays unblocked in the handler, so that raising it there acts at once.
            action.sa_flags = libc::SA_NODEFER;
            libc::sigaction(signal, &raw const action, null_mut());
        }
    }

    #[inline(never)]
    extern "C" fn handle(signal: c_int) {
        // Tokio calls the handler that it has replaced. The server then stops in its own way.
        if handler_of(signal) != own_handler() {
            return;
        }
        super::delete_partial_files();
        set_handler(signal, libc::SIG_DFL);
        // SAFETY: both calls are async-signal-safe.
        unsafe {
            // Dying of the signal tells a shell to stop its script too.
            libc::raise(signal);
            // The first process of a container is immune to the default action.
            libc::_exit(128 + signal);
        }
    }
}

/// Windows has only Ctrl-C. Its handler runs on a thread of its own, so it may call anything.
#[cfg(windows)]
mod system {
    use std::ffi::c_int;
    use std::path::{Path, PathBuf};

    /// `STATUS_CONTROL_C_EXIT`, with which Windows itself ends an interrupted process.
    const INTERRUPTED: u32 = 0xC000_013A;

    pub type SystemPath = PathBuf;

    pub fn path(path: &Path) -> PathBuf {
        path.into()
    }

    pub fn delete(path: &Path) {
        std::fs::remove_file(path).ok();
    }

    pub fn install_handler() {
        let handler = handle as extern "C" fn(c_int) as libc::sighandler_t;
        // SAFETY: `SIG_GET` only reads, and `handle` has the signature of a handler.
        unsafe {
            if libc::signal(libc::SIGINT, libc::SIG_GET) == libc::SIG_DFL {
                libc::signal(libc::SIGINT, handler);
            }
        }
    }

    extern "C" fn handle(_: c_int) {
        super::delete_partial_files();
        std::process::exit(INTERRUPTED.cast_signed());
    }
}
