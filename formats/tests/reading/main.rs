//! The readers, on small files that the tests write.

mod adjustment;
mod bcf;
mod calls;
mod compression;
mod dialects;
mod formats;
mod genotypes;
mod instructions;
mod matching;
mod new_samples;
mod plink;
mod positions;
mod properties;
mod related;
mod several_files;
mod support;
mod tables;
mod values;
mod wrapped_ids;
mod writers;
