//! The `build` entry points.

use super::Stacks;
use crate::emit::Module;

pub(crate) fn items(module: &Module, stacks: &Stacks) -> Vec<String> {
    let mut templates = vec![include_str!("templates/build.rs.in")];
    if module.features.hold("text") {
        templates.push(include_str!("templates/build_lexer.rs.in"));
    }

    let starts = module.starts();
    let slice = if module.features.hold("bytes") { "[u8]" } else { "str" };
    let mut items = module.fill(include_str!("templates/payloads.rs.in"), &[]);
    for (index, start) in starts.iter().enumerate() {
        let rule = start.rule;
        let (value, borrowed) =
            (stacks.result(rule, "Text"), stacks.result(rule, &format!("&'a {slice}")));
        let take = stacks.take_result(rule);
        let own = (starts.len() > 1).then_some(start.suffix.as_str());
        for suffix in own.into_iter().chain((index == 0).then_some("")) {
            let mut words = vec![
                ("$SUFFIX", suffix),
                ("$SLICE", slice),
                ("$VALUE", &value),
                ("$BORROWED", &borrowed),
                ("$TAKE", &take),
            ];
            words.extend(start.words());
            items.extend(templates.iter().flat_map(|template| module.fill(template, &words)));
        }
    }
    items
}
