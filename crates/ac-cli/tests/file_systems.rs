//! `acz` where the file system lacks a feature, fails, or denies access. strace plays the file system.

#![cfg(target_os = "linux")]

mod common;

use common::{Folder, Outcome, has_tools};

const NO_RENAME_FLAGS: &str = "renameat2:error=EINVAL:when=1";
const NO_LINKS: &str = "link,linkat:error=EPERM";

fn folder_with_file() -> Folder {
    let folder = Folder::new();
    folder.shell("echo precious > a; chmod 640 a").succeeds();
    folder
}

fn with_faults(faults: &[&str], line: &str) -> String {
    let faults: String = faults.iter().map(|fault| format!("--inject={fault} ")).collect();
    format!("strace -f -o /dev/null {faults}{line}")
}

/// Without its capabilities, root is held to permissions as any owner is.
fn unprivileged(folder: &Folder, setup: &str, line: &str) -> Outcome {
    let drop = "$([ $(id -u) = 0 ] && echo setpriv --bounding-set=-all --inh-caps=-all)";
    let restore = "status=$?; chmod -R u+rwx $top; exit $status";
    folder.shell(&format!("top=$PWD; {setup} && {drop} sh -c '{line}'; {restore}"))
}

#[track_caller]
fn assert_converted(folder: &Folder) {
    assert_eq!(folder.names(), ["a.acz"]);
    assert_eq!(folder.run("acz -dc a.acz").prints(), "precious\n");
}

#[test]
fn it_needs_neither_hard_links_nor_rename_flags() {
    if !has_tools(&["strace"]) {
        return;
    }
    for faults in [
        &[NO_RENAME_FLAGS][..],
        &[NO_RENAME_FLAGS, NO_LINKS],
        &["renameat2:error=ENOSYS:when=1", "link,linkat:error=ENOSYS"],
        &["renameat2:error=EOPNOTSUPP:when=1", "link,linkat:error=EMLINK"],
    ] {
        let folder = folder_with_file();
        folder.run(&with_faults(faults, "acz --rm a")).succeeds();
        assert_converted(&folder);
        assert_eq!(folder.mode("a.acz"), 0o640);

        let mut child =
            folder.caught_midway(&mut folder.command(&with_faults(faults, "acz -o out")));
        folder.write("out", "late");
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert_eq!(folder.read("out"), b"late");
        assert_eq!(folder.names(), ["a.acz", "out"]);
    }
}

