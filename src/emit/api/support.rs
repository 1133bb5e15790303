//! The run time, copied into a generated module so that the module needs no crate.

use crate::compile::Compiled;

macro_rules! sources {
    ($($name:literal),*) => {
        [$(include_str!(concat!("../../runtime/", $name, ".rs"))),*]
    };
}

const HEAD: &str = "\
/// What every parser needs besides its machine. It is the same in every generated module.
#[rustfmt::skip]
#[allow(dead_code, clippy::type_complexity)]
mod runtime {
    extern crate alloc;

    use self::alloc::collections::{BTreeSet, VecDeque};
    pub use self::alloc::vec::Vec;
    use self::alloc::{boxed::Box, format, string::String, vec};
    use super::{Action, Frame, Rule, Token};
";

pub(crate) fn item(compiled: &Compiled) -> String {
    let always = sources!(
        "engine/run",
        "engine/stack",
        "engine/lookup",
        "engine/source",
        "engine/tables",
        "engine/interpret",
        "engine/probe",
        "engine/error",
        "tree/node",
        "recovery/recover",
        "recovery/repair",
        "recovery/resync"
    );
    let values = sources!("values").into_iter().filter(|_| compiled.grammar().values.is_some());
    let mut text = HEAD.to_owned();
    let (mut is_in_import, mut is_after_gap) = (false, false);
    for line in always.into_iter().chain(values).flat_map(str::lines) {
        if is_in_import || line.starts_with("use crate::runtime::") {
            is_in_import = !line.ends_with(';');
        } else if line.is_empty() || line.starts_with("//!") {
            is_after_gap = true;
        } else {
            let gap = if std::mem::take(&mut is_after_gap) { "\n" } else { "" };
            text.extend([gap, "    ", &line.replace("pub(in crate::runtime)", "pub(super)"), "\n"]);
        }
    }
    text + "}\n"
}
