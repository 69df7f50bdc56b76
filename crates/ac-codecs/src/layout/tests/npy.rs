use super::File;

fn header_of_text(version: u8, text: &str) -> File {
    let size = (text.len() as u32).to_le_bytes();
    let size = &size[..if version == 1 { 2 } else { 4 }];
    File::default().with(b"\x93NUMPY").with([version, 0]).with(size).with(text)
}

pub(super) fn header(descr: &str, shape: &str) -> File {
    let text = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}  \n");
    header_of_text(1, &text)
}

pub(super) fn grid() -> File {
    header("'<f4'", "(2, 5, 3)").with_array("f32", 30, &[3, 5])
}

pub(super) fn records() -> File {
    let descr = r#"[('t', '<M8[ns]'), (('a "b\'', 'p'), [('x', '>f4'), ('y', '|u1', (2, 3)),
        ('', '|V2')], (2,)), ('ł]', '<U2'), ('e', '<f8', (0,)), ('n', ('<i2', (2,)), (3,))]"#;
    header(descr, "(2, 2)").with_array("i64,f32be,8*u8,f32be,8*u8,2*u32,6*i16", 4, &[2])
}

#[test]
fn each_version_is_read() {
    let text = "{'descr': '>c8', 'fortran_order': False, 'shape': (9,), }";
    for version in 1..=3 {
        header_of_text(version, text).with_array("c64be", 9, &[]).with("and no more").check();
    }
    header_of_text(4, text).with([0; 72]).check();
}

#[test]
fn axes_go_from_the_fastest() {
    grid().check();
    let text = "{'descr': '<i2', 'fortran_order': True, 'shape': (2, 5, 3), }";
    header_of_text(1, text).with_array("i16", 30, &[2, 5]).check();
    header("'|b1'", "(1, 1, 30, 1)").with_array("u8", 30, &[]).check();
}

#[test]
fn other_writers_spell_it_differently() {
    let text = r#"{"shape":(3L,4L),"more":{'a':[None]},u'descr':[(u'a','<u2')]}"#;
    header_of_text(1, text).with_array("u16", 12, &[4]).check();
}

#[test]
fn a_structured_type_is_flattened() {
    records().check();
}

#[test]
fn files_may_follow_one_another() {
    let (scalar, empty) =
        (header("'<f8'", "()").with_array("f64", 1, &[]), header("'<f8'", "(0, 3)"));
    grid().then(scalar).then(empty).then(grid()).check();
}

#[test]
fn an_array_may_be_cut_short() {
    let shape = format!("({}, 4)", u64::MAX);
    header("'<f8'", &shape).with_array("f64", 5, &[4]).with([0; 7]).check();
}

#[test]
fn what_cannot_be_described_has_no_layout() {
    let deep = format!("{}'<f4'{}", "[('a',".repeat(20), ")]".repeat(20));
    let huge = format!("[('a', '<f4', ({0}, {0}))]", u64::MAX);
    for descr in ["'|O'", "[]", "'|V4097'", "[('a', '|V4096'), ('b', '|u1')]", &deep, &huge] {
        let file = header(descr, "(1,)").with([0; 5000]);
        file.check_blocks(crate::Scanner::new(), file.bytes.len());
    }
}
