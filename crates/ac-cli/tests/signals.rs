//! What each signal does to `acz` in the middle of a file.

#![cfg(target_os = "linux")]

mod common;

use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use common::Folder;
use nix::libc::*;

const HARMLESS: [i32; 4] = [SIGCHLD, SIGCONT, SIGURG, SIGWINCH];
const STOPPING: [i32; 4] = [SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU];

fn fatal_signals() -> impl Iterator<Item = i32> {
    let is_fatal = |signal: &i32| !HARMLESS.contains(signal) && !STOPPING.contains(signal);
    (1..32).chain([SIGRTMIN(), SIGRTMAX()]).filter(is_fatal).filter(|&signal| signal != SIGKILL)
}

/// Starts `acz` under this option of `env`, and sends it `signals`.
fn signalled(folder: &Folder, option: &str, signals: &[i32]) -> Child {
    let mut shell = folder.command("sh -c");
    shell.arg(format!("ulimit -c 0; exec env {option} acz -1 -fo out"));
    let child = folder.caught_midway(&mut shell);
    for signal in signals {
        folder.shell(&format!("kill -{signal} {}", child.id())).succeeds();
    }
    child
}

#[test]
fn it_dies_of_every_fatal_signal_and_leaves_only_the_old_target() {
    let folder = Folder::new();
    folder.write("out", "precious");
    for signal in fatal_signals() {
        let mut child = signalled(&folder, "--default-signal", &[signal]);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(folder.names(), ["out"], "signal {signal}");
        assert_eq!(folder.read("out"), b"precious");
    }
}

#[test]
fn harmless_ignored_and_blocked_signals_let_it_finish() {
    // Whether SIGPIPE was ignored is lost before `main`.
    let fatal: Vec<i32> = fatal_signals().filter(|&signal| signal != SIGPIPE).collect();
    for (option, signals) in [
        ("--default-signal", &HARMLESS[..]),
        ("--ignore-signal", &fatal),
        ("--block-signal", &fatal),
    ] {
        let folder = Folder::new();
        assert_eq!(signalled(&folder, option, signals).wait().unwrap().code(), Some(0), "{option}");
        assert!(folder.run("acz -dc out").succeeds() == common::text(200_000));
    }
}
