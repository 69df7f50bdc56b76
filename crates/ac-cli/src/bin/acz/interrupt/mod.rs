//! Removing the unfinished output when a signal ends the program.
//!
//! Each platform has two functions. `watch` starts watching, and must come before any other thread.
//! `obey_signal` ends the program if a signal has come that the watcher has not got to yet.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(all(unix, not(target_os = "linux")), path = "unix.rs")]
#[cfg(unix)]
mod platform;

#[cfg(not(unix))]
mod platform {
    pub fn watch() -> std::io::Result<()> {
        Ok(())
    }

    pub fn obey_signal() {}
}

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use platform::{obey_signal, watch};

type Unfinished = MutexGuard<'static, Option<PathBuf>>;

/// The temporary file to remove. Whoever makes or renames it holds the lock meanwhile.
pub fn unfinished() -> Unfinished {
    static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `tar` takes this ending for success when it has stopped reading, and no other.
pub fn die_of_closed_pipe() -> ! {
    #[cfg(unix)]
    die_of(signal_hook::consts::SIGPIPE, unfinished());
    #[cfg(not(unix))]
    std::process::exit(1);
}

/// Dying of the signal itself tells a calling shell to stop its script too.
#[cfg(unix)]
fn die_of(signal: i32, unfinished: Unfinished) -> ! {
    let _ = unfinished.as_ref().map(std::fs::remove_file);
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    // That knows only the portable signals. The others have no handler, and are merely blocked.
    let _ = nix::sys::signal::SigSet::all().thread_unblock();
    let _ = signal_hook::low_level::raise(signal);
    // The first process of a container cannot die of its own signal.
    std::process::exit(128 + signal)
}
