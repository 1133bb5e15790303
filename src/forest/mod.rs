//! Every parse of an input, as a shared forest.
