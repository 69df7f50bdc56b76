//! What `acz` does with flags, names and pipes.

mod common;

use common::{Folder, text};
use serde_json::{Value, json};

fn folder_with_text(size: usize) -> (Folder, Vec<u8>) {
    let (folder, data) = (Folder::new(), text(size));
    folder.write("a", &data);
    (folder, data)
}

#[test]
fn a_file_goes_there_and_back_and_is_kept() {
    let (folder, data) = folder_with_text(50_000);
    assert_eq!(folder.run("acz a").succeeds(), b"");
    assert_eq!(folder.names(), ["a", "a.acz"]);
    assert!(folder.read("a.acz").len() < 30_000);
    folder.run("acz -d a.acz").fails_with("a already exists");
    folder.run("acz -d a.acz -o b").succeeds();
    assert!(folder.read("b") == data);
    folder.run("acz -t a.acz").succeeds();
    folder.run("acz a.acz").fails_with("already ends in .acz");
    folder.run("acz -d b").fails_with("does not end in .acz");
}

#[test]
fn empty_tiny_constant_and_random_inputs_go_through_pipes() {
    let folder = Folder::new();
    for data in [vec![], vec![1], vec![7; 300_000], common::noise(300_000)] {
        for level in ["acz -1", "acz", "acz -9"] {
            let packed = folder.pipe(level, &data).succeeds();
            assert!(packed.len() < data.len() + data.len() / 10_000 + 64);
            assert!(folder.pipe("acz -d", packed).succeeds() == data);
        }
    }
}

#[test]
fn decompressing_needs_none_of_the_options() {
    let (folder, data) = folder_with_text(30_000);
    for model in ["auto", "static", "adaptive", "order1", "lz", "mix"] {
        let options =
            format!("-8 --model {model} --stride 3 --block-size 7K --kernel portable -T3");
        let packed = folder.run(&format!("acz -c {options} a")).succeeds();
        assert!(folder.pipe("acz -d", packed).succeeds() == data, "{model}");
    }
}

#[test]
fn a_wrong_type_or_shape_is_harmless_and_decompressing_ignores_them() {
    let (folder, data) = folder_with_text(30_001);
    for flags in ["--dtype >f8 --shape 7x0x99999999999", "--dtype i64,7*f32,u8 --shape (5,)"] {
        let packed = folder.run(&format!("acz -c {flags} a")).succeeds();
        assert!(packed.len() < data.len() * 2 / 3, "{flags}");
        assert!(folder.pipe("acz -d --dtype u16 --shape 3,3", packed).succeeds() == data);
    }
}

