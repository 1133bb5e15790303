//! The machine as Graphviz DOT, and the grammar as an HTML report.
