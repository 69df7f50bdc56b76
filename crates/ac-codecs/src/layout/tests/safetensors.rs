use super::File;
use crate::Scanner;

fn header(entries: &[String]) -> File {
    let text = format!("{{{}}}   ", entries.join(","));
    File::default().with((text.len() as u64).to_le_bytes()).with(text)
}

fn entry(dtype: &str, shape: &[u64], start: u64, end: u64) -> String {
    format!(
        r#""at {start}":{{"dtype":"{dtype}","shape":{shape:?},"data_offsets":[{start},{end}]}}"#
    )
}

pub(super) fn model() -> File {
    let metadata = r#""__metadata__": {"dtype": "it's \"}\\", "shape": null}"#.into();
    let entries = [
        entry("F32", &[], 48, 52),
        metadata,
        entry("I64", &[0, 3], 48, 48),
        entry("BF16", &[2, 3, 4], 0, 48),
        entry("F8_E4M3", &[1, 5], 55, 60),
    ];
    let file = header(&entries).with_array("bf16", 24, &[4, 3]).with_array("f32", 1, &[]);
    file.with("gap").with_array("u8", 5, &[])
}

#[test]
fn tensors_are_put_in_order() {
    model().check();
}

#[test]
fn every_type_is_known() {
    let names = "BOOL U8 I8 U16 I16 U32 I32 U64 I64 F16 BF16 F32 F64 C64 F8_E5M2 F4 F6_E2M3";
    let dtypes = "u8 u8 i8 u16 i16 u32 i32 u64 i64 f16 bf16 f32 f64 2*f32 u8 u8 u8";
    for (name, dtype) in names.split(' ').zip(dtypes.split(' ')) {
        let data = File::default().with_array(dtype, 2, &[]);
        header(&[entry(name, &[2], 0, data.bytes.len() as u64)]).then(data).check();
    }
}

#[test]
fn tensors_that_overlap_or_run_backwards_are_left_out() {
    let places = [(0, 8), (4, 12), (12, 8), (12, u64::MAX), (u64::MAX, u64::MAX)];
    let file = header(&places.map(|(start, end)| entry("U16", &[4], start, end)));
    file.with_array("u16", 4, &[]).with([0; 4]).with_array("u16", 9, &[]).check();
}

#[test]
fn a_header_may_take_megabytes_but_not_any_size() {
    let file = |megabytes: usize| {
        let metadata = format!(r#""__metadata__":{{"notes":"{}"}}"#, "a".repeat(megabytes << 20));
        header(&[metadata, entry("F16", &[9], 0, 18)]).with_array("f16", 9, &[])
    };
    file(3).check_blocks(Scanner::new(), 1000);
    file(16).hidden().check_blocks(Scanner::new(), 1 << 20);
}
