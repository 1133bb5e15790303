//! A syntax tree as JSON.

use std::io::{Result, Write};

use crate::runtime::{Kind, Tree};

/// Each node is an object with `kind`, `name` and `span`, and either `children` or `text`.
pub(crate) fn write_json(tree: &Tree, out: &mut dyn Write) -> Result<()> {
    let mut open = 0;
    let mut is_first = true;
    for (depth, node) in tree.walk() {
        while open > depth {
            out.write_all(b"]}")?;
            (open, is_first) = (open - 1, false);
        }
        let (kind, name) = match node.kind() {
            Kind::Rule(_) => ("rule", node.name()),
            Kind::Token(_) => ("token", unquoted(node.name())),
            Kind::Inserted(_) => ("inserted", unquoted(node.name())),
            _ => (node.name(), node.name()),
        };
        let (comma, span) = (if is_first { "" } else { "," }, node.span());
        write!(
            out,
            r#"{comma}{{"kind":"{kind}","name":{},"span":[{},{}],"#,
            string(name),
            span.start,
            span.end
        )?;
        is_first = matches!(node.kind(), Kind::Rule(_)) || node.children().len() > 0;
        if is_first {
            out.write_all(br#""children":["#)?;
            open += 1;
        } else {
            write!(out, r#""text":{}}}"#, string(node.text()))?;
        }
    }
    (0..open).try_for_each(|_| out.write_all(b"]}"))?;
    writeln!(out)
}

fn unquoted(name: &str) -> &str {
    name.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(name)
}

fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '\0'..='\x1f' => quoted.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
