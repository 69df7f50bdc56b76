//! Both programs on descriptors that the caller has opened: by name, and in non-blocking mode.

#![cfg(target_os = "linux")]

mod common;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::{Child, Command};
use std::time::Duration;

use common::{Folder, text};
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};

fn folder_with_files() -> Folder {
    let folder = Folder::new();
    folder.shell("printf data > a; acz a").succeeds();
    folder
}

#[test]
fn a_named_descriptor_is_written_at_its_offset_or_its_end() {
    let folder = folder_with_files();
    folder.shell("ln -s /dev/fd/3 link; ln -s link chain; ln -s /dev/fd list").succeeds();
    for (name, number) in [
        ("/dev/fd/3", 3),
        ("/proc/self/fd/7", 7),
        ("/proc/thread-self/fd/3", 3),
        ("/proc/$$/fd/3", 3),
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("chain", 3),
        ("list/3", 3),
    ] {
        for (opening, expected) in
            [(">", "<data>"), (">>", "0123456789<data>"), ("<>", "<data>6789")]
        {
            folder.write("out", "0123456789");
            let work =
                format!("printf '<' >&{number}; acz -df a.acz -o {name}; printf '>' >&{number}");
            folder.shell(&format!("exec {number}{opening}out; {work}")).succeeds();
            assert_eq!(String::from_utf8(folder.read("out")).unwrap(), expected, "{name}");
        }
    }
}

#[test]
fn a_named_descriptor_must_be_open_for_writing_and_not_the_input() {
    let folder = folder_with_files();
    for (redirection, cause) in [
        ("3>>a", "the output is the input itself"),
        ("3<>a", "the output is the input itself"),
        ("3>&-", "cannot open /dev/fd/3: Bad file descriptor"),
        ("3<a.acz", "cannot write /dev/fd/3: Bad file descriptor"),
    ] {
        folder.shell(&format!("acz -f --rm a -o /dev/fd/3 {redirection}")).fails_with(cause);
        assert_eq!(folder.read("a"), b"data");
    }
    folder.shell("ac-lab train a -o /dev/fd/3 3>>a").fails_with("the output is an input itself");
    folder.shell("acz a -o 3 3>out").succeeds();
    assert_eq!((folder.read("3"), folder.read("out")), (folder.read("a.acz"), vec![]));
}

#[test]
fn the_lab_appends_to_a_named_descriptor() {
    let folder = folder_with_files();
    folder
        .shell("ac-lab train a -o model; cp model log; ac-lab train a -o /dev/fd/3 3>>log")
        .succeeds();
    assert_eq!(folder.read("log"), folder.read("model").repeat(2));
    let both =
        folder.shell("ac-lab trace --counts 1,1 --svg /dev/stdout 1 > out && cat out").prints();
    assert!(both.starts_with("event") && both.trim_end().ends_with("</svg>"));
}

#[test]
fn a_socket_can_be_named_as_both_input_and_output() {
    let (folder, (mut ours, theirs)) = (folder_with_files(), UnixStream::pair().unwrap());
    ours.write_all(&folder.read("a.acz"))
        .and_then(|()| ours.shutdown(std::net::Shutdown::Write))
        .unwrap();
    let status = folder
        .command("acz -d /dev/stdin -o /dev/stdout")
        .stdin(OwnedFd::from(theirs.try_clone().unwrap()))
        .stdout(OwnedFd::from(theirs))
        .status();
    assert!(status.unwrap().success());
    assert_eq!(io::read_to_string(ours).unwrap(), "data");
}

fn non_blocking(end: impl Into<OwnedFd>) -> File {
    let end = File::from(end.into());
    fcntl_setfl(&end, OFlags::NONBLOCK).unwrap();
    end
}

/// Starts `command`, and returns once it has ended or sleeps in the kernel, which one that spins never does.
fn stalled(mut command: Command, end: impl AsFd) -> Child {
    let child = command.spawn().unwrap();
    let is_running = || {
        let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
        let mut states =
            threads.filter_map(|thread| fs::read_to_string(thread.ok()?.path().join("stat")).ok());
        states.any(|state| !state.contains(") S ") && !state.contains(") Z "))
    };
    let has_stalled = (0..30_000).any(|_| {
        std::thread::sleep(Duration::from_millis(2));
        !is_running()
    });
    assert!(has_stalled, "{command:?} spins");
    assert!(fcntl_getfl(end).unwrap().contains(OFlags::NONBLOCK));
    child
}

#[test]
fn it_waits_for_an_input_in_non_blocking_mode() {
    let (folder, data) = (Folder::new(), text(100_000));
    let packed = folder.pipe("acz", &data).succeeds();
    for (line, input) in [
        ("acz", &data[..]),
        ("acz -d -T1", &packed),
        ("acz -d -T2", &packed),
        ("acz -t", &packed),
        ("acz -l", &packed),
        ("acz --range 99000:9", &packed),
        ("ac-lab encode --counts 1,2", b"0 1 1"),
    ] {
        let (reader, mut writer) = io::pipe().unwrap();
        let (reader, mut command) = (non_blocking(reader), folder.command(line));
        command.stdin(reader.try_clone().unwrap());
        let child = stalled(command, reader);
        let output = std::thread::scope(|scope| {
            scope.spawn(move || writer.write_all(input).is_ok());
            child.wait_with_output().unwrap()
        });
        assert!(output.status.success(), "{line}");
        assert!(output.stdout == folder.pipe(line, input).succeeds(), "{line}");
    }
}

#[test]
fn it_waits_for_a_full_output_in_non_blocking_mode() {
    let folder = folder_with_files();
    folder.write("long", text(200_000));
    folder.run("acz long").succeeds();
    for line in [
        "acz -c long",
        "acz -d long.acz -o /dev/stdout",
        "acz -l long.acz",
        "acz -tv long.acz",
        "acz --help",
        "acz --generate bash",
        "acz --nonsense",
        "acz missing",
        "ac-lab --help",
        "ac-lab encode --counts 1,2",
        "ac-lab trace --counts 1,2 --svg /dev/stdout 1",
        "ac-lab analyze a",
        "ac-lab analyze missing",
    ] {
        let (mut reader, writer) = io::pipe().unwrap();
        let (mut writer, mut command) = (non_blocking(writer), folder.command(line));
        let filling: usize = std::iter::from_fn(|| writer.write(&[0; 4096]).ok()).sum();
        command.stdin(File::open("/dev/null").unwrap());
        command.stdout(writer.try_clone().unwrap()).stderr(writer.try_clone().unwrap());
        let (mut child, mut output) = (stalled(command, writer), Vec::new());
        reader.read_to_end(&mut output).unwrap();
        let expected = folder.run(line);
        assert_eq!(child.wait().unwrap().code(), expected.code, "{line}");
        assert!(output[filling..] == [expected.stdout, expected.stderr.into()].concat(), "{line}");
    }
}
