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

/// What may stand before the name of an item, besides generic parameters of one letter.
const KEYWORDS: [&str; 9] =
    ["pub", "struct", "enum", "type", "fn", "impl", "trait", "Sized", "TreeText"];

fn carried(module: &Module) -> impl Iterator<Item = &'static Piece> {
    pieces().filter(|piece| module.features.hold(piece.when))
}

/// The line that makes the run time's public items those of the module.
pub(crate) fn exports(module: &Module) -> String {
    let mut names: Vec<_> = carried(module).flat_map(|piece| piece.exports).copied().collect();
    names.sort_unstable();
    let public = format!(
        "#[rustfmt::skip]\n#[allow(unused_imports)]\npub use self::runtime::{{{}}};\n",
        names.join(", ")
    );
    match module.features.hold("brief") {
        true => public,
        false => public + "#[allow(unused_imports)]\nuse self::runtime::{Stop, Vec};\n",
    }
}

pub(crate) fn item(module: &Module) -> String {
    let exports: Vec<_> = carried(module).flat_map(|piece| piece.exports).collect();
    let is_public = |head: &str| {
        let mut words = head.split(|it: char| !it.is_alphanumeric() && it != '_');
        let name = words.find(|word| word.len() > 1 && !KEYWORDS.contains(word));
        !head.contains(" for ") && name.is_some_and(|name| exports.contains(&&name))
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
