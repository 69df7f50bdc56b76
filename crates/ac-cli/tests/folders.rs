//! `acz -r`.

#![cfg(unix)]

mod common;

use common::Folder;

fn tree() -> Folder {
    let folder = Folder::new();
    folder.shell("mkdir -p d/e d/empty; echo 1 > d/a; echo 2 > d/e/.b; echo 3 > d/z").succeeds();
    folder
}

fn files(folder: &Folder) -> String {
    folder.shell("echo $(find . -type f | LC_ALL=C sort | cut -c 3-)").prints().trim_end().into()
}

#[test]
fn a_tree_goes_there_and_back() {
    let folder = tree();
    folder.run("acz d").fails_with("is a directory (use -r");
    folder.run("acz -r d -o out").fails_with("-o takes one input");
    assert_eq!(folder.shell("acz -rc d | acz -d").prints(), "1\n2\n3\n");
    folder.run("acz -r --rm d").succeeds();
    assert_eq!(files(&folder), "d/a.acz d/e/.b.acz d/z.acz");
    folder.run("acz --recursive -d --rm d/").succeeds();
    assert_eq!(files(&folder), "d/a d/e/.b d/z");
    assert_eq!(folder.run("cat d/a d/e/.b d/z").prints(), "1\n2\n3\n");
}

#[test]
fn each_mode_takes_the_names_that_suit_it() {
    let folder = tree();
    folder.write("d/.acz-Ab12Cd", "unfinished");
    for line in ["acz -r d", "acz -rf d", "acz -rt d", "acz -rdf d"] {
        let outcome = folder.run(line);
        assert_eq!((outcome.code, outcome.stderr.as_str()), (Some(0), ""), "{line}");
        assert_eq!(files(&folder), "d/.acz-Ab12Cd d/a d/a.acz d/e/.b d/e/.b.acz d/z d/z.acz");
    }
    assert_eq!(folder.run("acz -rdc d").prints(), "1\n2\n3\n");
    let list = folder.run("acz -rl d").prints();
    let names: Vec<&str> = list.lines().filter_map(|line| line.rsplit(' ').next()).collect();
    assert_eq!(names, ["name", "d/a.acz", "d/e/.b.acz", "d/z.acz"]);
    folder.write("d/a.acz", "damaged");
    assert_eq!(folder.run("acz -rdc d").fails_with("d/a.acz: not in"), b"2\n3\n");
}

#[test]
fn links_and_special_files_are_skipped() {
    let folder = tree();
    folder
        .shell("cd d/e; ln -s .. up; ln -s ../a link; ln -s missing broken; mkfifo fifo")
        .succeeds();
    let outcome = folder.run("acz -rf --rm d/e");
    assert_eq!((outcome.code, outcome.stderr.matches("skipped").count()), (Some(0), 4));
    assert_eq!(folder.run("acz -rq d/e").stderr, "");
    folder.run("acz -r d/e/up").fails_with("-r does not follow");
    assert_eq!(files(&folder), "d/a d/e/.b.acz d/z");
}

#[test]
fn removing_spares_what_could_not_be_restored() {
    let folder = tree();
    folder.shell("ln d/a twin; chmod u+s d/z; acz -r --rm d").succeeds();
    assert_eq!(files(&folder), "d/a d/e/.b.acz d/z twin");
    folder.run("acz -rf --rm d").succeeds();
    assert_eq!(files(&folder), "d/a.acz d/e/.b.acz d/z.acz twin");
}

#[test]
fn an_output_never_becomes_an_input() {
    let folder = Folder::new();
    folder.shell("echo 1 | acz | acz > a.acz.acz; acz -rd .").succeeds();
    assert_eq!(files(&folder), "a.acz a.acz.acz");
    folder.shell("acz -rc . > out").fails_with("./out: the output is the input itself");
}

#[test]
fn depth_costs_no_descriptors() {
    let (folder, deep) = (Folder::new(), "d/".repeat(300));
    folder
        .shell(&format!("mkdir -p {deep}; echo 1 > {deep}a; ulimit -n 20; acz -r --rm d"))
        .succeeds();
    assert_eq!(files(&folder), format!("{deep}a.acz"));
}
