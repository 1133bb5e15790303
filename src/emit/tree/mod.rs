//! The entry points that build a lossless tree, and the tables that they need.

mod outline;

pub(crate) use outline::with_outline;

use crate::emit::Module;
use crate::emit::rust::text::{INDENT, WIDTH, fill, string};
use crate::runtime::{Outline, TermShape};

pub(crate) fn items(module: &Module) -> Vec<String> {
    let mut items = module.fill(include_str!("entry.rs.in"), &[]);
    items.push(with_outline(module.compiled.grammar(), |outline| table(module, outline)));
    items
}

fn table(module: &Module, outline: &Outline) -> String {
    let shape = |shape: &TermShape| match shape {
        TermShape::Node(rule, slots) => format!("Shape::Node({rule}, &{slots:?})"),
        TermShape::Helper(slots) => format!("Shape::Helper(&{slots:?})"),
        TermShape::Step(slots) => format!("Shape::Step(&{slots:?})"),
    };
    let rules = (module.rules.iter().zip(outline.rules))
        .map(|(variant, (_, name))| format!("(self::Rule::{variant}, {})", string(name)));
    let tokens = (outline.tokens.iter())
        .map(|&(it, name)| format!("(self::Token::{}, {})", module.names.tokens[it], string(name)));

    let mut fields = vec![
        ("shapes", list(outline.shapes.iter().map(shape))),
        ("roles", list(outline.roles.iter().map(|labels| format!("&{labels:?}")))),
        ("rules", list(rules)),
        ("tokens", list(tokens)),
    ];
    if module.features.hold("end") {
        fields.push(("end_token", format!("{:?}", outline.end_token)));
    }
    if module.features.hold("indent") {
        fields.push(("dedent", format!("{:?}", outline.dedent)));
    }
    if module.features.hold("error_token recovery") {
        fields.push(("helpers", list(outline.helpers.iter().map(u32::to_string))));
    }

    let fields: String =
        fields.iter().map(|(name, value)| format!("        {name}: {value},\n")).collect();
    format!(
        "/// The shape of each term in a tree, and the names and labels of nodes.\n\
         #[rustfmt::skip]\n#[allow(unused_imports, unused_qualifications)]\n\
         static OUTLINE: runtime::Outline<'static> = {{\n    \
         use self::runtime::{{TermShape as Shape, Slot::{{Error, Helper, Rule, Token}}}};\n    \
         runtime::Outline {{\n{fields}    }}\n}};\n"
    )
}

fn list(elements: impl Iterator<Item = String>) -> String {
    let lines = fill(elements.map(|element| element + ","), WIDTH - 3 * INDENT);
    let lines: String = lines.iter().map(|line| format!("            {line}\n")).collect();
    format!("&[\n{lines}        ]")
}
