//! The parser of `--with push`.

use crate::emit::Module;

pub(crate) fn items(_module: &Module) -> Vec<String> {
    Vec::new()
}
