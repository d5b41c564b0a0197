//! The terms that a file of adjusters gives.

use amcr_formats::input::Adjustment;

use crate::support::*;

const X: &str = "id,a\nm1,1\nm2,2\nm3,3\nm4,4\n";
const Y: &str = "id,c\nm4,1\nm3,2\nm2,3\nm1,4\n";

fn described(adjustment: &Adjustment) -> Vec<String> {
    let terms = adjustment.terms.iter().zip(adjustment.values.outer_iter());
    let level = |level: &Option<String>| level.as_ref().map(|level| format!("={level}"));
    terms
        .map(|(term, row)| {
            format!("{}{} {row}", term.variable, level(&term.level).unwrap_or_default())
        })
        .collect()
}

#[test]
fn text_becomes_indicators_in_either_orientation() {
    let adjust = "id,sex,age,smokes,batch\nm2,M,40,TRUE,b 2\nm1,F,30,FALSE,NA\nm3,M,,TRUE,b 1\n\
                  m4,F,60,TRUE,b 1\nother,X,1,TRUE,b 3\n";
    for adjust in [adjust, &transposed(adjust), &adjust.replace(',', "\t")] {
        let read = read(&[X, Y, adjust]);
        assert_eq!(
            described(read.adjust.as_ref().unwrap()),
            [
                "sex=F [1, 0, 0, 1]",
                "sex=M [0, 1, 1, 0]",
                "age [30, 40, NaN, 60]",
                "smokes [0, 1, 1, 1]",
                "batch=b 1 [NaN, 0, 1, 1]",
                "batch=b 2 [NaN, 1, 0, 0]",
            ]
        );
        assert_warns(&read.warnings, &["lacks: other", "filled 2 missing values of 2 variables"]);
    }
}

#[test]
fn a_table_of_text_alone_keeps_its_first_row() {
    let sex = ["F [1, 0, 0, 1]", "M [0, 1, 1, 0]"];
    for (adjust, name) in [
        ("mouse,sex\nm1,F\nm2,M\nm3,M\nm4,F\n", "sex"),
        ("\"sex\"\n\"m1\" \"F\"\n\"m2\" \"M\"\n\"m3\" \"M\"\n\"m4\" \"F\"\n", "sex"),
        (",m1,m2,m3,m4\nsex,F,M,M,F\n", "sex"),
        ("m1,F\nm2,M\nm3,M\nm4,F\n", "adjust1"),
    ] {
        let found = described(&read(&[X, Y, adjust]).adjust.unwrap());
        assert_eq!(found, sex.map(|level| format!("{name}={level}")), "{adjust}");
    }
}

#[test]
fn a_word_among_numbers_does_not_turn_them_into_levels() {
    let adjust = "id,age\nm1,30\nm2,unknown\nm3,50\nm4,60\n";
    assert_mentions(&refusal(&[X, Y, adjust]), &["adjust, line 3, column 2", "'unknown'"]);
}

#[test]
fn doubtful_variables_get_a_warning() {
    let adjust =
        "id,file,batch,sex,rare\nm1,a.bam,1,F,\nm2,b.bam,2,f,\nm3,c.bam,3,F,\nm4,d.bam,1,F,1\n";
    let read = read(&[X, Y, adjust]);
    assert_eq!(read.adjust.unwrap().terms.len(), 3);
    assert_warns(
        &read.warnings,
        &[
            "differs from sample to sample: file",
            "'batch' was read as a quantity",
            "differ only in case: F, f",
            "values missing: rare",
        ],
    );
}

#[test]
fn other_samples_are_refused() {
    assert_mentions(
        &refusal(&[X, Y, "id,age\nk1,1\nk2,2\n"]),
        &["x and adjust have no sample in common"],
    );
}
