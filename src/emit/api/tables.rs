//! The constant tables of a generated module. They serve errors, recovery and trees.

use std::collections::BTreeMap;
use std::fmt::Display;

use crate::emit::Module;
use crate::emit::rust::text::{INDENT, WIDTH, fill, string};
use crate::grammar::{Grammar, Spelling};
use crate::runtime::Tables;

pub(crate) fn items(module: &Module, is_interpreted: bool) -> Vec<String> {
    module.compiled.encoded.with(|&(mut tables)| {
        if !is_interpreted {
            tables.briefs = &[];
        }
        constants(module, &tables)
    })
}

fn constants(module: &Module, tables: &Tables) -> Vec<String> {
    let (grammar, names, rules) = (module.compiled.grammar(), &module.names, &module.rules);
    let token = |token| format!("Token::{}", names.tokens[token]);
    let fields = [
        ("starts", list(tables.starts, 1)),
        ("states", rows(tables.states)),
        ("keys", list(tables.keys, 1)),
        ("arms", list(tables.arms, 1)),
        ("moves", rows(tables.moves)),
        ("briefs", rows(tables.briefs)),
        ("effects", rows(tables.effects)),
        ("items", list(tables.items, 1)),
        ("frames", rows(tables.frames)),
        ("terms", rows(tables.terms)),
        ("constructs", list(tables.constructs.iter().map(|construct| format!("{construct:?}")), 1)),
        ("tokens", list(tables.tokens.iter().copied().map(token), 1)),
        ("token_names", list(tables.token_names.iter().copied().map(string), 1)),
        ("actions", list(names.actions.iter().map(|action| format!("Action::{action}")), 1)),
        ("rules", list(rules.iter().map(|rule| format!("Rule::{rule}")), 1)),
        ("rule_names", list(tables.rule_names.iter().copied().map(string), 1)),
        ("has_error_token", tables.has_error_token.to_string()),
    ];
    let fields: String =
        fields.iter().map(|(name, value)| format!("    {name}: {value},\n")).collect();
    let constant = |doc: &str, head: &str, value: String| {
        format!("/// {doc}\n#[rustfmt::skip]\nstatic {head} = {value};\n")
    };
    let word = |(word, index): (String, usize)| format!("({}, {index})", string(&word));
    vec![
        constant(
            "The machine again, for errors, recovery and trees.",
            "TABLES: runtime::Tables<'static>",
            format!("runtime::Tables {{\n{fields}}}"),
        ),
        constant(
            "The names of the actions.",
            "ACTION_NAMES: &[&str]",
            list(grammar.actions.iter().map(|it| string(&it.name)), 0),
        ),
        constant(
            "The tokens as the grammar writes them.",
            "TOKEN_TEXTS: &[&str]",
            list(tables.tokens.iter().map(|&it| string(&grammar.token_text(it))), 0),
        ),
        constant(
            "Every way to name a token, sorted, with the token's index.",
            "TOKEN_WORDS: &[(&str, usize)]",
            list(words(grammar, tables).into_iter().map(word), 0),
        ),
    ]
}

/// A name outranks a bare literal, and that a quoted one, as with `qg run --tokens`.
fn words(grammar: &Grammar, tables: &Tables) -> BTreeMap<String, usize> {
    let tokens = || tables.tokens.iter().map(|&token| &grammar.tokens[token]).enumerate();
    let literals = || {
        tokens().filter_map(|(index, token)| match &token.spelling {
            Spelling::Literal(text) => Some((text.clone(), index)),
            _ => None,
        })
    };
    let quoted = literals().flat_map(|(text, index)| {
        let escaped = text.escape_debug().to_string();
        let forms =
            [format!("'{text}'"), format!("\"{text}\""), format!("'{escaped}'"), string(&text)];
        forms.map(|form| (form, index))
    });
    let named = tokens().filter_map(|(index, token)| Some((token.name.clone()?, index)));
    quoted.chain(literals()).chain(named).collect()
}

fn rows<const N: usize>(rows: &[[u32; N]]) -> String {
    let number = |&number: &u32| {
        if number == u32::MAX { "!0".to_owned() } else { number.to_string() }
    };
    list(
        rows.iter()
            .map(|row| format!("[{}]", row.iter().map(number).collect::<Vec<_>>().join(", "))),
        1,
    )
}

/// A slice whose first line is indented `depth` times.
fn list(elements: impl IntoIterator<Item = impl Display>, depth: usize) -> String {
    let indent = " ".repeat(depth * INDENT);
    let lines = fill(
        elements.into_iter().map(|element| format!("{element},")),
        WIDTH - (depth + 1) * INDENT,
    );
    match &lines[..] {
        [] => "&[]".to_owned(),
        [only] if only.len() < WIDTH / 2 => format!("&[{}]", only.trim_end_matches(',')),
        _ => format!(
            "&[\n{}{indent}]",
            lines.iter().map(|line| format!("{indent}    {line}\n")).collect::<String>()
        ),
    }
}
