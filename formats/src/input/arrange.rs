//! Selects, orders and transposes a matrix within its own memory.

/// Columns that are moved as one piece: long enough to stream, short enough to stay in cache.
const PIECE: usize = 64;

/// Keeps `rows`, which ascend, and within each `columns`, in that order.
pub(super) fn select(values: &mut Vec<f64>, width: usize, rows: &[usize], columns: &[usize]) {
    let keeps_columns = columns.iter().copied().eq(0..width);
    let mut kept = Vec::with_capacity(columns.len());
    for (to, &from) in rows.iter().enumerate() {
        let (from, to) = (from * width..(from + 1) * width, to * columns.len());
        if !keeps_columns {
            let row = &values[from];
            kept.clear();
            kept.extend(columns.iter().map(|&column| row[column]));
            values[to..to + kept.len()].copy_from_slice(&kept);
        } else if from.start != to {
            values.copy_within(from, to);
        }
    }
    values.truncate(rows.len() * columns.len());
    values.shrink_to_fit();
}

/// Makes a row of each of `columns`, which ascend. It holds the values of `rows`, in that order.
pub(super) fn transpose(values: &mut Vec<f64>, width: usize, rows: &[usize], columns: &[usize]) {
    let mut ascending = rows.to_vec();
    ascending.sort_unstable();
    let order: Vec<_> = rows.iter().map(|row| ascending.partition_point(|r| r < row)).collect();
    select(values, width, &ascending, columns);
    let (height, width) = (rows.len(), columns.len());
    if values.is_empty() {
        return;
    }

    // The columns that fill no whole piece wait outside.
    let whole = width - width % PIECE;
    let mut block = Vec::with_capacity(height * width.min(PIECE));
    for row in 0..height {
        block.extend_from_slice(&values[row * width + whole..(row + 1) * width]);
        if whole < width {
            values.copy_within(row * width..row * width + whole, row * whole);
        }
    }
    let (front, back) = values.split_at_mut(height * whole);
    write_transposed(&block, &order, back);

    transpose_pieces(front.as_chunks_mut().0, height);
    for band in front.chunks_exact_mut(height * PIECE) {
        block.clear();
        block.extend_from_slice(band);
        write_transposed(&block, &order, band);
    }
}

fn write_transposed(block: &[f64], order: &[usize], to: &mut [f64]) {
    let (height, width) = (order.len(), block.len() / order.len());
    // So many rows at a time that their cache lines serve the next columns too.
    for (tile, rows) in order.chunks(PIECE).enumerate() {
        for column in 0..width {
            for (value, row) in to[column * height + tile * PIECE..].iter_mut().zip(rows) {
                *value = block[row * width + column];
            }
        }
    }
}

/// Follows the cycles of the permutation that transposes a matrix of pieces.
fn transpose_pieces(pieces: &mut [[f64; PIECE]], height: usize) {
    let width = pieces.len() / height;
    let mut placed = vec![false; pieces.len()];
    for start in 0..pieces.len() {
        if placed[start] {
            continue;
        }
        let (first, mut to) = (pieces[start], start);
        loop {
            placed[to] = true;
            let from = to % height * width + to / height;
            if from == start {
                pieces[to] = first;
                break;
            }
            pieces[to] = pieces[from];
            to = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_in_place_equals_indexing() {
        for (height, width) in [(1, 1), (3, 64), (7, 5), (70, 129), (130, 300), (5, 640)] {
            for step in [1, 3] {
                let rows: Vec<_> = (0..height).rev().step_by(step).collect();
                let columns: Vec<_> = (0..width).step_by(step).collect();
                let mut values: Vec<_> = (0..height * width).map(|cell| cell as f64).collect();
                transpose(&mut values, width, &rows, &columns);
                let cells = columns.iter().flat_map(|j| rows.iter().map(move |i| i * width + j));
                assert_eq!(values, cells.map(|cell| cell as f64).collect::<Vec<_>>());
            }
        }
    }
}
