//! The entry points that build a lossless tree.

use crate::emit::Module;

pub(crate) fn items(module: &Module) -> Vec<String> {
    module.fill(include_str!("entry.rs.in"), &[])
}