#[test]
fn it_knows_the_spellings_of_gzip_and_xz() {
    let (folder, data) = folder_with_text(100);
    let packed = folder.run("acz --to-stdout --silent -n --no-name a").succeeds();
    assert!(folder.pipe("acz --uncompress", packed).succeeds() == data);
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn testing_names_the_cause() {
    let (folder, _) = folder_with_text(5000);
    let mut packed = folder.run("acz -c a").succeeds();
    folder.pipe("acz -t", b"").fails_with("truncated: the input is empty");
    folder.run("acz -t a").fails_with("a: not in the .acz format");
    folder
        .pipe("acz -t", &packed[..packed.len() - 1])
        .fails_with("truncated: the input ends early");
    packed[1000] ^= 1;
    folder.pipe("acz -t", packed).fails_with("damaged at byte 14");
}

#[test]
fn joined_files_decode_and_junk_is_reported() {
    let folder = Folder::new();
    let joined = [b"one ", b"two "].map(|part| folder.pipe("acz", part).succeeds()).concat();
    assert_eq!(folder.pipe("acz -d", &joined).prints(), "one two ");
    folder.write("j.acz", [&joined[..], b"junk"].concat());
    let cause = format!("trailing junk after the last frame, from byte {}", joined.len());
    assert_eq!(folder.run("acz -dc j.acz").fails_with(&cause), b"one two ");
    folder.run("acz -d --rm j.acz").fails_with(&cause);
    assert_eq!(folder.names(), ["j.acz"]);
}

#[test]
fn it_goes_on_after_one_file_fails() {
    let (folder, _) = folder_with_text(100);
    folder.write("b", "b");
    folder.run("acz a missing . b").fails_with("missing: ");
    assert_eq!(folder.names(), ["a", "a.acz", "b", "b.acz"]);
}

#[test]
fn bad_flags_exit_with_1_and_write_nothing() {
    let (folder, _) = folder_with_text(100);
    for (flags, cause) in [
        ("--nonsense", "unexpected argument"),
        ("--model best", "invalid value"),
        ("--stride 0", "the stride must be 1 to 256"),
        ("--dtype float", "must be u8, i8, u16, i16, u32, i32, u64, i64, f16, bf16, f32, f64"),
        ("--dtype 5000*u8", "1 to 4096"),
        ("--shape 10,10", "--dtype <TYPE>"),
        ("--dtype u8 --shape 10,,10", "such as 512,512,3"),
        ("--dtype u8 --shape=", "such as 512,512,3"),
        ("--block-size 1", "1 KiB to 256 MiB"),
        ("--block-size big", "is not a size"),
        ("--range 5", "START:LENGTH"),
        ("--json", "goes with -l or -b"),
        ("-t -l", "cannot be used with"),
        ("-o out a", "-o takes one input"),
    ] {
        folder.run(&format!("acz {flags} a")).fails_with(cause);
    }
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn a_range_needs_only_its_own_blocks() {
    let (folder, data) = folder_with_text(10_000);
    let mut packed = folder.run("acz -c --block-size 4K a").succeeds();
    folder.write("a.acz", &packed);
    for (range, part) in [
        ("9000:50", 9000..9050),
        ("4K:", 4096..10_000),
        ("9990:99", 9990..10_000),
        ("10000:5", 0..0),
    ] {
        let line = format!("acz --range {range}");
        assert_eq!(folder.run(&format!("{line} a.acz")).succeeds(), data[part.clone()]);
        assert_eq!(folder.pipe(&line, &packed).succeeds(), data[part]);
    }
    folder.run("acz --range 10001:1 a.acz").fails_with("past the end of the data at 10000");
    packed[100] ^= 1;
    folder.write("a.acz", &packed);
    assert_eq!(folder.run("acz --range 5000:9 a.acz").succeeds(), data[5000..5009]);
    folder.run("acz --range 0:9 a.acz").fails_with("damaged");
}

#[test]
fn each_limit_names_its_flag() {
    let (folder, _) = folder_with_text(100_000);
    folder.run("acz a").succeeds();
    for flag in ["--max-block-size", "--max-output", "--max-memory"] {
        assert_eq!(folder.run(&format!("acz -dc {flag} 50K a.acz")).fails_with(flag), b"");
        folder.run(&format!("acz -t {flag} 2M a.acz")).succeeds();
    }
}

#[test]
fn lists_and_benchmarks_come_as_json() {
    let (folder, _) = folder_with_text(10_000);
    folder.run("acz -1 --block-size 4K a").succeeds();
    let (size, parse) = (folder.read("a.acz").len(), serde_json::from_slice::<Value>);
    assert_eq!(
        parse(&folder.run("acz -l --json a.acz").succeeds()).unwrap(),
        json!({"file": "a.acz", "compressed": size, "bytes": 10_000, "frames": 1, "blocks": 3, "types": {"static": 3}})
    );
    assert!(folder.pipe("acz -l", folder.read("a.acz")).prints().contains(" 10000 "));

    let output = folder.run("acz -b --json -1 --block-size 4K -T1 --kernel portable a").succeeds();
    let timed = serde_json::from_slice::<Value>(&output).unwrap();
    let fields = ["bytes", "compressed", "kernel", "threads"].map(|name| &timed[name]);
    assert_eq!(json!(fields), json!([10_000, size, "portable", 1]));
    assert!(timed["encode_mb_s"].is_f64() && timed["decode_mb_s"].is_f64());
}

#[test]
fn help_the_man_page_and_completions_know_the_same_flags() {
    for what in ["--help", "--generate man", "--generate bash", "--generate zsh", "--generate fish"]
    {
        let text = Folder::new().run(&format!("acz {what}")).prints().replace('\\', "");
        assert!(
            ["block-size", "max-memory", "best"].iter().all(|flag| text.contains(flag)),
            "{what}"
        );
    }
}

#[cfg(unix)]
#[test]
fn it_serves_tar() {
    let (folder, data) = folder_with_text(20_000);
    folder
        .shell("tar -I acz -cf t.tar.acz a && rm a && acz -t t.tar.acz && tar -I acz -xf t.tar.acz")
        .succeeds();
    assert!(folder.read("a") == data);
}

#[cfg(target_os = "linux")]
#[test]
fn names_need_not_be_utf8() {
    let script = r#"name=$(printf 'caf\351'); echo hi > $name; acz --rm $name && acz -d $name.acz && cat $name"#;
    assert_eq!(Folder::new().shell(script).prints(), "hi\n");
}

#[cfg(target_os = "linux")]
#[test]
fn compressed_data_stays_off_terminals() {
    let (folder, _) = folder_with_text(100);
    let on_terminal = |line| folder.shell(&format!("script -qec '{line}' /dev/null"));
    let shown = on_terminal("acz -c a").fails_with("");
    assert!(
        String::from_utf8(shown).unwrap().contains("will not write compressed data to a terminal")
    );
    assert!(on_terminal("acz -fc a").succeeds().starts_with(b"\x89ACZ"));
}

#[cfg(target_os = "linux")]
#[test]
fn long_work_shows_progress_on_a_terminal_only() {
    let (folder, _) = folder_with_text(100);
    let slow = "(cat a; sleep 1; cat a) | acz -fo out";
    assert!(
        folder
            .shell(&format!("TERM=xterm script -qec '{slow}' /dev/null"))
            .prints()
            .contains("(stdin) ")
    );
    assert_eq!(folder.shell(slow).stderr, "");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_it_quietly_but_not_with_0() {
    let (folder, _) = folder_with_text(1_000_000);
    let outcome = folder.shell("acz a && (acz -dc a.acz; echo $? > status) | head -c 1");
    assert_eq!((outcome.stderr.as_str(), &folder.read("status")[..]), ("", &b"141\n"[..]));
    // Here tar stops reading before the padding.
    assert_eq!(folder.shell("tar -b 8192 -I acz -cf t a && tar -I acz -tf t").prints(), "a\n");
}

#[test]
fn a_level_of_two_digits_is_not_read_as_two_levels() {
    let (folder, _) = folder_with_text(100);
    for flags in ["-19", "-11", "-c22"] {
        folder.run(&format!("acz {flags} a")).fails_with("the levels are -1 to -9");
    }
    folder.run("acz -dz9T12 -o19 a").succeeds();
    assert_eq!(folder.names(), ["19", "a"]);
}

#[test]
fn a_range_before_the_cut_of_a_file_can_be_read() {
    let (folder, _) = folder_with_text(9000);
    folder.write("cut", &folder.run("acz -c --block-size 1K a").succeeds()[..3000]);
    assert_eq!(folder.run("acz --range 2000:9 cut").succeeds(), folder.read("a")[2000..2009]);
    folder.run("acz --range 8000:9 cut").fails_with("truncated");
    folder
        .shell("acz --block-size 1K a && acz --max-output 8K --range 0:9 a.acz")
        .fails_with("limit");
}
