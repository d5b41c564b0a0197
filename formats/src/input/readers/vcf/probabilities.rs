//! From the probabilities of a sample's genotypes to the expected copies of each allele.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scale {
    Probability,
    /// These two are likelihoods, which are taken with a flat prior.
    Phred,
    Log10,
}

impl Scale {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Probability => "GP",
            Self::Phred => "PL",
            Self::Log10 => "GL",
        }
    }
}

pub(super) fn is_absent(number: &[u8]) -> bool {
    number == b"." || number.is_empty() || number.eq_ignore_ascii_case(b"nan")
}

/// Leaves weights that sum to 1, and tells whether they say anything of the sample.
pub(super) fn parse(text: &[u8], scale: Scale, weights: &mut Vec<f64>) -> Option<bool> {
    weights.clear();
    for number in text.split(|&byte| byte == b',') {
        if is_absent(number) {
            return Some(false);
        }
        weights.push(fast_float2::parse(number).ok()?);
    }
    let least = weights.iter().copied().fold(f64::INFINITY, f64::min);
    let most = weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    // Thirds are rounded in several ways, and some programs write −1 for what they do not know.
    if most - least <= 0.011 || most == least {
        return Some(false);
    }
    match scale {
        Scale::Log10 => weights.iter_mut().for_each(|weight| *weight = 10f64.powf(*weight - most)),
        _ if least < 0.0 => return None,
        Scale::Probability if most <= 1.001 => {}
        // Up to VCF 4.2, GP was meant to be on the Phred scale. Then some genotype is likely.
        Scale::Probability if least > 10.0 => return None,
        _ => weights.iter_mut().for_each(|weight| *weight = 10f64.powf((least - *weight) / 10.0)),
    }
    let sum: f64 = weights.iter().sum();
    let is_plain = scale == Scale::Probability && most <= 1.001;
    if !sum.is_finite() || is_plain && sum > 1.1 {
        return None;
    }
    if (sum - 1.0).abs() > 1e-12 {
        weights.iter_mut().for_each(|weight| *weight /= sum);
    }
    Some(true)
}

/// That has so many genotypes. With several ALT alleles it may be 1 or 2.
pub(super) fn ploidy(genotypes: usize, alts: usize) -> Option<usize> {
    match alts {
        1 => Some(genotypes - 1),
        _ if genotypes == alts + 1 => Some(1),
        _ => (genotypes == (alts + 1) * (alts + 2) / 2).then_some(2),
    }
}

/// The weights are in VCF's order: 0/0, 0/1, 1/1, 0/2, 1/2, 2/2 and so on.
pub(super) fn expected_copies(weights: &[f64], allele: usize, alts: usize, ploidy: usize) -> f64 {
    match (alts, ploidy) {
        (1, _) => weights.iter().enumerate().map(|(copies, weight)| copies as f64 * weight).sum(),
        (_, 1) => weights[allele],
        _ => {
            let with = |other: usize| {
                let (low, high) = (other.min(allele), other.max(allele));
                weights[high * (high + 1) / 2 + low]
            };
            (0..=alts).map(with).sum::<f64>() + with(allele)
        }
    }
}
