//! The flags that give location files.

use crate::support::assert_mentions;
use crate::table::example;

#[test]
fn each_location_file_is_read_for_its_own_variables() {
    let (sandbox, x, y) = example();
    sandbox.write("variants.txt", format!("snp chr pos\n{} 1 100\n", x.0[0][1]));
    sandbox.write("genes.bed", format!("chr1 9 20 {}\nchr1 20 9 other\n", y.0[0][1]));
    let refuse = |flags| sandbox.refuse(&format!("fit --x x.tsv --y y.tsv --out out {flags}"));
    let backwards = refuse("--x-positions variants.txt --y-positions genes.bed");
    assert_mentions(&backwards, &["genes.bed, line 2", "lies before the start"]);
    assert_mentions(&refuse("--y-positions variants.txt"), &["names none of the genes"]);
    assert_mentions(&refuse("--x-positions absent.txt"), &["absent.txt: no such file"]);
}
