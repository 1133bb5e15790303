//! Converts yacc and Bison grammars to `.qg` text.
