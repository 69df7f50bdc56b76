//! Types and shapes reach the encoder, from flags and from headers.

mod common;

use common::{Folder, noise};

#[test]
fn a_grid_is_smaller_with_its_shape() {
    // Each row is noise, but close to the row above.
    let mut grid = noise(331);
    for (above, step) in noise(199 * 331).into_iter().enumerate() {
        grid.push(grid[above].wrapping_add(step % 4));
    }
    let text = "{'descr': '|u1', 'fortran_order': False, 'shape': (200, 331), }";
    let npy = [&b"\x93NUMPY\x01\0\x76\0"[..], format!("{text:117}\n").as_bytes(), &grid].concat();
    let folder = Folder::new();
    let size = |line: &str, data: &[u8]| {
        let packed = folder.pipe(line, data).succeeds();
        assert!(folder.pipe("acz -d", &packed).succeeds() == data);
        packed.len()
    };
    let shaped = size("acz --dtype u8 --shape 200,331", &grid);
    assert!(shaped < size("acz --dtype u8", &grid) * 2 / 3, "{shaped}");
    assert_eq!(size("acz --dtype uint8 --shape 200x331", &grid), shaped);
    assert!(size("acz", &npy) < shaped + 200);
}
