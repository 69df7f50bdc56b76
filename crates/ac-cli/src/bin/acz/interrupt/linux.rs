//! Signals are blocked, and read from a descriptor. Unlike signal-hook's handlers, that serves every
//! signal, the real-time ones too, and leaves its default action in place to die of.

use std::io;
use std::os::fd::AsFd;
use std::sync::OnceLock;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::SigSet;
use nix::sys::signal::Signal::{self, *};
use nix::sys::signalfd::{SfdFlags, SignalFd};

/// Those whose default action does not end the process.
const HARMLESS: [Signal; 7] = [SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH];

static WATCH: OnceLock<Watch> = OnceLock::new();

struct Watch {
    signals: SignalFd,
    disregarded: Mask,
}

/// A bit for each signal, from signal 1 up.
type Mask = u128;

fn bit(signal: i32) -> Mask {
    1 << (signal - 1)
}

pub fn watch() -> io::Result<()> {
    // Where the system does not tell, only a hangup is assumed to be ignored.
    let disregarded = disregarded_by_caller().unwrap_or(bit(SIGHUP as i32));
    let mut fatal = SigSet::all();
    HARMLESS.into_iter().for_each(|signal| fatal.remove(signal));
    let signals = SignalFd::with_flags(&fatal, SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC)?;
    fatal.thread_block()?;
    let watch = WATCH.get_or_init(|| Watch { signals, disregarded });
    std::thread::Builder::new().spawn(|| {
        let mut arrival = [PollFd::new(watch.signals.as_fd(), PollFlags::POLLIN)];
        while let Ok(_) | Err(Errno::EINTR) = poll(&mut arrival, PollTimeout::NONE) {
            obey_signal();
        }
    })?;
    Ok(())
}

pub fn obey_signal() {
    let Some(watch) = WATCH.get() else { return };
    // Under the lock, a signal is either still to be read or has ended the program.
    let unfinished = super::unfinished();
    while let Ok(Some(arrived)) = watch.signals.read_signal() {
        let signal = arrived.ssi_signo as i32;
        // Our own writes raise SIGPIPE and SIGXFSZ, but also fail, with a better message.
        if arrived.ssi_pid != std::process::id() && watch.disregarded & bit(signal) == 0 {
            super::die_of(signal, unfinished);
        }
    }
}

/// The signals that we inherited as ignored, as from `nohup` or a shell's `&`, or as blocked.
fn disregarded_by_caller() -> Option<Mask> {
    let status = std::fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = |name| {
        let digits = status.lines().find_map(|line| line.strip_prefix(name))?;
        Mask::from_str_radix(digits.trim(), 16).ok()
    };
    // Rust's runtime ignores SIGPIPE before `main`, whatever the caller chose.
    Some(mask("SigIgn:")? & !bit(SIGPIPE as i32) | mask("SigBlk:")?)
}
