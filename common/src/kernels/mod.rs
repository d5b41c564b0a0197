//! The inner loops, with vector instructions chosen at run time.
//!
//! Every slice given to a kernel is a row of a [`Rows`], so it is a whole number of vectors long.
//! A kernel that takes `simd` is for inlining into a larger loop, which chooses the instructions once.

mod byte_screen;
mod bytes;
mod call_screen;
mod digits;
mod inner_products;
mod lanes;
mod memory;
mod pairs;
mod quad_panel;
mod quads;
mod residual;
mod rounded;
mod rows;
mod screen;
mod shortlist;
mod sums;
mod vector;

pub(crate) use byte_screen::screen_bytes;
pub(crate) use bytes::Bytes;
pub(crate) use call_screen::{CallSource, bound_calls, screen_calls};
pub(crate) use digits::{Calls, Digits, MOST_SAMPLES_FOR_CALLS};
pub(crate) use inner_products::{cross_products, inner_products, transposed_product};
pub(crate) use lanes::{Screened, TILE};
pub use residual::Residual;
pub(crate) use rounded::{
    Rounded, RoundedVector, Rounding, STRETCH, correlation_bound, correlation_bounds, nearest,
};
pub(crate) use rows::{Rows, padded};
pub(crate) use screen::{Tiles, screen};
pub use shortlist::Shortlist;
pub(crate) use shortlist::Suspect;
pub(crate) use vector::{
    add_combination, add_scaled, add_scaled_with, dot, dot_with, evaluate, extend_with_dots,
    multiply, rotate, scale, subtract_rows,
};

#[cfg(not(test))]
#[inline(always)]
pub(crate) fn arch() -> pulp::Arch {
    pulp::Arch::new()
}

#[cfg(test)]
pub(crate) use instruction_sets::{arch, on_each_instruction_set};

/// Lets tests run the code that other processors would.
#[cfg(test)]
mod instruction_sets {
    use std::cell::Cell;

    use pulp::Arch;

    thread_local!(static CHOSEN: Cell<Arch> = Cell::new(Arch::new()));

    pub(crate) fn arch() -> Arch {
        CHOSEN.get()
    }

    pub(crate) fn on_each_instruction_set(mut test: impl FnMut()) {
        let sets = [
            Some(Arch::Scalar),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Arch::V3),
            Some(Arch::new()),
        ];
        for set in sets.into_iter().flatten() {
            CHOSEN.set(set);
            test();
        }
    }
}
