//! The tables of the general scanner.

use crate::emit::Module;

pub(crate) fn items(_module: &Module) -> Vec<String> {
    Vec::new()
}
