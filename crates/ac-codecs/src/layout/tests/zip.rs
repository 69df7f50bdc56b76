use super::{File, npy};

/// Where the size of a member is told.
#[derive(Clone, Copy)]
pub(super) enum Size {
    InHeader,
    InZip64Extra,
    InDescriptor,
}

const SIZES: [Size; 3] = [Size::InHeader, Size::InZip64Extra, Size::InDescriptor];

fn local_header(name: &str, method: u8, place: Size, size: usize) -> File {
    let zip64 = |size: usize| {
        [&b"UT\x01\0.\x01\0\x10\0"[..], &[9; 8], &(size as u64).to_le_bytes()].concat()
    };
    let (flags, size, extra) = match place {
        Size::InHeader => (0, size as u32, Vec::new()),
        Size::InZip64Extra => (0, u32::MAX, zip64(size)),
        Size::InDescriptor => (8, u32::MAX, zip64(0)),
    };
    let start = File::default().with(b"PK\x03\x04\x2D\0").with([flags, 0, method, 0]).with([7; 8]);
    let sizes = start.with(size.to_le_bytes()).with(size.to_le_bytes());
    sizes.with([name.len() as u8, 0, extra.len() as u8, 0]).with(name).with(extra)
}

fn member(name: &str, method: u8, place: Size, contents: File) -> File {
    let member = local_header(name, method, place, contents.bytes.len()).then(contents);
    match place {
        Size::InDescriptor => member.with(b"PK\x07\x08").with([5; 20]),
        _ => member,
    }
}

pub(super) fn archive(place: Size) -> File {
    let objects = npy::header("'|O'", "(3,)").with("a pickle, PK\x03");
    member("folder/", 0, place, File::default())
        .then(member("a.npy", 0, place, npy::grid()))
        .then(member("deflated.npy", 8, place, npy::grid().hidden()))
        .then(member("objects.npy", 0, place, objects))
        .then(member("b.npy", 0, place, npy::header("'<i8'", "(3,)").with_array("i64", 3, &[])))
        .with(b"PK\x01\x02 and the rest of the directory")
}

#[test]
fn stored_arrays_are_found_among_other_members() {
    SIZES.into_iter().for_each(|place| archive(place).check());
}

#[test]
fn a_signature_inside_an_array_is_data() {
    let inner = member("a.npy", 0, Size::InHeader, npy::grid()).bytes;
    let mut outer = npy::header("'|u1'", &format!("({},)", inner.len()));
    let start = outer.bytes.len();
    outer = outer.with_array("u8", inner.len(), &[]);
    outer.bytes[start..].copy_from_slice(&inner);
    SIZES.into_iter().for_each(|place| member("outer.npy", 0, place, outer.clone()).check());
}

#[test]
fn an_array_ends_with_its_member() {
    let short = npy::header("'<u2'", "(1000,)").with_array("u16", 5, &[]);
    let next = member("b.npy", 0, Size::InHeader, npy::grid());
    member("a.npy", 0, Size::InHeader, short).then(next).check();
}

#[test]
fn a_member_whose_size_is_too_small_does_not_hide_the_next() {
    let next = member("b.npy", 0, Size::InHeader, npy::grid());
    local_header("a.npy", 0, Size::InHeader, 1).then(npy::grid().hidden()).then(next).check();
}
