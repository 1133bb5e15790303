//! The run time, copied into a generated module so that the module needs no crate.

use super::compact::compact;
use super::trim::trim;
use crate::emit::Module;
use crate::runtime::{Piece, pieces};

const HEAD: &str = "\
/// What a parser needs besides its machine.
#[rustfmt::skip]
#[allow(dead_code, unused, clippy::all)]
mod runtime {
    extern crate alloc;
    pub use self::alloc::{boxed::Box, collections::{BTreeMap, BTreeSet, VecDeque}, format, string::String, vec, vec::Vec};
    use super::*;
";

fn carried(module: &Module) -> impl Iterator<Item = &'static Piece> {
    pieces().filter(|piece| module.features.hold(piece.when))
}

/// The line that makes the run time's public items those of the module.
pub(crate) fn exports(module: &Module) -> String {
    let mut names: Vec<_> = carried(module).flat_map(|piece| piece.exports).copied().collect();
    names.sort_unstable();
    format!(
        "#[rustfmt::skip]\n#[allow(unused_imports)]\npub use self::runtime::{{{}}};\n",
        names.join(", ")
    )
}

pub(crate) fn item(module: &Module) -> String {
    let exports: Vec<_> = carried(module).flat_map(|piece| piece.exports).collect();
    let is_public = |head: &str| {
        let mut words = head.split(|it: char| !it.is_alphanumeric());
        let is_inherent = !head.starts_with("pub fn") && !head.contains(" for ");
        is_inherent && words.any(|word| exports.contains(&&word))
    };

    let mut text = HEAD.to_owned();
    for piece in carried(module) {
        let lines =
            compact(&trim(piece.text, &|condition| module.features.hold(condition)), &is_public);
        text.push('\n');
        text.extend(lines.iter().flat_map(|line| ["    ", line, "\n"]));
    }
    text.replace("pub(in crate::runtime)", "pub(super)") + "}\n"
}
