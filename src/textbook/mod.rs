//! The classical table parsers, for comparison. The pipeline never imports them.
