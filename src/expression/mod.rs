//! The quantum grammar solved into one regular expression.
