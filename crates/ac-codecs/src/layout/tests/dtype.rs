use crate::layout::{Dtype, Field, Kind};

#[test]
fn each_spelling_gives_its_fields() {
    for (spellings, printed, size) in [
        ("u8 uint8 bool u8be |u1 |b1 >u1 |S1", "u8", 1),
        ("i8 int8 |i1", "i8", 1),
        ("i16be int16be >i2", "i16be", 2),
        ("u32 uint32 <u4 <U1", "u32", 4),
        ("i64 int64 <i8 datetime64 datetime64[ns] timedelta64[25s] <M8[D] <m8", "i64", 8),
        ("i64be datetime64[ns]be >M8[ns]", "i64be", 8),
        ("f16 float16 <f2", "f16", 2),
        ("bf16 bfloat16", "bf16", 2),
        ("c64 complex64 <c8 f32,f32", "2*f32", 8),
        ("c128be complex128be >c16", "2*f64be", 16),
        ("<f16 <i16", "2*u64", 16),
        ("<f12 <U3", "3*u32", 12),
        ("|S3 |V3 >i3", "3*u8", 3),
        ("i64,7*f32,u8 int64,3*c64,<f4,0*i8,bool", "i64,7*f32,u8", 37),
        ("4096*u8 |V4096", "4096*u8", 4096),
    ] {
        for spelling in spellings.split(' ') {
            let dtype: Dtype = spelling.parse().unwrap();
            assert_eq!((&*dtype.to_string(), dtype.size()), (printed, size), "{spelling}");
            assert_eq!(printed.parse(), Ok(dtype));
        }
    }
}

#[test]
fn a_record_lists_its_fields_in_order() {
    let field = |kind, size, is_big_endian| Field { kind, size, is_big_endian };
    let dtype: Dtype = " bf16 , 2 * >f8, =i4".parse().unwrap();
    let (double, native) = (field(Kind::Float, 8, true), cfg!(target_endian = "big"));
    let fields =
        [field(Kind::BrainFloat, 2, false), double, double, field(Kind::Signed, 4, native)];
    assert_eq!(*dtype.fields, fields);
}

#[test]
fn an_unknown_name_is_told_the_known_ones() {
    for text in ["", "f4", "float", "f32,", "be", "*u8", "-1*u8", "u8[s]", "|O", "<f", "é", "<é4"]
    {
        let message = text.parse::<Dtype>().unwrap_err().to_string();
        assert!(message.contains("f16, bf16, f32, f64"), "{text}: {message}");
    }
}

#[test]
fn the_fields_of_a_record_are_limited() {
    for text in ["0*u8", "<U0", "4097*u8", "u8,2048*c64", "4294967295*|V4294967295"] {
        let message = text.parse::<Dtype>().unwrap_err().to_string();
        assert!(message.contains("1 to 4096"), "{text}: {message}");
    }
}
