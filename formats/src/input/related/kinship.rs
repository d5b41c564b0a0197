//! A square matrix of how closely each sample is related to each.

use std::collections::HashSet;

use amcr_common::wording::{counted, excerpt, listed};
use ndarray::Array2;

use super::Fitted;
use crate::FileError;
use crate::input::SamplesIn::{Columns, Rows};
use crate::input::gathered::Relatedness;
use crate::input::grid::Grid;
use crate::input::limits::Memory;
use crate::input::matching::ids::Ids;

pub(super) fn read(grid: &mut Grid, fitted: &Fitted) -> Result<(Relatedness, String), FileError> {
    let [rows, columns] = places(grid, fitted)?;
    let (n, mut values) = (rows.len(), Vec::new());
    Memory::new(&grid.path).reserve(&mut values, n * n)?;
    for row in rows.iter().map(|row| &grid.values[row * grid.columns.len..]) {
        values.extend(columns.iter().map(|&column| row[column]));
    }
    let mut kinship = Array2::from_shape_vec((n, n), values).expect("each sample has its row");
    let id = |i: usize| excerpt(&fitted.ids[i]);
    let refusal = |i: usize, j: usize, cause: String| grid.error_at(rows[i], columns[j], cause);

    let mut gaps = kinship.indexed_iter().filter(|(_, value)| value.is_nan());
    if let Some(((i, j), &value)) = gaps.next() {
        let fault = grid
            .words
            .get(value)
            .map_or("missing".to_owned(), |word| format!("'{}'", excerpt(word)));
        let mut cause = format!("the kinship of '{}' and '{}' is {fault}", id(i), id(j));
        if let others @ 1.. = gaps.count() {
            cause += &format!(", and it lacks {}", counted(others, "more value"));
        }
        return Err(refusal(i, j, cause)
            .with_help("fill both halves of the matrix, with 0 for unrelated samples"));
    }
    let empty: Vec<_> = (0..n).filter(|&i| kinship[[i, i]] <= 0.0).collect();
    if let Some(&i) = empty.first() {
        let ids = listed(empty.iter().map(|&i| &fitted.ids[i]));
        return Err(refusal(i, i, format!("its diagonal is not positive for {ids}"))
            .with_help("give kinships and not distances: a sample's own is about 1, or 0.5"));
    }
    let scale = kinship.diag().sum() / n as f64;
    for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let (below, above) = (kinship[[i, j]], kinship[[j, i]]);
        if !differ_by_rounding(below, above, scale) {
            let (a, b) = (id(i), id(j));
            let cause = format!(
                "it is not symmetric: '{a}' has {below} with '{b}', and '{b}' has {above} with '{a}'"
            );
            return Err(refusal(i, j, cause).with_help(
                "check that both halves are filled, and the IDs of its rows and columns",
            ));
        }
        kinship[[i, j]] = (below + above) / 2.0;
        kinship[[j, i]] = kinship[[i, j]];
    }
    let description = format!("kinship matrix of {}", counted(grid.rows.len, "sample"));
    Ok((Relatedness::Kinship(kinship), description))
}

/// The row and the column of each of the fit's samples.
fn places(grid: &mut Grid, fitted: &Fitted) -> Result<[Vec<usize>; 2], FileError> {
    let (height, width) = (grid.rows.len, grid.columns.len);
    let mut found = Vec::new();
    for direction in [Rows, Columns] {
        let Some(ids) = Ids::along(grid, direction) else { continue };
        let mut seen = HashSet::new();
        if let Some(twice) = ids.labels.iter().find(|&&id| !seen.insert(id)) {
            let cause = format!("sample '{}' comes twice", excerpt(twice));
            return Err(FileError::in_file(&grid.path, cause));
        }
        found.push(fitted.find(&ids));
    }
    // R calls the columns V1, V2 and so on, if only the rows had names.
    if height == width && found.iter().any(|places| places.count() > 0) {
        found.retain(|places| places.count() > 0);
    }
    if height != width && (found.len() < 2 || found.iter().any(|places| places.count() == 0)) {
        let (rows, columns) = (counted(height, "row"), counted(width, "column"));
        return Err(FileError::in_file(
            &grid.path,
            format!("it has {rows} and {columns} of values"),
        )
        .with_help("give a square kinship matrix, or two columns: the sample and its group"));
    }
    let found = found.into_iter().map(|places| fitted.require(grid, places, "kinship"));
    let mut found = found.collect::<Result<Vec<_>, _>>()?;
    if found.is_empty() {
        found.push(fitted.by_position(grid, height)?);
    }
    Ok([found[0].clone(), found[found.len() - 1].clone()])
}

/// By one in the last digit at most. `scale` is the size of the diagonal.
fn differ_by_rounding(a: f64, b: f64, scale: f64) -> bool {
    let gap = (a - b).abs();
    let decimals = |value: f64| value.to_string().split_once('.').map_or(0, |(_, end)| end.len());
    let last_digit = || 0.1f64.powi(decimals(a).max(decimals(b)).max(2) as i32);
    gap <= 1e-6 * scale || gap <= 1.001 * last_digit() && gap <= 0.025 * scale
}
