//! `acz` with threads, on an input that pauses: what is whole comes out meanwhile.

#![cfg(target_os = "linux")]

mod common;

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Child;
use std::time::Duration;

use common::{Folder, noise};
use rustix::fs::{OFlags, fcntl_setfl};

const BLOCK: usize = 400 << 10;
const BLOCKS: usize = 6;

/// Noise is stored, so a block takes its own size and a header.
fn end_of_block(blocks: usize) -> usize {
    14 + blocks * (17 + BLOCK)
}

fn data_and_frame() -> (Vec<u8>, Vec<u8>) {
    let data = noise(BLOCKS * BLOCK);
    let frame = Folder::new().pipe("acz --block-size 400K", &data).succeeds();
    assert_eq!(frame.len(), end_of_block(BLOCKS) + 1 + 13 * BLOCKS + 16);
    (data, frame)
}

/// The two ends of a pipe, a non-blocking pipe, and a socket.
fn channels() -> [(OwnedFd, OwnedFd); 3] {
    let pipe = || io::pipe().map(|(from, to)| (OwnedFd::from(from), to.into())).unwrap();
    let (non_blocking, sockets) = (pipe(), UnixStream::pair().unwrap());
    fcntl_setfl(&non_blocking.0, OFlags::NONBLOCK).unwrap();
    [pipe(), non_blocking, (sockets.0.into(), sockets.1.into())]
}

/// Whether `condition` comes to hold. The bound only keeps a failure from hanging.
fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    (0..1000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        condition()
    })
}

/// Whether it comes to sleep without waking, as one that spins or polls does not.
fn comes_to_rest(child: &Child) -> bool {
    let mut last = String::new();
    eventually(|| {
        // This counts the times that it was woken.
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        status.contains("(sleeping)") && std::mem::replace(&mut last, status) == last
    })
}

/// At each of the `pauses`, so much of `input` has gone in, and so much of `output` must come out.
fn run_with_pauses(line: &str, input: &[u8], output: &[u8], pauses: &[(usize, usize)]) {
    for (theirs, ours) in channels() {
        let (folder, mut ours, mut sent) = (Folder::new(), File::from(ours), 0);
        let out = File::create(folder.path("out")).unwrap();
        let mut child = folder.command(line).stdin(theirs).stdout(out).spawn().unwrap();
        let written = || fs::metadata(folder.path("out")).unwrap().len() as usize;
        for &(pause, due) in pauses {
            ours.write_all(&input[sent..pause]).unwrap();
            sent = pause;
            assert!(eventually(|| written() == due), "{line}: {} of {due} at {pause}", written());
            assert!(comes_to_rest(&child), "{line} is restless at {pause}");
        }
        ours.write_all(&input[sent..]).unwrap();
        drop(ours);
        assert!(child.wait().unwrap().success(), "{line}");
        assert!(folder.read("out") == output, "{line}");
    }
}

#[test]
fn whole_blocks_are_decompressed_during_a_pause() {
    let (data, frame) = data_and_frame();
    // After a block, in the next one's header, in its payload, and after the frame.
    let pauses = [(1, 0), (3, 0), (4, 5), (5, BLOCK / 2), (6, frame.len() - end_of_block(6))]
        .map(|(blocks, more)| (end_of_block(blocks) + more, blocks * BLOCK));
    for line in ["acz -d -T1", "acz -d -T2", "acz -T8 --range 0:"] {
        run_with_pauses(line, &frame, &data, &pauses);
    }
}

#[test]
fn full_blocks_are_compressed_during_a_pause() {
    let (data, frame) = data_and_frame();
    let pauses = [(1, 0), (2, 1), (5, BLOCK / 2)]
        .map(|(blocks, more)| (blocks * BLOCK + more, end_of_block(blocks)));
    for line in ["acz --block-size 400K -T1", "acz --block-size 400K -T2"] {
        run_with_pauses(line, &data, &frame, &pauses);
    }
}

#[test]
fn it_ends_on_an_open_pipe_once_it_has_what_was_asked_for() {
    let ((data, frame), folder) = (data_and_frame(), Folder::new());
    for (line, input, output) in [
        ("acz -T2 --range 1500K:9", &frame[..end_of_block(4) + 99], &data[1500 << 10..][..9]),
        ("acz -d -T2 --single-frame", &frame, &data),
        ("acz -l --single-frame", &frame, &folder.pipe("acz -l", &frame).succeeds()),
    ] {
        let out = File::create(folder.path("out")).unwrap();
        let mut child = folder.command(line).stdout(out).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(input).unwrap();
        assert!(eventually(|| child.try_wait().unwrap().is_some()), "{line}");
        assert!(child.wait().unwrap().success(), "{line}");
        assert!(folder.read("out") == output, "{line}");
    }
}

#[test]
fn an_input_that_can_never_be_ready_is_an_error_and_no_pause() {
    let (_reader, writer) = io::pipe().unwrap();
    let output = Folder::new().command("acz -t").stdin(writer).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("Bad file descriptor"));
    assert_eq!(output.status.code(), Some(1));
}