#[test]
fn a_failed_renaming_leaves_no_placeholder() {
    if !has_tools(&["strace"]) {
        return;
    }
    let folder = folder_with_file();
    let faults = ["renameat2:error=EINVAL", NO_LINKS, "?rename,?renameat:error=EIO"];
    folder.run(&with_faults(&faults, "acz --rm a")).fails_with("Input/output error");
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn what_a_file_system_does_not_offer_is_done_without() {
    if !has_tools(&["strace"]) {
        return;
    }
    for calls in ["fsync", "fchmod,fchown,utimensat,fgetxattr,fsetxattr,fremovexattr"] {
        for error in ["EINVAL", "EOPNOTSUPP", "ENOSYS"] {
            let folder = folder_with_file();
            folder.write("a.acz", "old");
            folder
                .run(&with_faults(&[&format!("{calls}:error={error}")], "acz -f --rm a"))
                .succeeds();
            assert_converted(&folder);
        }
    }
}

#[test]
fn a_real_failure_keeps_the_source() {
    if !has_tools(&["strace"]) {
        return;
    }
    // The second sync is the folder's.
    for call in ["fsync:when=1", "fsync:when=2", "fchmod", "fchown", "utimensat"] {
        for error in ["EIO", "ENOSPC"] {
            let folder = folder_with_file();
            let line = with_faults(&[&format!("{call}:error={error}")], "acz --rm a");
            folder.run(&line).fails_with("cannot write a.acz");
            let left = if call == "fsync:when=2" { &["a", "a.acz"][..] } else { &["a"] };
            assert_eq!(folder.names(), left, "{call}");
        }
    }
}

#[test]
fn the_folders_above_the_working_one_need_not_be_searchable() {
    if !has_tools(&["setpriv"]) {
        return;
    }
    let setup = "mkdir -p locked/work && cd locked/work && echo precious > a && chmod 0 ..";
    let run = |line| unprivileged(&Folder::new(), setup, line);
    run("ls $PWD || exit 1").fails_with("Permission denied");
    assert_eq!(run("acz --rm a && acz -dr . && cat a").prints(), "precious\n");
    assert_eq!(run("touch b; ln -s b c; acz -f a -o c && acz -dc b").prints(), "precious\n");
    run("acz a && cp a.acz a.ACZ && acz -df a.acz a.ACZ").fails_with("just made from another");
}

#[test]
fn a_folder_that_cannot_be_read_takes_an_output_and_is_synced() {
    if !has_tools(&["setpriv", "strace"]) {
        return;
    }
    let folder = folder_with_file();
    let failing = with_faults(&["syncfs:error=EIO"], "acz --rm a");
    unprivileged(&folder, "chmod 300 .", &failing).fails_with("Input/output error");
    unprivileged(&folder, "rm a.acz; chmod 300 .", "acz --rm a").succeeds();
    assert_converted(&folder);
}

#[test]
fn a_folder_that_cannot_be_read_does_not_stop_the_walk() {
    if !has_tools(&["setpriv"]) {
        return;
    }
    let folder = folder_with_file();
    unprivileged(&folder, "mkdir -m 0 0", "acz -r .").fails_with("./0: Permission denied");
    assert_eq!(folder.names(), ["0", "a", "a.acz"]);
}

/// The rights that are in effect, on one line.
fn access(folder: &Folder, name: &str) -> String {
    let list = folder.run(&format!("getfacl --omit-header --numeric {name}")).prints();
    list.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn an_access_list_carries_over() {
    if !has_tools(&["setfacl"]) {
        return;
    }
    for rights in ["chmod 600 a; setfacl -m u:4321:r a", "chmod 644 a; setfacl -m u:4321:- a"] {
        let folder = folder_with_file();
        folder
            .shell(&format!("umask 22; {rights}; acz a; acz -d a.acz -o b; acz -o c < a"))
            .succeeds();
        assert!(access(&folder, "a").contains("user:4321:"));
        for name in ["a.acz", "b", "c"] {
            assert_eq!(access(&folder, name), access(&folder, "a"), "{name}");
        }
    }
}

#[test]
fn the_default_list_of_the_folder_applies_only_to_the_output_of_a_pipe() {
    if !has_tools(&["setfacl"]) {
        return;
    }
    let folder = folder_with_file();
    folder
        .shell("umask 22; setfacl -dm u:4321:r .; acz a; acz -o b < a; cat a | acz -o c")
        .succeeds();
    for name in ["a.acz", "b"] {
        assert_eq!(access(&folder, name), "user::rw- group::r-- other::---");
    }
    assert!(access(&folder, "c").contains("user:4321:r--"));
}

#[test]
fn where_an_access_list_cannot_be_matched_the_output_is_private() {
    if !has_tools(&["setfacl", "strace"]) {
        return;
    }
    for (rights, fault) in [
        ("-m u:4321:-,o:r a", "fsetxattr:error=EOPNOTSUPP"),
        ("-m u:4321:r a", "fgetxattr:error=EACCES"),
        ("-dm u:4321:r .", "fremovexattr:error=EPERM"),
    ] {
        let folder = folder_with_file();
        folder.run(&format!("setfacl {rights}")).succeeds();
        folder.run(&with_faults(&[fault], "acz a")).succeeds();
        assert_eq!(folder.mode("a.acz"), 0o600, "{fault}");
    }
}

#[test]
fn a_redirected_file_gives_its_mode_under_the_umask() {
    let folder = folder_with_file();
    folder.shell("umask 22; acz -o b < a; chmod 777 a; acz -o c < a").succeeds();
    assert_eq!([folder.mode("b"), folder.mode("c")], [0o640, 0o644]);
}
