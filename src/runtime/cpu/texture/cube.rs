//! The faces of a cubemap, in OpenGL's layout.

use crate::runtime::cpu::math::{Lanes, SIGN};

/// The face that each lane's direction meets.
pub(super) struct Face<L: Lanes> {
    is_x: L::Mask,
    is_y: L::Mask,
    /// The sign bit, set on a negative face.
    sign: L,
}

impl<L: Lanes> Face<L> {
    #[inline(always)]
    pub fn towards([x, y, z]: [L; 3]) -> Self {
        let is_z = x.abs().greater(y.abs()).le(z.abs());
        let is_y = !is_z & x.abs().le(y.abs());
        let is_x = !is_z & !is_y;
        let major = L::select(is_x, x, L::select(is_y, y, z));
        Self { is_x, is_y, sign: L::truth(major.lt(x.splat(0.0))).and(x.word(SIGN)) }
    }

    /// A vector along the face's right, down and outward axes.
    #[inline(always)]
    fn project(&self, [x, y, z]: [L; 3]) -> [L; 3] {
        let (Self { is_x, is_y, sign }, minus) = (self, x.word(SIGN));
        [
            L::select(*is_y, x, L::select(*is_x, z.xor(minus), x).xor(*sign)),
            L::select(*is_y, z.xor(*sign), y.xor(minus)),
            L::select(*is_x, x, L::select(*is_y, y, z)).xor(*sign),
        ]
    }

    /// Where `direction` meets the face, from 0 to 1, and the face's number.
    #[inline(always)]
    pub fn place(&self, direction: [L; 3]) -> [L; 3] {
        let [s, t, out] = self.project(direction);
        let first =
            L::select(self.is_x, s.splat(0.0), L::select(self.is_y, s.splat(2.0), s.splat(4.0)));
        let scale = s.splat(0.5) / out;
        [s * scale + 0.5, t * scale + 0.5, first + self.sign.shr(31).int_to_float()]
    }

    /// How far that place moves when `direction` changes by `step`.
    #[inline(always)]
    pub fn slope(&self, direction: [L; 3], step: [L; 3]) -> [L; 3] {
        let ([s, t, out], [ds, dt, dout]) = (self.project(direction), self.project(step));
        let (scale, growth) = (s.splat(0.5) / out, dout / out);
        [(ds - s * growth) * scale, (dt - t * growth) * scale, s.splat(0.0)]
    }
}

/// Mends the indices of the 2x2 texels from column `i` and row `j` of `face`, where they are off
/// it.
#[inline(always)]
pub(super) fn across_edges<L: Lanes>(corners: [L; 4], [i, j, face]: [L; 3], side: L) -> [L; 4] {
    L::when(
        i.lesser(j).lt(i.splat(0.0)) | (side - 1.0).le(i.greater(j)),
        corners,
        #[inline(always)]
        || {
            let mut mended = corners;
            for corner in 0..4 {
                let place = [i + (corner % 2) as f32, j + (corner / 2) as f32, face];
                mended[corner] = over_edge(corners[corner], place, side);
            }
            mended
        },
    )
}

/// `index`, except where column `i` or row `j` is off `face`: there, the neighbouring face's texel.
#[inline(always)]
fn over_edge<L: Lanes>(index: L, [i, j, face]: [L; 3], side: L) -> L {
    let (zero, one, last) = (i.splat(0.0), i.splat(1.0), side - 1.0);
    let is_off = i.lesser(j).lt(zero) | last.lt(i.greater(j));
    if !L::any(is_off) {
        return index;
    }
    let step = i.splat(2.0) / side;
    let (s, t) = ((i + 0.5) * step - 1.0, (j + 0.5) * step - 1.0);
    let (sign, minus) = (face.float_to_int().shl(31), i.word(SIGN));
    let (is_x, is_z) = (face.lt(i.splat(2.0)), i.splat(3.0).lt(face));
    let direction = [
        L::select(is_x, one.xor(sign), L::select(is_z, s.xor(sign), s)),
        L::select(is_x | is_z, t.xor(minus), one.xor(sign)),
        L::select(is_x, s.xor(minus), L::select(is_z, one, t)).xor(sign),
    ];
    let [u, v, mut found] = Face::towards(direction).place(direction);
    found = found.float_to_int();
    for at in [v, u] {
        let texel = (at * side).greater(zero).lesser(last).float_to_int();
        found = found.int_mul(side.float_to_int()).int_add(texel);
    }
    L::select(is_off, found, index)
}
