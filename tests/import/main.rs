//! `qg import`, against Bison and flex.

#[path = "../common"]
mod common {
    pub mod bison;
    pub mod program;
    pub mod tools;
}
mod compiled;
mod flex;
mod yacc;

/// Where Debian's package puts Bison's examples.
const EXAMPLES: &str = "/usr/share/doc/bison/examples";
