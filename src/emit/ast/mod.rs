//! The typed tree of `--with ast`.

use crate::emit::Module;

pub(crate) fn items(_module: &Module) -> Vec<String> {
    Vec::new()
}
