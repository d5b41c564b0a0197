//! Files that PLINK 2 and regenie ship, against the figures of PLINK 2's export to VCF.

use std::path::{Path, PathBuf};

use amcr_formats::input::{Source, inspect};
use serde_json::json;

#[test]
#[ignore = "needs the public sample files"]
fn public_genotypes_have_the_values_that_plink_exports() {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    let folder = std::env::var_os("AMCR_DATA").map_or(beside, PathBuf::from).join("genotypes");
    for (file, expected) in [
        ("chr21_phase3_start.pgen", [2504.0, 488.0, 0.0, 64_049.0]),
        ("all_ploidy.pgen", [2504.0, 603.0, 17_895.0, 62_764.0]),
        ("example_3chr.bgen", [500.0, 500.0, 0.0, 402_453.0]),
        ("example_3chr_zstd.bgen", [500.0, 500.0, 0.0, 402_453.0]),
    ] {
        let found = json!(inspect(&Source::new(&folder.join(file))).unwrap());
        let figures =
            ["samples", "variables", "missing", "sum"].map(|key| found[key].as_f64().unwrap());
        assert_eq!(figures, expected, "{file}");
    }
}
