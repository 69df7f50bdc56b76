//! Waiting for descriptors that are in non-blocking mode.
//!
//! The mode is shared with every process that holds the descriptor, so it is left as it is.

use std::fmt::Display;
use std::io::{self, Read, Write};

use anstream::{AutoStream, ColorChoice};

use platform::{Descriptor, when_ready};

/// Reads and writes as if the descriptor were in blocking mode.
pub struct Blocking<T>(pub T);

enum Direction {
    In,
    Out,
}

impl<T: Read + Descriptor> Read for Blocking<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        when_ready(&mut self.0, Direction::In, |source| source.read(buffer))
    }
}

impl<T: Write + Descriptor> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        when_ready(&mut self.0, Direction::Out, |sink| sink.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        when_ready(&mut self.0, Direction::Out, T::flush)
    }

    /// Leaves nothing in the buffer of standard output, since the flush at exit would not wait.
    fn write_fmt(&mut self, text: std::fmt::Arguments<'_>) -> io::Result<()> {
        self.write_all(text.to_string().as_bytes())?;
        self.flush()
    }
}

pub fn stdout() -> Blocking<io::Stdout> {
    Blocking(io::stdout())
}

/// Tells the user something. Unlike `eprintln!`, it survives a closed standard error.
pub fn report(message: impl Display) {
    let _ = writeln!(Blocking(io::stderr()), "{}: {message}", env!("CARGO_BIN_NAME"));
}

/// Prints what the parser has to say. Returns whether that is a success: the help or the version.
pub fn print_usage(error: &clap::Error) -> bool {
    let text = |colors| match colors {
        ColorChoice::Never => error.render().to_string(),
        _ => error.render().ansi().to_string(),
    };
    let printed = if cfg!(not(unix)) {
        error.print()
    } else if error.use_stderr() {
        write!(Blocking(io::stderr()), "{}", text(AutoStream::choice(&io::stderr())))
    } else {
        write!(stdout(), "{}", text(AutoStream::choice(&io::stdout())))
    };
    printed.is_ok() && !error.use_stderr()
}

#[cfg(unix)]
mod platform {
    use std::io::{self, ErrorKind};
    pub use std::os::fd::AsFd as Descriptor;

    use nix::errno::Errno;
    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

    use super::Direction;

    pub(super) fn when_ready<T: Descriptor, R>(
        stream: &mut T,
        direction: Direction,
        mut attempt: impl FnMut(&mut T) -> io::Result<R>,
    ) -> io::Result<R> {
        let event = match direction {
            Direction::In => PollFlags::POLLIN,
            Direction::Out => PollFlags::POLLOUT,
        };
        loop {
            match attempt(stream) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                outcome => return outcome,
            }
            match poll(&mut [PollFd::new(stream.as_fd(), event)], PollTimeout::NONE) {
                Ok(_) | Err(Errno::EINTR) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}

#[cfg(not(unix))]
mod platform {
    pub trait Descriptor {}

    impl<T> Descriptor for T {}

    pub(super) fn when_ready<T, R>(
        stream: &mut T,
        _: super::Direction,
        mut attempt: impl FnMut(&mut T) -> R,
    ) -> R {
        attempt(stream)
    }
}
