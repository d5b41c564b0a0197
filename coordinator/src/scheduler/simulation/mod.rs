//! The scheduler under seeded schedules of faults.

mod cluster;
mod every_stage;
mod large_clusters;
