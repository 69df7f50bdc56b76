//! Keeping the output up with an input that pauses.
//!
//! With threads, the library reads ahead of what it has written, so a read that blocks would hold
//! finished blocks back. Told `WouldBlock` instead, it gives those out, and only then passes the
//! error on. That is our sign that a read may wait.

use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::mem;

use ac_stream::{DecompressOptions, Reader, Writer};

use crate::input::Input;

struct Impatient<'a> {
    input: &'a mut Input,
    /// For the next read only.
    may_wait: bool,
}

impl<'a> Impatient<'a> {
    fn new(input: &'a mut Input) -> Self {
        #[cfg(target_os = "linux")]
        widen_pipe(input);
        Self { input, may_wait: false }
    }
}

/// Fewer and larger reads pay for the poll before each. It stays modest, since a user's pipes share
/// a quota.
#[cfg(target_os = "linux")]
fn widen_pipe(input: &Input) {
    use nix::fcntl::{FcntlArg, fcntl};
    const SIZE: i32 = 256 << 10;
    if fcntl(&input.file, FcntlArg::F_GETPIPE_SZ).is_ok_and(|size| size < SIZE) {
        _ = fcntl(&input.file, FcntlArg::F_SETPIPE_SZ(SIZE));
    }
}

impl Read for Impatient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !mem::take(&mut self.may_wait) && has_paused(self.input) {
            return Err(ErrorKind::WouldBlock.into());
        }
        self.input.read(buffer)
    }
}

/// Whether nothing comes for longer than a busy sender takes between two writes.
#[cfg(unix)]
fn has_paused(input: &Input) -> bool {
    use nix::poll::{PollFd, PollFlags, poll};
    use std::os::fd::AsFd;
    const MILLISECONDS: u8 = 2;
    let mut awaited = [PollFd::new(input.file.as_fd(), PollFlags::POLLIN)];
    !input.metadata.is_file() && !matches!(poll(&mut awaited, MILLISECONDS), Ok(1))
}

#[cfg(not(unix))]
fn has_paused(_: &Input) -> bool {
    false
}

/// Gives all of `input` to `writer`.
pub fn feed(writer: &mut Writer<impl Write>, input: &mut Input) -> io::Result<()> {
    let mut input = Impatient::new(input);
    loop {
        match writer.copy_from(&mut input) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => input.may_wait = true,
            outcome => return outcome.map(drop),
        }
    }
}

/// What an input decodes to. It waits only when it has nothing to hand out.
pub struct Decoded<'a>(Reader<Impatient<'a>>);

impl<'a> Decoded<'a> {
    pub fn new(input: &'a mut Input, options: &DecompressOptions) -> Self {
        Self(Reader::new(Impatient::new(input), options))
    }

    fn wait(&mut self) -> io::Result<()> {
        loop {
            match self.0.fill_buf().map(drop) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.0.get_mut().may_wait = true;
                }
                outcome => return outcome,
            }
        }
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.wait()?;
        self.0.read(buffer)
    }
}

impl BufRead for Decoded<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.wait()?;
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}
