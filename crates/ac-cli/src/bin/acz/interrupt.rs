//! Removing the unfinished output when a signal ends the program.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use platform::{die_of_closed_pipe, obey_signal, watch};

/// The temporary file to remove. Whoever makes or renames it holds the lock meanwhile.
pub fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
mod platform {
    use std::io;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::sync::{Arc, OnceLock};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    /// The signal that has come, or zero. It is set by the handler itself, and so at once.
    static CAUGHT: OnceLock<Arc<AtomicUsize>> = OnceLock::new();

    /// Starts watching for signals, if that has not been done.
    pub fn watch() -> io::Result<()> {
        if CAUGHT.get().is_some() {
            return Ok(());
        }
        // What `nohup` or a shell's `&` has set to be ignored stays so. Where the system does not
        // tell, only a hangup is assumed to be.
        let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
        let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
        let caught = Arc::default();
        // Catching SIGXFSZ is enough: the write then fails, and is cleaned up like any other.
        let mut signals = Signals::new([SIGXFSZ])?;
        for signal in fatal.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0) {
            signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
            signals.add_signal(signal)?;
        }
        let watcher =
            move || signals.forever().filter(|&signal| signal != SIGXFSZ).for_each(die_of);
        std::thread::Builder::new().spawn(watcher)?;
        CAUGHT.get_or_init(|| caught);
        Ok(())
    }

    /// Ends the program if a signal has come that the watcher has not got to yet.
    ///
    /// Ctrl-C also ends whatever feeds a pipe, which here looks like the end of the input.
    pub fn obey_signal() {
        if let Some(signal @ 1..) = CAUGHT.get().map(|caught| caught.load(Ordering::SeqCst)) {
            die_of(signal as i32);
        }
    }

    /// `tar` takes this ending for success when it has stopped reading, and no other.
    pub fn die_of_closed_pipe() {
        die_of(SIGPIPE);
    }

    fn die_of(signal: i32) {
        let unfinished = super::unfinished();
        let _ = unfinished.as_ref().map(std::fs::remove_file);
        // Dying of the signal itself tells a calling shell to stop its script too.
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }

    /// A bit for each signal, from signal 1 up.
    fn ignored_signals() -> Option<u128> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u128::from_str_radix(mask.trim(), 16).ok()
    }
}

#[cfg(not(unix))]
mod platform {
    pub fn watch() -> std::io::Result<()> {
        Ok(())
    }

    pub fn obey_signal() {}

    pub fn die_of_closed_pipe() {}
}
