//! Why ALT gives no answer.

pub(super) const MOST_RESPONSES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AltError {
    #[error(
        "ALT takes at most {MOST_RESPONSES} responses, and there are {0}: it holds three dense \
         q × q matrices on one machine ({size:.1} GB here), and its time grows as q³",
        size = 24.0 * (*.0 as f64).powi(2) / 1e9
    )]
    TooManyResponses(usize),
    #[error("at these penalties ALT fits a response exactly, and its objective has no minimum")]
    Saturated,
    #[error("at these penalties ALT's covariance matrix is singular, and has no inverse")]
    Singular,
}

impl AltError {
    /// The remedy.
    pub fn help(self) -> &'static str {
        match self {
            Self::TooManyResponses(_) => {
                "use aMCR, which has no such limit, or keep fewer responses with `top_y`"
            }
            Self::Saturated => "raise the first number of `lambda`, or leave `lambda` out",
            Self::Singular => "raise the second number of `lambda`, or leave `lambda` out",
        }
    }
}
