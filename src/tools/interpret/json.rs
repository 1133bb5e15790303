//! A syntax tree as JSON.

use std::io::{Result, Write};

use serde_json::Value;

use crate::runtime::{Kind, Tree, TreeText};

/// Each node is an object with `kind`, `name` and `span`, and either `children` or `text`.
/// Bytes that are not UTF-8 are listed as numbers, under `bytes`.
///
/// It writes node by node, as a tree may be deeper than any recursion could follow.
pub(crate) fn write_json<T: TreeText + ?Sized>(tree: &Tree<T>, out: &mut dyn Write) -> Result<()> {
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
        let (comma, name) = (if is_first { "" } else { "," }, Value::from(name));
        let std::ops::Range { start, end } = node.span();
        write!(out, r#"{comma}{{"kind":"{kind}","name":{name},"span":[{start},{end}],"#)?;

        is_first = matches!(node.kind(), Kind::Rule(_)) || node.children().len() > 0;
        let bytes = node.text().bytes();
        if is_first {
            out.write_all(br#""children":["#)?;
            open += 1;
        } else if let Ok(text) = str::from_utf8(bytes) {
            write!(out, r#""text":{}}}"#, Value::from(text))?;
        } else {
            write!(out, r#""bytes":{}}}"#, Value::from(bytes))?;
        }
    }
    (0..open).try_for_each(|_| out.write_all(b"]}"))
}

fn unquoted(name: &str) -> &str {
    name.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(name)
}
