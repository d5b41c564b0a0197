//! The columns of a location file, by their headings.

use amcr_common::wording::excerpt;

use super::columns::{Columns, Row, holds_numbers, holds_strands, is_number, is_one_short};
use super::listing::Subject;
use crate::input::readers::text::coordinates::Fault;
use crate::input::vocabulary::{heads_index, heads_variables, key};

const CHROMOSOME: [&str; 3] = ["chr", "chrom", "chromosome"];

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Chromosome,
    /// A variant's position, or a start of transcription.
    Point,
    Start,
    End,
    Strand,
    Name,
    Other,
}

impl Heading {
    fn of(heading: &str) -> Self {
        let key = key(heading);
        let bare = key.strip_suffix("bp").unwrap_or(&key);
        let is = |keys: &str| keys.split(' ').any(|known| known == key);
        let ends = |endings: &[&str]| endings.iter().any(|ending| bare.ends_with(ending));
        let has_word = |word| bare.starts_with(word) || bare.ends_with(word);
        if has_word("strand") || is("orientation") {
            Self::Strand
        } else if ends(&["tss", "startsite"]) || is("tssposition tsspos") {
            Self::Point
        } else if has_word("start") || is("s1 left begin from") {
            Self::Start
        } else if has_word("end") || has_word("stop") || is("s2 right to") {
            Self::End
        } else if is("bp basepair basepairlocation coordinate")
            || has_word("pos")
            || has_word("position")
        {
            if key.contains("genetic") { Self::Other } else { Self::Point }
        } else if ends(&CHROMOSOME)
            || is("chrname chromosomename chromosomescaffoldname chrid chromosomeid")
            || is("seqname seqnames seqid contig scaffold")
        {
            Self::Chromosome
        } else if heads_variables(heading)
            || ends(&["id", "name", "symbol", "idversion"])
            || is("name2 rs locus locustag orf phenotype")
        {
            Self::Name
        } else {
            Self::Other
        }
    }
}

/// `None` unless the header names a chromosome and a position.
pub(super) fn columns(
    header: &Row,
    rows: &[Row],
    subject: Subject,
) -> Option<Result<Columns, Fault>> {
    let corner = is_one_short(header, rows).then(String::new);
    let header: Row = corner.into_iter().chain(header.iter().cloned()).collect();
    // After these come a VCF's annotations and samples, whatever they are called.
    let width = header.iter().position(|heading| heading == "INFO" || heading == "FORMAT");
    let headings: Vec<_> =
        header[..width.unwrap_or(header.len())].iter().map(|one| Heading::of(one)).collect();
    let all = |wanted| (0..headings.len()).filter(|&at| headings[at] == wanted).collect::<Vec<_>>();
    let find = |wanted| {
        // BioMart has the gene's start beside each transcript's, and a map has cM beside bases.
        let rank = |&at: &usize| {
            let is_of_genes = key(&header[at]).contains("gene") == (subject == Subject::Genes);
            let is_text = wanted == Heading::Point && !holds_numbers(rows, at);
            (is_text, other_unit(&header[at]).is_some(), !is_of_genes)
        };
        all(wanted).into_iter().min_by_key(rank)
    };
    let chromosome = find(Heading::Chromosome)?;
    let (point, start, end) = (find(Heading::Point), find(Heading::Start), find(Heading::End));
    let mut strand = find(Heading::Strand);
    let (start, end) = match point {
        Some(point) if subject == Subject::Variants || start.and(end).and(strand).is_none() => {
            (point, None)
        }
        _ => (start?, end),
    };
    if let Some(fault) = other_unit(&header[start]) {
        return Some(Err(fault));
    }

    let has_index = heads_index(&header[0]);
    let first = usize::from(has_index);
    let is_in_bed_order = (chromosome, start, end) == (first, first + 1, Some(first + 2))
        && CHROMOSOME.contains(&&*key(&header[chromosome]))
        && headings
            .get(first + 3)
            .is_some_and(|&one| matches!(one, Heading::Name | Heading::Other));
    let is_ucsc =
        matches!(&*key(&header[start]), "chromstart" | "txstart") && !header[start].contains('_');
    let mut names = all(Heading::Name);
    if is_in_bed_order {
        names.retain(|&at| at > first + 3 && !holds_numbers(rows, at));
        names.insert(0, first + 3);
        strand = strand.or(Some(first + 5).filter(|&at| holds_strands(rows, at)));
    }
    let is_row_number = |row: &Row| row.first().is_some_and(|cell| is_number(cell));
    let is_unclaimed = matches!(headings[0], Heading::Name | Heading::Other);
    names.retain(|&at| at > 0 || !has_index);
    if is_unclaimed && !names.contains(&0) && (names.is_empty() || !rows.iter().all(is_row_number))
    {
        names.insert(0, 0);
    }
    if names.is_empty() {
        names.extend(all(Heading::Other).into_iter().find(|&at| !holds_numbers(rows, at)));
    }
    if names.is_empty() {
        let cause = "there are positions, but no column of names".to_owned();
        return Some(Err(Fault { cause, help: "add a column headed id" }));
    }
    Some(Ok(Columns {
        names,
        chromosome,
        start,
        end,
        strand: strand.filter(|_| subject == Subject::Genes && end.is_some()),
        is_bed: end.is_some() && (is_in_bed_order || is_ucsc),
        doubtful: None,
    }))
}

/// Positions in these units could all be whole numbers.
pub(super) fn other_unit(heading: &str) -> Option<Fault> {
    let key = key(heading);
    ["cm", "mb", "mbp", "kb", "kbp"].iter().any(|unit| key.ends_with(unit)).then(|| Fault {
        cause: format!("the positions under '{}' are not in bases", excerpt(heading)),
        help: "give positions in bases, as plain whole numbers",
    })
}
