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
