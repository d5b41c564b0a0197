//! A matrix laid out for the kernels.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::memory::prefer_huge_pages;

/// The words in a cache line.
const LINE: usize = 8;

/// How long a row of so many doubles is.
pub(crate) fn padded(width: usize) -> usize {
    Rows::<f64>::lines_for(width) * LINE
}

/// Rows that start on cache lines and are padded with zeros to whole ones, so that no vector load
/// straddles two lines and no loop has a remainder. A row is handed out with its padding.
#[derive(Default)]
pub(crate) struct Rows<T> {
    /// Aligned by skipping `start` words, since the solvers make many small matrices and the
    /// system's allocator is slow to align them. So it must never grow by itself.
    words: Vec<u64>,
    start: usize,
    lines_per_row: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Rows<T> {
    pub(crate) fn zeros(count: usize, width: usize) -> Self {
        let mut rows = Self::with_room(count, Self::lines_for(width));
        rows.set_count(count);
        rows
    }

    /// None yet, and room for `count`, unless that is more than the machine has.
    pub(crate) fn with_capacity(count: usize, width: usize) -> Self {
        let (mut words, lines_per_row) = (Vec::with_capacity(LINE), Self::lines_for(width));
        // Only an economy: the rows are allocated as they come otherwise.
        let _ =
            words.try_reserve_exact(count.saturating_add(1).saturating_mul(lines_per_row * LINE));
        Self::aligned_in(words, lines_per_row)
    }

    fn with_room(count: usize, lines_per_row: usize) -> Self {
        Self::aligned_in(Vec::with_capacity((count * lines_per_row + 1) * LINE), lines_per_row)
    }

    /// `words` is empty, with room for a line at least.
    fn aligned_in(mut words: Vec<u64>, lines_per_row: usize) -> Self {
        prefer_huge_pages(words.spare_capacity_mut());
        let start = words.as_ptr().addr().wrapping_neg() / size_of::<u64>() % LINE;
        words.resize(start, 0);
        Self { words, start, lines_per_row, element: PhantomData }
    }

    fn lines_for(width: usize) -> usize {
        (width * size_of::<T>()).div_ceil(LINE * size_of::<u64>()).max(1)
    }

    /// In words.
    #[inline(always)]
    fn stride(&self) -> usize {
        self.lines_per_row * LINE
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice())
    }

    /// All rows, end to end.
    #[inline(always)]
    pub(crate) fn flat(&self) -> &[T] {
        cast_slice(&self.words[self.start..])
    }

    /// Drops rows from the end, or appends rows of zeros.
    #[inline]
    pub(crate) fn set_count(&mut self, count: usize) {
        if self.start + count * self.stride() > self.words.capacity() {
            self.move_to(count + count / 2, self.lines_per_row);
        }
        self.words.resize(self.start + count * self.stride(), 0);
    }

    /// As if it were new, but with its memory.
    pub(crate) fn clear(&mut self) {
        self.words.truncate(self.start);
        self.lines_per_row = 0;
    }

    /// Appends rows of zeros if there are fewer than `count`, with some to spare.
    #[inline(always)]
    pub(crate) fn ensure_count(&mut self, count: usize) {
        if self.words.len() < self.start + count * self.stride() {
            self.set_count(count + 8);
        }
    }

    /// Makes each row at least this wide, and sets how many there are. What is new is zero.
    #[inline]
    pub(crate) fn reshape(&mut self, count: usize, width: usize) {
        if Self::lines_for(width) > self.lines_per_row {
            self.widen(count, Self::lines_for(width));
        }
        self.set_count(count);
    }

    /// Keeps at most `count` rows. A matrix that has been widened is likely to be so again, so it
    /// gets room to do that in place.
    fn widen(&mut self, count: usize, lines_per_row: usize) {
        let (old, new) = (self.stride(), lines_per_row * LINE);
        if self.start + count * new > self.words.capacity() {
            return self.move_to(if old == 0 { count } else { 3 * count }, lines_per_row);
        }
        let kept = ((self.words.len() - self.start) / old.max(1)).min(count);
        self.words.resize(self.start + kept * new, 0);
        let words = &mut self.words[self.start..];
        for row in (0..kept).rev() {
            words.copy_within(row * old..(row + 1) * old, row * new);
            words[row * new + old..(row + 1) * new].fill(0);
        }
        self.lines_per_row = lines_per_row;
    }

    /// Keeps as many of the rows as there is room for.
    fn move_to(&mut self, room: usize, lines_per_row: usize) {
        let mut moved = Self::with_room(room, lines_per_row);
        for row in self.words[self.start..].chunks_exact(self.stride().max(1)).take(room) {
            let end = moved.words.len() + moved.stride();
            moved.words.extend_from_slice(row);
            moved.words.resize(end, 0);
        }
        *self = moved;
    }

    /// Overwrites the first rows with those of a matrix of the same width.
    #[inline]
    pub(crate) fn copy_rows(&mut self, from: &Self, count: usize) {
        self.ensure_count(count);
        let length = count * self.stride();
        self.words[self.start..][..length].copy_from_slice(&from.words[from.start..][..length]);
    }

    /// The rows before `row`, end to end, and that row.
    #[inline(always)]
    pub(crate) fn split_at_row(&mut self, row: usize) -> (&mut [T], &mut [T]) {
        let stride = self.stride();
        let (before, rest) = self.words[self.start..].split_at_mut(row * stride);
        (cast_slice_mut(before), cast_slice_mut(&mut rest[..stride]))
    }
}

impl<T: Pod> Clone for Rows<T> {
    fn clone(&self) -> Self {
        let words = &self.words[self.start..];
        let mut copy = Self::with_room(words.len() / self.stride().max(1), self.lines_per_row);
        copy.words.extend_from_slice(words);
        copy
    }
}

impl<T: Pod> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        cast_slice(&self.words[self.start + row * self.stride()..][..self.stride()])
    }
}

impl<T: Pod> IndexMut<usize> for Rows<T> {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [T] {
        let stride = self.stride();
        cast_slice_mut(&mut self.words[self.start + row * stride..][..stride])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A worker makes room for the shape that a message claims.
    #[test]
    fn room_that_no_machine_has_is_not_reserved() {
        let mut rows = Rows::<f64>::with_capacity(usize::MAX / 2, 100);
        rows.set_count(2);
        assert_eq!((rows[1].len(), rows[1].as_ptr().addr() % 64), (104, 0));
    }

    #[test]
    fn rows_keep_their_values_padding_and_alignment_as_they_grow() {
        let mut rows = Rows::<f64>::default();
        for size in 1..70 {
            rows.reshape(size, size);
            rows[size - 1][..size].fill(size as f64);
            rows.ensure_count(size + 1);
            rows = rows.clone();
            for i in 0..size {
                assert_eq!(rows[i].as_ptr().addr() % 64, 0);
                assert!(rows[i][..=i].iter().all(|&value| value == (i + 1) as f64));
                assert!(rows[i][i + 1..].iter().all(|&value| value == 0.0));
            }
        }
    }
}
