//! What the mapping of loci gives. Responses and covariates are numbered as in the input.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loci {
    /// The false discovery rate at which genes and trans pairs pass.
    pub level: f64,
    /// In bases, on each side of a gene's position.
    pub window: u64,
    /// Each fitted gene with a variant in its window, in the order of the input.
    pub cis: Vec<CisTest>,
    /// The responses whose credible sets had not settled when the iterations ran out.
    pub unsettled: Vec<usize>,
    /// `None` if only the windows were looked at.
    pub trans: Option<TransTests>,
    /// For the fit's trans effects and the trans pairs that pass: by response, covariate and steps.
    pub mediators: Vec<Mediator>,
    /// If half-samples were drawn: for each response and each of its effects, the share of them that
    /// select its variant or one in strong linkage with it.
    pub stabilities: Option<Vec<Vec<Option<f64>>>>,
}

/// The regression of one response on one covariate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Association {
    pub covariate: usize,
    pub beta: f64,
    pub std_error: f64,
    /// Never zero.
    pub p_value: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CisTest {
    pub response: usize,
    /// How many lie in its window.
    pub variants: usize,
    pub lead: Association,
    /// For the window as a whole. Never zero.
    pub p_value: f64,
    pub q_value: f64,
    /// Only a gene that passes has any. Users know the first as set 1.
    pub credible_sets: Vec<CredibleSet>,
    /// For a gene that passes: the strongest variant in each of up to 40 stretches of its window,
    /// with its p-value, in order of position.
    pub peaks: Vec<(usize, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CredibleSet {
    /// Each covariate with its inclusion probability, the likeliest first.
    pub variants: Vec<(usize, f64)>,
    /// The least size of the correlation between two of them.
    pub purity: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransTests {
    /// How many pairs were tested.
    pub pairs: u64,
    /// Those with a p-value below 10⁻⁵, whether they pass or not, by response and then by covariate.
    pub kept: Vec<TransPair>,
    /// The one with the most genes first. Users know it as hotspot 1.
    pub hotspots: Vec<Hotspot>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TransPair {
    pub response: usize,
    pub association: Association,
    /// An upper bound, since only the small p-values are kept.
    pub q_value: f64,
}

/// Linked variants that move more distant genes than chance would put at one place.
#[derive(Clone, Debug, PartialEq)]
pub struct Hotspot {
    /// The covariate that passes with the most genes.
    pub lead: usize,
    /// The bases of the first and the last of its variants.
    pub span: [u64; 2],
    /// The responses that pass with any of them, in order.
    pub genes: Vec<usize>,
}

/// A gene through which a trans effect may pass: it has a cis effect at that locus, and lies near the
/// trans effect's response in the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mediator {
    pub response: usize,
    pub covariate: usize,
    pub gene: usize,
    /// The edges between the gene and the response, from 1 to 3.
    pub steps: usize,
}
