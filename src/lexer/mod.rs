//! The lexer behind `qg run`. It agrees with the one that logos generates.
