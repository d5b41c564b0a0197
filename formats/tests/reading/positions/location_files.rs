//! The formats and dialects of location files.

use std::io::Write;

use flate2::write::GzEncoder;

use super::{genes, named, try_genes, try_variants, variants};
use crate::support::{assert_mentions, assert_warns, table};

/// Both cover bases 100 to 200. `up` is on the plus strand of chromosome 1, and `down` on the
/// minus strand of 2.
#[track_caller]
fn assert_places_genes(text: &str) {
    let placed = try_genes(&named(&["up", "down"]), text.replace('|', "\t"));
    let placed = placed.unwrap_or_else(|message| panic!("{message}\n{text}"));
    assert_eq!(genes(&placed).replace("chr", ""), "1:100 2:200", "{text}");
    assert_eq!(placed.warnings, [""; 0], "{text}");
}

#[track_caller]
fn assert_places_variants(text: &str) {
    let placed = try_variants(&named(&["a", "b"]), text.replace('|', "\t"));
    let placed = placed.unwrap_or_else(|message| panic!("{message}\n{text}"));
    assert_eq!(variants(&placed).replace("chr", ""), "1:100 2:100000", "{text}");
    assert_eq!(placed.warnings, [""; 0], "{text}");
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, parts: &[&str]) {
    let message = try_genes(&named(&["up", "down"]), text).err().expect("it was accepted");
    assert_mentions(&message, parts);
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn bed_counts_its_starts_from_zero() {
    for text in [
        "chr1|99|200|up|0|+\nchr2|99|200|down|0|-\n",
        "1|99|100|up\n2|199|200|down\n",
        "1 99 200 up +\n2 99 200 down -\n",
        "# hg38\nbrowser position chr1:1-9\ntrack name=\"a b\"\n1|99|200|up|.|+\n2|99|200|down|.|-\n",
        "1|99|200|up|0|+|99|200|0,0,0|2|9,9,|0,92,\n2|99|200|down|0|-|99|200|0,0,0|2|9,9,|0,92,\n",
        "#chr|start|end|pid|gid|strand|s1\n1|99|200|up|g|+|0.5\n2|99|200|down|g|-|0.1\n",
        "#bin|name|chrom|strand|txStart|txEnd|cdsStart|name2\n\
         9|NM_1|chr1|+|99|200|120|up\n9|NM_2|chr2|-|99|200|120|down\n",
    ] {
        assert_places_genes(text);
    }
    assert_places_variants("1|99|100|a\n2|99999|100003|b\n");
    assert_places_variants("1|99|102|a|0|-\n2|99999|100000|b|0|+\n");
}

#[test]
fn gtf_and_gff3_count_from_one() {
    for text in [
        "#!genome-build x\n1|s|exon|50|200|.|+|.|gene_id \"up\";\n\
         1|s|gene|100|200|.|+|.|gene_id \"up\"; gene_name \"down\";\n\
         2|s|gene|100|200|.|-|.|gene_id \"down\"; note \"a;\";\n",
        "1 s gene 100 200 . + . gene_id \"G1\"; gene_name \"up\";\n\
         2 s gene 100 200 . - . gene_id \"G2\"; gene_name \"down\";\n",
        "1|s|exon|150|200|.|+|.|gene_id \"up\";\n1|s|exon|100|120|.|+|.|gene_id \"up\";\n\
         2|s|exon|150|200|.|-|.|gene_id \"down\";\n2|s|transcript|100|180|.|-|.|gene_id \"down\";\n",
        "##gff-version 3\n1|s|region|1|999|.|.|.|ID=1\n1|s|gene|100|200|.|+|.|ID=gene:up\n###\n\
         2|s|ncRNA_gene|100|200|.|-|.|ID=g2;Name=down\n##FASTA\n>1\nACGT\n",
    ] {
        assert_places_genes(text);
    }
}

#[test]
fn tables_count_from_one_and_a_start_beyond_the_end_is_the_minus_strand() {
    for text in [
        "geneid|chr|s1|s2\nup|chr1|100|200\ndown|chr2|200|100\n",
        "up|1|100|200\ndown|2|200|100\n",
        "a|b|c|d\nup|1|100|200\ndown|2|200|100\n",
        "up,1,100,200,+\ndown,2,100,200,-\n",
        "Gene stable ID,Transcript start (bp),Gene start (bp),Gene end (bp),Strand,\
         Chromosome/scaffold name,Gene name\nG1,150,100,200,1,1,up\nG1,100,100,200,1,1,up\n\
         G2,100,100,200,-1,2,down\n",
        "ensembl_gene_id chromosome_name start_position end_position strand\n\
         up 1 100 200 1\ndown 2 100 200 -1\n",
        "seqnames,start,end,width,strand,gene_id\n1,100,200,101,+,up\n2,100,200,101,-,down\n",
        "gene;chr;TSS\nup;1;100\ndown;2;200\n",
    ] {
        assert_places_genes(text);
    }
    for text in [
        "snp|chr|pos\na|chr1|100\nb|chr2|1e+05\n",
        "a 1 100\nb 2 100000\n",
        "1|a|0.5|100|A|G\n2|b|1.5|100000|A|G\n",
        "1 a 0 100\n2 b 0 100000\n",
        "1 a 100\n2 b 100000\n",
        "##fileformat=VCFv4.2\n#CHROM|POS|ID|REF|ALT\n1|100|a|A|G\n1|150|.|A|G\n2|100000|b|A|G\n",
        "marker,chr,pos_cM,pos_bp\na,1,0.5,100\nb,2,7,100000\n",
    ] {
        assert_places_variants(text);
    }
}

#[test]
fn a_location_file_may_be_saved_as_any_table_may() {
    for text in [
        "\u{feff}snp,chr,pos\r\na,1,100\r\n\r\n,,\r\nb,2,100000\r\n",
        "sep=;\nMarkers of 2020;;\nsnp;chr;pos\na;1;100,0\nb;2;100 000\n",
        "\"snp\" \"chr\" \"pos\"\n\"1\" \"a\" \"1\" 100\n\"2\" \"b\" \"2\" 1e+05\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" \"a\" \"1\" 100\n\"2\" \"b\" \"2\" 1e+05\n",
        "\"\",\"chr\",\"pos\"\n\"a\",1,100\n\"b\",2,1e+05\n",
        "chr|pos\na|1|100\nb|2|100000\n",
        ",snp,chr,pos\n0,a,1.0,100.0\n1,b,2.0,100000.0\n2,c,,\n",
        "a 1.000e+00 1.000e+02\nb 2.000e+00 1.000e+05\n",
        ",0,1,2\n0,a,1,100\n1,b,2,100000\n",
        "# made by hand\n# pos snp chr\n100 a 1\n# more\n100000 b 2\n",
        "snp|chr|pos\na|1|100\nsnp|chr|pos\nb|2|100000\n",
    ] {
        assert_places_variants(text);
    }
    let long = table("snp chr pos", 1000, |i| format!("v{i} 1 {i}"));
    let placed = try_variants(&named(&["v1", "v199", "v200", "v1000"]), gzipped(&long)).unwrap();
    assert_eq!(variants(&placed), "1:1 1:199 1:200 1:1000");
}

#[test]
fn what_may_have_been_misread_gets_a_warning() {
    for (text, expected, warning) in [
        ("geneid chr s1 s2\nup 1 100 200\n", "1:100", "gives no strands"),
        ("gene,chr,tss\nup,1,1.23E+08\n", "1:123000000", "a spreadsheet may have rounded"),
        ("gene\tchr\ttss\nup\t1\t1,234\n", "1:1234", "taken to separate thousands"),
        ("gene chr tss\nup 1 10", "1:10", "may be truncated"),
    ] {
        let placed = try_genes(&named(&["up"]), text).unwrap();
        assert_eq!(genes(&placed), expected);
        assert_warns(&placed.warnings, &[warning]);
    }
}

#[test]
fn a_fault_in_a_location_file_is_refused_at_its_line() {
    assert_refused(
        "gene chr pos\nup 1 12\ndown 1 12.5\n",
        &["y.loc, line 3", "'12.5'", "cM or Mb"],
    );
    assert_refused("gene,chr,Mb\nup,1,12\n", &["line 2", "'Mb' are not in bases"]);
    assert_refused("gene,chr,pos (cM)\nup,1,12\n", &["line 2", "not in bases"]);
    assert_refused("gene chr pos\nup 1 12\ndown 1 far\n", &["line 3", "'far' is not a position"]);
    assert_refused("up 1 12\ndown 1 1e+30\n", &["line 2", "beyond the end of any chromosome"]);
    assert_refused("1 9 20 up\n1 20 9 down\n", &["line 2", "the end, 9, lies before the start"]);
    assert_refused("gene chr start end strand\nup 1 1 9 x\n", &["line 2", "'x' is not a strand"]);
    assert_refused("1 9 20 up 0 +\n1 9 20 down 0 -\n1 9 20 do", &["line 3", "may be truncated"]);
    assert_refused("1\ts\tgene\t1\t9\t.\t+\t.\tID=up\n1\ts\tge", &["line 2", "truncated"]);
    assert_refused("1 s gene x 9 . + . ID=up\n1 s gene 1 9 . + . ID=down\n", &["line 1", "'x'"]);
    assert_refused("1 9 20\n1 30 40\n", &["line 1", "no names", "column 4"]);
    assert_refused("up\ndown\n", &["line 1", "'up' does not start a list"]);
    assert_refused("gene chr pos\n", &["a header, but no row"]);
    assert_refused("", &["lists nothing"]);
    assert_refused("# nothing\n", &["lists nothing"]);
    assert_refused([0x6c, 0x1b, 1, 0], &["give the .bim file"]);
    let whole = gzipped(&table("gene chr pos", 1000, |i| format!("g{i} 1 {i}")));
    assert_refused(&whole[..whole.len() - 40], &["truncated or damaged"]);
    assert_refused("g1 1 12\ng2 1 14\n", &["names none of the genes", "up, down", "g1, g2"]);
}

#[test]
fn no_cut_or_shuffle_of_a_location_file_panics() {
    let y = named(&["up", "down"]);
    for text in [
        "\"\",gene,chr,start,end,strand\n1,up,1,9,20,+\n2,\"down\",é,9,20,-\n",
        "1\ts\texon\t1\t9\t.\t+\t.\tgene_id \"up\";\n",
        "#chr start end\n1 9 20 up 0 +\n1 down 0 20\n",
    ] {
        for at in 0..text.len() {
            let (before, after) = text.as_bytes().split_at(at);
            for piece in [before, after, &[after, before].concat()] {
                drop(try_genes(&y, piece));
            }
        }
    }
}
