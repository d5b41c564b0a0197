//! A matrix laid out for the kernels.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Rows that start on cache lines and are padded with zeros to whole ones, so that no vector load
/// straddles two lines and no loop has a remainder. A row is handed out with its padding.
#[derive(Default)]
pub(crate) struct Rows<T> {
    lines: Vec<CacheLine>,
    lines_per_row: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Rows<T> {
    pub(crate) fn zeros(count: usize, width: usize) -> Self {
        let lines_per_row = (width * size_of::<T>()).div_ceil(size_of::<CacheLine>()).max(1);
        Self {
            lines: vec![CacheLine::zeroed(); count * lines_per_row],
            lines_per_row,
            element: PhantomData,
        }
    }

    /// Makes room for `count` more rows, unless that is more than the machine has.
    pub(crate) fn reserve(&mut self, count: usize) {
        // Only an economy: the rows are allocated as they come otherwise.
        let _ = self.lines.try_reserve_exact(count.saturating_mul(self.lines_per_row));
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.lines.as_slice())
    }

    /// All rows, end to end.
    #[inline(always)]
    pub(crate) fn flat(&self) -> &[T] {
        cast_slice(&self.lines)
    }

    /// Drops rows from the end, or appends rows of zeros.
    #[inline]
    pub(crate) fn set_count(&mut self, count: usize) {
        self.lines.resize(count * self.lines_per_row, CacheLine::zeroed());
    }

    /// The rows before `row`, end to end, and that row.
    #[inline(always)]
    pub(crate) fn split_at_row(&mut self, row: usize) -> (&mut [T], &mut [T]) {
        let (before, rest) = self.lines.split_at_mut(row * self.lines_per_row);
        (cast_slice_mut(before), cast_slice_mut(&mut rest[..self.lines_per_row]))
    }
}

impl<T> Clone for Rows<T> {
    fn clone(&self) -> Self {
        Self { lines: self.lines.clone(), ..*self }
    }
}

impl<T: Pod> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        cast_slice(&self.lines[row * self.lines_per_row..][..self.lines_per_row])
    }
}

impl<T: Pod> IndexMut<usize> for Rows<T> {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        cast_slice_mut(&mut self.lines[row * self.lines_per_row..][..self.lines_per_row])
    }
}
