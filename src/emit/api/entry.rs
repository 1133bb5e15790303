//! The entry points of a generated module that output actions, from the templates beside this file.

use crate::emit::Module;

pub(crate) fn items(module: &Module) -> Vec<String> {
    if module.features.hold("brief") {
        return Vec::new();
    }

    let peeks = module.features.hold("trials|forks|end");
    let words = [
        ("$SOURCE", if peeks { "runtime::Peeking::new(source)" } else { "source" }),
        ("$INPUT", if module.features.hold("bytes") { "[u8]" } else { "str" }),
    ];
    let mut items = module.fill(include_str!("templates/api.rs.in"), &words);
    if module.features.hold("text") {
        let readers = module.readers.first().join(", ");
        let by_state = module.features.hold("unmarked").then(|| module.readers.by_state());
        let words = [("$FIRST_READERS", &*readers), ("$READERS", by_state.unwrap_or_default())];
        items.extend(module.fill(include_str!("templates/text.rs.in"), &words));
    }
    if module.features.hold("recovery") {
        items.extend(module.fill(include_str!("templates/recovery.rs.in"), &[]));
    }

    let starts = module.starts();
    for start in starts.iter().filter(|_| starts.len() > 1) {
        items.extend(module.fill(include_str!("templates/start.rs.in"), &start.words()));
    }
    items
}
