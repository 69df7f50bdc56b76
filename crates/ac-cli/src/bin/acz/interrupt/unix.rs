//! Signals are caught by handlers, on the systems that have no `signalfd`.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::signal::*;
use signal_hook::iterator::Signals;

/// SIGHUP is left alone, since these systems do not tell whether `nohup` has set it to be ignored.
const FATAL: [i32; 12] = [
    SIGABRT, SIGALRM, SIGINT, SIGPROF, SIGQUIT, SIGSYS, SIGTERM, SIGTRAP, SIGUSR1, SIGUSR2,
    SIGVTALRM, SIGXCPU,
];

/// The signal that has come, or zero. It is set by the handler itself, and so at once.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub fn watch() -> io::Result<()> {
    // Catching SIGXFSZ is enough: the write then fails, and is cleaned up like any other.
    let mut signals = Signals::new([SIGXFSZ])?;
    for signal in FATAL {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
        signals.add_signal(signal)?;
    }
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| obey_signal()))?;
    Ok(())
}

pub fn obey_signal() {
    if let signal @ 1.. = CAUGHT.load(Ordering::SeqCst) {
        super::die_of(signal as i32, super::unfinished());
    }
}
