//! The benchmark of docs/benchmarks.md.

pub mod builds;
pub mod chart;
pub mod corpus;
pub mod cost;
pub mod files;
pub mod generated;
pub mod inputs;
pub mod markdown;
pub mod options;
pub mod paths;
pub mod recovery;
pub mod report;
pub mod yacc;
