//! Pictures of a grammar: its machine as a Graphviz graph, and every stage as one HTML page.

mod dot;
mod markup;
mod report;

pub(crate) use dot::dot;
pub(crate) use report::Report;
