//! The files of a prediction.

use amcr_formats::input::{
    Alleles, Missing, NewRequest, NewSamples, Source, Term, Wanted, read_new_samples,
};

use crate::formats::vcf;
use crate::support::*;

/// A covariate is `name` or `name counted other`; a term is `variable` or `variable=level`.
fn read_new(
    contents: &[&str],
    covariates: &[&str],
    terms: &[&str],
    missing: Missing,
) -> Result<NewSamples, String> {
    let files = Files::new();
    let paths: Vec<_> =
        ["x", "adjust"].iter().zip(contents).map(|(name, text)| files.write(name, text)).collect();
    let covariate = |text: &&str| match text.split(' ').collect::<Vec<_>>()[..] {
        [name, counted, other] => {
            (name.into(), Some(Alleles { counted: counted.into(), other: other.into() }))
        }
        _ => ((*text).to_owned(), None),
    };
    let term = |text: &&str| match text.split_once('=') {
        Some((variable, level)) => Term { variable: variable.into(), level: Some(level.into()) },
        None => Term { variable: (*text).to_owned(), level: None },
    };
    let wanted = Wanted {
        covariates: &covariates.iter().map(covariate).collect::<Vec<_>>(),
        known: &["a", "b", "c"].map(String::from),
        terms: &terms.iter().map(term).collect::<Vec<_>>(),
    };
    let adjust = paths.get(1).map(|path| Source::new(path));
    let request = NewRequest { x: Source::new(&paths[0]), adjust, missing };
    read_new_samples(&request, &wanted).map_err(|error| files.message(error))
}

fn covariates(x: &str, wanted: &[&str]) -> Result<NewSamples, String> {
    read_new(&[x], wanted, &[], Missing::Mean)
}

fn flat(values: &ndarray::Array2<f64>) -> String {
    format!("{:?}", values.iter().collect::<Vec<_>>())
}

#[test]
fn covariates_are_found_by_name_and_samples_keep_their_order() {
    let x = "id,extra,c,a\nm2,broken,3,1\nm1,5,NA,2\n";
    for x in [x, &transposed(x)] {
        let read = covariates(x, &["a", "c"]).unwrap();
        assert_eq!(read.ids, ["m2", "m1"]);
        assert_eq!(flat(&read.x), "[1.0, 2.0, 3.0, NaN]");
        assert_warns(&read.warnings, &["1 missing value"]);
        assert_eq!(covariates(x, &[]).unwrap().x.dim(), (0, 2));
        assert_mentions(
            &covariates(x, &["a", "b"]).err().unwrap(),
            &["lacks 1 covariate that the fit selected: b"],
        );
    }
    assert_eq!(flat(&covariates("id,miR.21\nm1,4\n", &["miR-21"]).unwrap().x), "[4.0]");
}

#[test]
fn covariates_without_names_must_be_all_of_the_fits() {
    let read = covariates("1.5 2.5 3.5\n4.5 5.5 6.5\n", &["c", "a"]).unwrap();
    assert_eq!(flat(&read.x), "[3.5, 6.5, 1.5, 4.5]");
    assert_warns(&read.warnings, &["by position"]);
    assert_mentions(&covariates("1.5 2.5\n", &["a"]).err().unwrap(), &["the fit had 3"]);
}

#[test]
fn genotypes_that_count_the_other_allele_are_corrected() {
    let x = vcf(&[
        "10 a G A GT 0/0 0/1 ./.",
        "20 . T C GT 0/0 0/0 1/1",
        "30 c A T,G GT 0/1 2/2 0/2",
        "40 d G A GT 0 1 1",
        "50 e G A GT 0 0/1 1",
    ]);
    let read = covariates(&x, &["a G A", "1:20:C:T T C", "c G A", "d G A"]).unwrap();
    assert_eq!(flat(&read.x), "[2.0, 1.0, NaN, 2.0, 2.0, 0.0, 0.0, 2.0, 1.0, 1.0, 0.0, 0.0]");
    assert_warns(
        &read.warnings,
        &["corrected 3 variants counting the other allele: a, 1:20:C:T, d"],
    );
    assert_eq!(flat(&covariates(&x, &["e G A"]).unwrap().x), "[1.0, 1.0, 0.0]");
    for conflicting in ["a C G", "c A T"] {
        assert_mentions(
            &covariates(&x, &[conflicting]).err().unwrap(),
            &["cannot be turned into the fit's"],
        );
    }

    let raw = "FID IID PAT MAT SEX PHENOTYPE a_A b_C\nf m1 0 0 1 -9 2 2\n";
    assert_eq!(flat(&covariates(raw, &["a G A", "b C T"]).unwrap().x), "[0.0, 2.0]");
    assert_warns(&covariates("id,a\nm1,2\n", &["a G A"]).unwrap().warnings, &["names no alleles"]);
}

#[test]
fn the_fits_terms_are_built_again_from_new_values() {
    let (x, terms) = ("id,a\nm2,1\nm1,2\nm3,3\n", ["sex=F", "sex=M", "age"]);
    let with = |adjust, missing| read_new(&[x, adjust], &["a"], &terms, missing);
    let adjust = "id,age,site,sex\nm1,30,here,M\nm2,40,there,M\nm3,50,here,NA\n";
    let read = with(adjust, Missing::Mean).unwrap();
    assert_eq!(flat(&read.adjust.unwrap()), "[0.0, 0.0, NaN, 1.0, 1.0, NaN, 40.0, 30.0, 50.0]");
    let complete = with(adjust, Missing::Drop).unwrap();
    assert_eq!(
        (flat(&complete.x), complete.ids),
        ("[1.0, 2.0]".into(), vec!["m2".into(), "m1".into()])
    );

    for (refused, part) in [
        (with(adjust, Missing::Error), "line 4, column 4"),
        (
            with("id,age,sex\nm1,30,male\nm2,40,F\n", Missing::Mean),
            "'male', which the fit never saw",
        ),
        (with("id,sex\nm1,M\nm2,F\n", Missing::Mean), "lacks 'age'"),
        (read_new(&[x], &["a"], &terms, Missing::Mean), "`adjust: FILE`"),
        (read_new(&[x, adjust], &["a"], &[], Missing::Mean), "adjusted for nothing"),
    ] {
        assert_mentions(&refused.err().unwrap(), &[part]);
    }
}
