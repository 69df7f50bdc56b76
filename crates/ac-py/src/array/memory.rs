//! The two places that reach into memory which Python owns.

use std::ffi::c_void;

use numpy::npyffi::_PyArray_GET_ITEM_DATA;
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// The bytes from an array's lowest entry to its highest, and the place in them of its first.
pub fn bytes_of<'a>(py: Python, array: &'a Py<PyUntypedArray>) -> (&'a [u8], usize) {
    let array = array.bind(py);
    if array.is_empty() {
        return (&[], 0);
    }
    let (mut before, mut size) = (0, array.dtype().itemsize());
    for (&length, &stride) in array.shape().iter().zip(array.strides()) {
        let reach = (length - 1) * stride.unsigned_abs();
        before += if stride < 0 { reach } else { 0 };
        size += reach;
    }
    // SAFETY: NumPy keeps an array's entries within one allocation, which lives as long as the
    // reference to the array. Nothing here writes to it. As for any extension, other code must not
    // change it meanwhile, nor free it by force, as `resize(refcheck=False)` does.
    let bytes = unsafe {
        let first = (*_PyArray_GET_ITEM_DATA(array.as_array_ptr())).data.cast::<u8>();
        std::slice::from_raw_parts(first.sub(before), size)
    };
    (bytes, before)
}

/// The start of DLPack's `DLManagedTensor`.
#[repr(C)]
struct Tensor {
    data: *mut c_void,
    device: [i32; 2],
    axes: i32,
    type_code: u8,
    bits: u8,
}

/// Whether a DLPack capsule holds bfloat16. If so it now says uint16, which NumPy takes.
#[pyfunction]
pub fn relabel_bfloat16(capsule: &Bound<PyCapsule>) -> PyResult<bool> {
    const UNSIGNED: u8 = 1;
    const BFLOAT: u8 = 4;
    let mut pointer = capsule.pointer_checked(Some(c"dltensor"))?.cast::<Tensor>();
    // SAFETY: by the protocol, a capsule of that name points to a tensor that nobody has consumed,
    // and that is ours. Its deleter has no use for the type.
    let tensor = unsafe { pointer.as_mut() };
    let is_bfloat16 = (tensor.type_code, tensor.bits) == (BFLOAT, 16);
    if is_bfloat16 {
        tensor.type_code = UNSIGNED;
    }
    Ok(is_bfloat16)
}
