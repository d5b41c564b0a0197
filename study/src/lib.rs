//! Simulations, scores and the ALT baseline.
