//! BCF, written from its specification. `.ci/formats` compares with what bcftools writes.

use crate::formats::vcf;
use crate::support::*;
use crate::writers::bgzip;

/// Numbered out of their order, as in a file that `bcftools annotate` has been through.
const HEADER: &str = "##fileformat=VCFv4.3\n##contig=<ID=1,IDX=4>\n\
    ##FORMAT=<ID=DS,Description=\"a,IDX=1\",IDX=3>\n##FORMAT=<ID=GT,IDX=1>\n##FORMAT=<ID=DP,IDX=2>\n\
    #CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tm1\tm2\tm3\n\0";
const MISSING_FLOAT: u32 = 0x7f80_0001;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// `texts` are the ID and the alleles. Each field is its key, its type and its values.
fn record(position: u32, texts: &[&str], fields: &[(u8, u8, &[u8])]) -> Vec<u8> {
    let counts = [(texts.len() as u32 - 1) << 16, (fields.len() as u32) << 24 | 3];
    let mut site = words(&[4, position - 1, 1, MISSING_FLOAT, counts[0], counts[1]]);
    for text in texts {
        site.extend([&[(text.len() as u8) << 4 | 7], text.as_bytes()].concat());
    }
    site.push(0);
    let calls =
        fields.iter().flat_map(|&(key, of_type, values)| [&[0x11, key, of_type], values].concat());
    let calls: Vec<_> = calls.collect();
    [words(&[site.len() as u32, calls.len() as u32]), site, calls].concat()
}

/// The header, and then each record.
pub(crate) fn pieces() -> Vec<Vec<u8>> {
    let dosages = words(&[0.1f32.to_bits(), MISSING_FLOAT, 1.2345f32.to_bits()]);
    vec![
        [b"BCF\x02\x02", &words(&[HEADER.len() as u32])[..], HEADER.as_bytes()].concat(),
        record(10, &["rs1", "A", "G"], &[(1, 0x21, &[2, 2, 2, 5, 4, 4])]),
        record(20, &["", "C", "G", "TA"], &[(1, 0x21, &[4, 6, 6, 0x81, 0, 0])]),
        record(30, &["rs3", "A", "G"], &[(1, 0x22, &[4, 0, 4, 0, 2, 0, 4, 0, 0, 0, 4, 0])]),
        record(
            40,
            &["rs4", "T", "C"],
            &[(1, 0x11, &[2, 4, 4]), (2, 0x11, &[9; 3]), (3, 0x15, &dosages)],
        ),
    ]
}

#[test]
fn bcf_is_read_as_the_vcf_that_it_stands_for() {
    let text = vcf(&[
        "10 rs1 A G GT 0/0 0|1 1/1",
        "20 . C G,TA GT 1/2 2 ./.",
        "30 rs3 A G GT 1/1 0/1 ./1",
        "40 rs4 T C GT:DP:DS 0:9:0.1 1:9:. 1:9:1.2345",
    ]);
    for file in [pieces().concat(), bgzip(&pieces().concat(), 100)] {
        assert_eq!(alone(&file).x.digest(), alone(&text).x.digest());
        assert_mentions(&inspected(file).unwrap()["description"].to_string(), &["BCF"]);
    }
}

#[test]
fn a_cut_within_the_header_or_a_record_is_refused_at_its_place() {
    let pieces = pieces();
    for (number, piece) in pieces.iter().enumerate() {
        let place = if number == 0 { "the header".to_owned() } else { format!("record {number}") };
        for end in if number == 0 { 5 } else { 1 }..piece.len() {
            let cut = [&pieces[..number].concat(), &piece[..end]].concat();
            assert_mentions(&refusal_alone(cut), &["truncated", &place]);
        }
    }
}

#[test]
fn a_record_that_claims_more_than_it_holds_is_refused() {
    let mut pieces = pieces();
    pieces[2][4..8].fill(0xff);
    assert_mentions(&refusal_alone(pieces.concat()), &["record 2", "claims"]);
    pieces[1] = record(10, &["rs1", "A", "G"], &[(1, 0xf1, b"\x13\xff\xff\xff\x7f")]);
    assert_mentions(&refusal_alone(pieces.concat()), &["record 1", "claims more values"]);
}
