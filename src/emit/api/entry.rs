//! The entry points of a generated module that output actions, from the templates beside this file.

use crate::emit::Module;

pub(crate) fn items(module: &Module) -> Vec<String> {
    let frames = module.compiled.machine.frames.len();
    let peeks = module.features.hold("trials|forks");
    let words = [
        ("$SOURCE", if peeks { "runtime::Peeking::new(source)" } else { "source" }),
        ("$FRAME", if frames <= 256 { "u8" } else { "u16" }),
    ];
    let mut items = module.fill(include_str!("templates/api.rs.in"), &words);
    if module.features.hold("text") {
        items.extend(module.fill(include_str!("templates/lexer.rs.in"), &[]));
    }

    let starts = module.starts();
    for start in starts.iter().filter(|_| starts.len() > 1) {
        items.extend(module.fill(include_str!("templates/start.rs.in"), &start.words()));
    }
    items
}
