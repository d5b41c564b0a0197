//! Order statistics, and evenly spread subsets.

/// It reorders the values, of which there must be some.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    let is_odd = values.len() % 2 == 1;
    let (below, &mut upper, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    if is_odd { upper } else { below.iter().copied().fold(f64::MIN, f64::max).midpoint(upper) }
}

/// At most `most` of the numbers below `count`, in order and evenly spaced.
pub(crate) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |at| at * count / taken)
}
