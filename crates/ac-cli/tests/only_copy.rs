//! The ways in which compressors have lost people's data, and what `acz` does instead.

#![cfg(unix)]

mod common;

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use common::{Folder, text};

#[test]
fn the_output_may_not_be_the_input_under_any_name() {
    let folder = Folder::new();
    folder.write("a", "precious");
    fs::hard_link(folder.path("a"), folder.path("hard")).unwrap();
    symlink("a", folder.path("a.acz")).unwrap();
    for line in ["a -o a", "a -o ./a", "a -o hard", "a -o a.acz", "a", "-o a < a", "-c a >> a"] {
        folder.shell(&format!("acz -f --rm {line}")).fails_with("the output is the input itself");
        assert_eq!(folder.read("a"), b"precious");
    }
    assert_eq!(folder.names(), ["a", "a.acz", "hard"]);
}

#[test]
fn a_damaged_file_does_not_replace_its_target() {
    let folder = Folder::new();
    let mut packed = folder.pipe("acz --block-size 1K", text(9000)).succeeds();
    packed[4000] ^= 0x10;
    folder.write("a.acz", packed);
    folder.write("a", "precious");
    folder.run("acz -df --rm a.acz").fails_with("damaged");
    assert_eq!(folder.read("a"), b"precious");
    assert_eq!(folder.names(), ["a", "a.acz"]);
}

#[test]
fn a_source_is_removed_only_when_a_whole_file_took_its_place() {
    let folder = Folder::new();
    folder.write("a", "precious");
    folder.run("acz --rm a").succeeds();
    assert_eq!(folder.names(), ["a.acz"]);
    for flags in ["-t", "-dc", "-d -o /dev/null", "--range 0:3", "-l", "-dk -o /dev/null"] {
        folder.run(&format!("acz --rm {flags} a.acz")).succeeds();
        assert_eq!(folder.names(), ["a.acz"], "{flags}");
    }
    folder.run("acz --rm -d a.acz a.acz -o b").fails_with("-o takes one input");
    folder.run("acz --rm -d a.acz").succeeds();
    assert_eq!((folder.names(), folder.read("a")), (vec!["a".into()], b"precious".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_last_write_keeps_the_source() {
    let folder = Folder::new();
    // Stored, it is 512 bytes up to the end of its block, so only the index fails to fit.
    folder.write("a", common::noise(512 - 31));
    folder.shell("ulimit -f 1; acz --rm a").fails_with("cannot write a.acz: File too large");
    folder.run("acz --rm a -o /dev/full").fails_with("No space left");
    folder.shell("acz --rm -c a > /dev/full").fails_with("No space left");
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn mode_and_times_are_kept() {
    let (folder, then) = (Folder::new(), SystemTime::UNIX_EPOCH + Duration::new(1 << 30, 5000));
    for wanted in [0o600, 0o751, 0o444] {
        folder.shell("rm -f a; echo precious > a").succeeds();
        File::open(folder.path("a")).unwrap().set_modified(then).unwrap();
        fs::set_permissions(folder.path("a"), Permissions::from_mode(wanted)).unwrap();
        for (line, name) in [("acz --rm a", "a.acz"), ("acz --rm -d a.acz", "a")] {
            folder.run(line).succeeds();
            assert_eq!(folder.mode(name), wanted);
            assert_eq!(fs::metadata(folder.path(name)).unwrap().modified().unwrap(), then);
        }
    }
}

#[test]
fn a_private_file_is_private_while_it_is_written() {
    let folder = Folder::new();
    // A hole takes no room, and this one takes many seconds to read.
    let file = File::create(folder.path("a")).unwrap();
    file.set_len(1 << 36)
        .and_then(|()| file.set_permissions(Permissions::from_mode(0o600)))
        .unwrap();
    let mut child = folder.command("acz -T1 a").spawn().unwrap();
    while folder.names().len() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let mode = folder.mode(&folder.names()[0]);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(folder.names()[0].starts_with(".acz-"));
    assert_eq!(mode, 0o600);
}

#[test]
fn a_signal_leaves_the_old_target_and_nothing_else() {
    let folder = Folder::new();
    folder.write("out", "precious");
    for signal in [2, 15] {
        // Under a shell's `&`, acz would inherit an ignored SIGINT. A handler is not inherited.
        signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
        let mut child = folder.caught_midway(&mut folder.command("acz -fo out"));
        let _still_open = child.stdin.take();
        folder.shell(&format!("kill -{signal} {}", child.id())).succeeds();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!((folder.names(), folder.read("out")), (vec!["out".into()], b"precious".into()));
    }
}

#[test]
fn a_signal_that_also_ends_the_input_does_not_pass_for_its_end() {
    let folder = Folder::new();
    for _ in 0..50 {
        let mut child = folder.caught_midway(&mut folder.command("acz -1 -o out"));
        // Its input ends when this shell does, just after the signal.
        let mut producer = folder.command("sh -c");
        producer.arg(format!("kill {}", child.id())).stdout(child.stdin.take().unwrap());
        let mut running = producer.spawn().unwrap();
        drop(producer);
        running.wait().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert_eq!(folder.names(), [""; 0]);
    }
}

#[test]
fn two_inputs_may_not_share_a_target() {
    let folder = Folder::new();
    folder.shell("echo first | acz > a.acz; echo second | acz > b.acz; mv b.acz a.ACZ").succeeds();
    folder.run("acz -df --rm a.acz a.ACZ").fails_with("just made from another input");
    assert_eq!(
        (folder.names(), folder.read("a")),
        (vec!["a".into(), "a.ACZ".into()], b"first\n".into())
    );
}

#[test]
fn a_link_is_not_removed() {
    let folder = Folder::new();
    folder.shell("echo precious > a; ln -s a link; acz --rm link").succeeds();
    assert_eq!(folder.names(), ["a", "link", "link.acz"]);
}

#[test]
fn a_target_that_appears_meanwhile_is_not_replaced() {
    let folder = Folder::new();
    let mut child = folder.caught_midway(&mut folder.command("acz -o out"));
    folder.write("out", "precious");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!((folder.names(), folder.read("out")), (vec!["out".into()], b"precious".into()));
}

#[test]
fn a_fifo_is_written_to_and_not_replaced() {
    let folder = Folder::new();
    folder.write("a", "precious");
    assert_eq!(folder.shell("mkfifo f; acz -f a -o f & acz -d < f; wait").prints(), "precious");
    assert!(fs::metadata(folder.path("f")).unwrap().file_type().is_fifo());
}
