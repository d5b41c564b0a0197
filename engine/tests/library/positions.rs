//! Positions that a caller gives as lists.

use amcr_engine::{Dataset, Filters, Sources};

use crate::support::{assert_refused, study};

#[test]
fn a_list_of_positions_is_checked_as_a_file_is() {
    let read = |list: Vec<(&str, &str, u64)>| {
        let (x, y) = study(20, 2);
        Dataset::read(Sources::new(x, y).with_y_positions(list), &Filters::default())
    };
    assert_eq!(read(vec![("y1", "1", 100)]).unwrap().warnings(), [""; 0]);
    assert_refused(read(vec![("y1", "1", u64::MAX)]), &["`y_positions`", "'y1'", "beyond"]);
    assert_refused(read(vec![("TP53", "17", 100)]), &["names none of the genes", "y1", "TP53"]);
    assert_refused(read(Vec::new()), &["lists nothing"]);
}
