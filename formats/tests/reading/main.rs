//! The readers, on small files that the tests write.

mod adjustment;
mod dialects;
mod formats;
mod matching;
mod new_samples;
mod properties;
mod related;
mod support;
mod tables;
mod values;
mod writers;
