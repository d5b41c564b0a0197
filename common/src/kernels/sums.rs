//! Sums of products that round alike on every processor with a fused multiply-add.
//!
//! Each has eight lanes, however many vectors those take, and one order in which they are added up.
//! So workers with different instructions give the same bits.

use pulp::Simd;

pub(super) type Eight = [f64; 8];

#[derive(Clone, Copy)]
pub(super) struct Sum<S: Simd>([S::f64s; 8]);

impl<S: Simd> Sum<S> {
    /// How many of the vectors are in use.
    pub(super) const VECTORS: usize = 8 / S::F64_LANES;

    #[inline(always)]
    pub(super) fn zero(simd: S) -> Self {
        Self([simd.splat_f64s(0.0); 8])
    }

    #[inline(always)]
    pub(super) fn add_products(&mut self, simd: S, a: &Eight, b: &Eight) {
        let (a, b) = (S::as_simd_f64s(a).0, S::as_simd_f64s(b).0);
        for i in 0..Self::VECTORS {
            self.0[i] = simd.mul_add_e_f64s(a[i], b[i], self.0[i]);
        }
    }

    #[inline(always)]
    pub(super) fn plus(mut self, simd: S, other: Self) -> Self {
        for i in 0..Self::VECTORS {
            self.0[i] = simd.add_f64s(self.0[i], other.0[i]);
        }
        self
    }

    /// The upper half is added to the lower until one lane is left, as pulp does within a vector.
    #[inline(always)]
    pub(super) fn total(mut self, simd: S) -> f64 {
        for half in [4, 2, 1] {
            if half < Self::VECTORS {
                for i in 0..half {
                    self.0[i] = simd.add_f64s(self.0[i], self.0[i + half]);
                }
            }
        }
        simd.reduce_sum_f64s(self.0[0])
    }
}
