//! The check of flags, on help that changes in ways that break users and ways that do not.

use ac_interfaces::compare;
use ac_interfaces::flags::Help;

const RELEASED: &str = "\
Packs files

Usage: pack [OPTIONS] --output <OUT> [FILE]...

Arguments:
  [FILE]...  The inputs

Options:
  -k, --keep          Keep each input
  -o, --output <OUT>  Where to write
      --kernel <SET>  The instructions [default: auto] [possible values: auto, avx2]
";

fn complaint(old: &str, new: &str) -> Option<String> {
    assert!(RELEASED.contains(old), "{old}");
    let current = Help::parse(&RELEASED.replace(old, new)).lines;
    compare(&Help::parse(RELEASED).lines, &current).err().map(|error| error.to_string())
}

#[test]
fn additions_and_new_words_pass() {
    for (old, new) in [
        ("Options:\n", "Options:\n      --new  A new flag\n"),
        ("Options:", "Packing:"),
        ("    --kernel", "-K, --kernel"),
        ("avx2]", "avx2, neon]"),
        ("OUT", "PATH"),
        ("Keep each input", "Leave the inputs"),
    ] {
        assert_eq!(complaint(old, new), None);
    }
}

#[test]
fn each_break_is_named() {
    for (old, new, lost) in [
        ("--keep", "--retain", "--keep takes no value"),
        ("-k, ", "    ", "-k is --keep"),
        ("--keep", "--keep <N>", "--keep takes no value"),
        (", avx2", "", "--kernel takes avx2"),
        ("default: auto", "default: avx2", "--kernel has the default auto"),
        ("[FILE]...", "[FILE]", "takes many values at position 0"),
        ("[FILE]", "<FILE>", "requires only: --output"),
        ("[OPTIONS]", "[OPTIONS] --kernel <SET>", "requires only: --output"),
    ] {
        let complaint = complaint(old, new).unwrap_or_default();
        assert!(complaint.contains(&format!("\n- {lost}")), "{lost} is not in: {complaint}");
    }
}
