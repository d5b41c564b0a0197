//! What headings and labels say about the things that they name.

/// Lower-case letters and digits alone, so that `Sample ID`, `sample.id` and `#SAMPLE_ID` agree.
pub(super) fn key(label: &str) -> String {
    label.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether the label's [`key`] is among the space-separated `keys`.
fn is_among(label: &str, keys: &str) -> bool {
    let key = key(label);
    keys.split(' ').any(|known| known == key)
}

/// As [`is_among`], with or without an ending such as `ID` or `name`.
fn names_one_of(label: &str, nouns: &str) -> bool {
    let key = key(label);
    let endings = ["", "s", "id", "ids", "name", "names", "no", "number", "symbol", "barcode"];
    nouns.split(' ').filter_map(|noun| key.strip_prefix(noun)).any(|rest| endings.contains(&rest))
}

pub(super) fn heads_samples(heading: &str) -> bool {
    names_one_of(heading, "sample individual subject patient participant donor specimen")
        || is_among(heading, "iid eid indid barcode")
}

/// Of samples that are related to each other.
pub(super) fn heads_groups(heading: &str) -> bool {
    let nouns = "donor family fam pedigree sibship litter household twinpair individual subject \
                 patient participant person group cluster";
    names_one_of(heading, nouns) || is_among(heading, "fid")
}

pub(super) fn heads_variables(heading: &str) -> bool {
    let nouns = "gene snp variant marker probe probeset feature transcript protein mirna cpg \
                 variable covariate otu hugo ensembl ensemblgene";
    names_one_of(heading, nouns)
        || is_among(heading, "symbol rsid idref targetid phenotypeid compositeelementref")
}

pub(super) fn heads_chromosomes(heading: &str) -> bool {
    is_among(heading, "chr chrom chromosome")
}

/// As the second and third columns of BED.
pub(super) fn heads_extent(start: &str, end: &str) -> bool {
    let end = key(end);
    key(start).contains("start") && (end.contains("end") || end.contains("stop"))
}

/// What R, readr and pandas call a column of row names.
pub(super) fn heads_index(heading: &str) -> bool {
    heading.is_empty()
        || heading == "...1"
        || is_among(heading, "unnamed0 index rowname rownames rowid rn")
}

pub(super) fn heads_labels(heading: &str) -> bool {
    heads_samples(heading)
        || heads_variables(heading)
        || heads_index(heading)
        || is_among(heading, "id ids name names fid")
}

/// Where a variable is expected, a label that shows it to be something else.
pub(super) fn is_no_variable(label: &str) -> bool {
    // HTSeq and STAR append their counts of the reads that they could not assign.
    let keys = "id sampleid iid fid unnamed0 nofeature ambiguous toolowaqual notaligned \
                alignmentnotunique nunmapped nmultimapping nnofeature nambiguous";
    label.starts_with(['i', 'I', 's', 'S', 'f', 'F', 'U', '_', 'N']) && is_among(label, keys)
}

/// Where a sample is expected, a row or column that sums up the others.
pub(super) fn is_summary(label: &str) -> bool {
    is_among(label, "total totals grandtotal sum mean average median sd stdev variance")
}

/// Where a sample's column is expected, one that describes the variables, perhaps in numbers.
pub(super) fn is_annotation(label: &str) -> bool {
    let keys = "chr chrom chromosome start end stop pos position bp cm strand length genelength \
                entrez entrezid entrezgeneid locusid cytoband description ref alt maf \
                genetype genebiotype biotype gweight";
    is_among(label, keys) || heads_variables(label)
}

/// A variable whose numbers are likely to be codes.
pub(super) fn is_category(name: &str) -> bool {
    let nouns = "batch plate site center centre lane run cohort study chip array flowcell lab \
                 population ethnicity race group";
    names_one_of(name, nouns)
}

/// The label up to its first digit.
pub(super) fn stem(label: &str) -> &str {
    label.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default()
}

/// The share of the labels that look like samples, less the share that look like variables.
pub(super) fn likeness_to_samples(labels: &[String]) -> f64 {
    let samples = "s sam samp sample subj subject pat patient ind indiv individual id donor mouse \
                   hg na gsm srr err drr";
    let variables = "gene snp rs cg chr pc peer factor inferredcov cov covariate marker probe \
                     feature var age sex gender batch bmi ensg enst ensmusg ilmn";
    let vote = |label: &String| {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| label.starts_with(prefix));
        let is_sample = is_among(stem(label), samples) || starts(&["TCGA", "GTEX", "TARGET-"]);
        let is_variable =
            is_among(stem(label), variables) || starts(&["hsa", "mmu"]) || label.ends_with("_at");
        f64::from(is_sample) - f64::from(is_variable)
    };
    let first = &labels[..labels.len().min(200)];
    first.iter().map(vote).sum::<f64>() / first.len().max(1) as f64
}

/// Where the count starts, if the labels are those that R and pandas make up: 0, 1, 2 or V1, V2.
pub(super) fn first_serial_number(labels: &[String]) -> Option<usize> {
    let prefix = stem(labels.first()?);
    let number = |label: &String| label.strip_prefix(prefix)?.parse::<usize>().ok();
    let first = number(&labels[0]).filter(|&first| first <= 1 || prefix == "V")?;
    let counts_on =
        labels.iter().enumerate().all(|(i, label)| number(label) == first.checked_add(i));
    (["", "V", "X"].contains(&prefix) && counts_on).then_some(first)
}
