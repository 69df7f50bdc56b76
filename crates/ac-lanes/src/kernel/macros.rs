//! Lets each kernel's `Simd` be a table, with a line for each operation.

/// Functions that are always inlined.
macro_rules! inlined {
    ($(fn $name:ident $arguments:tt $(-> $result:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name $arguments $(-> $result)? $body
    )*};
}

/// As `inlined`, for methods whose bodies call the kernel's intrinsics on registers alone.
#[cfg(target_arch = "x86_64")]
macro_rules! with_intrinsics {
    ($(fn $name:ident $arguments:tt -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name $arguments -> $result {
            // SAFETY: holding `self` proves that the processor has the instructions.
            unsafe { $body }
        }
    )*};
}

/// Operations of two registers that are one intrinsic each.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($($name:ident = $intrinsic:ident,)*) => {
        with_intrinsics! {$(
            fn $name(self, left: Self::Register, right: Self::Register) -> Self::Register {
                cast($intrinsic(cast(left), cast(right)))
            }
        )*}
    };
}

/// A loop of a constant number of turns, at most 16, written out. The compiler unrolls no long ones.
#[cfg(target_arch = "x86_64")]
macro_rules! unrolled {
    ($index:ident in 0..$count:ident $body:block) => {
        const { assert!($count <= 16) };
        unrolled!($index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    };
    ($index:ident, $count:ident, $body:block, $($number:literal)*) => {$(
        if const { $count > $number } {
            // The remainder keeps lints from taking the turns left out for indexes out of bounds.
            let $index: usize = $number % $count;
            $body
        }
    )*};
}
