//! Lays Lua out from its lossless tree. Lines break where the author broke them. A line is indented
//! one step more than the line on which the construct round it began.

#[rustfmt::skip]
#[path = "../../generated/lua.rs"]
pub mod parser;

use parser::{Error, Kind, Node, Rule};

const STEP: &str = "  ";
/// Deeper lines are indented no further, which keeps the output linear in the input.
const MAX_INDENT: usize = 40;
/// These go on with a construct or end it, and so line up with its start.
const CLOSERS: &[&str] = &["end", "else", "elseif", "until", "then", "do", ")", "]", "}"];

pub fn format(text: &str) -> Result<String, Error> {
    let tree = parser::tree(text)?.with_comments();
    let mut output = String::with_capacity(text.len());
    // The depth of each construct that has begun, and the indentation of its first line.
    let mut open: Vec<(usize, usize)> = Vec::new();
    // The depths of those that have no token yet.
    let mut waiting = Vec::new();
    let (mut previous, mut line_ends, mut indent) = (None, 0, 0);

    for (depth, node) in tree.walk() {
        while open.pop_if(|construct| construct.0 >= depth).is_some() {}
        while waiting.pop_if(|other| *other >= depth).is_some() {}
        match node.kind() {
            Kind::Rule(_) => waiting.extend(indents(node).then_some(depth)),
            Kind::Trivia => line_ends = count_line_ends(node.text()),
            kind => {
                if previous.is_some() && line_ends > 0 {
                    let lines_up = waiting.is_empty() && CLOSERS.contains(&node.text());
                    indent = open.last().map_or(0, |outer| outer.1 + usize::from(!lines_up));
                    output += &"\n".repeat(line_ends.min(2));
                    output += &STEP.repeat(indent.min(MAX_INDENT));
                } else if previous.is_some_and(|previous| is_spaced(previous, node)) {
                    output.push(' ');
                }

                output += node.text();
                if kind != Kind::Comment {
                    open.extend(waiting.drain(..).map(|depth| (depth, indent)));
                }
                (previous, line_ends) = (Some(node), 0);
            }
        }
    }
    Ok(output + "\n")
}

/// The items of a block or a list are indented by what holds it, and not by each other.
fn indents(node: Node) -> bool {
    let is_list = node.name().starts_with("list(");
    !is_list && !matches!(node.kind(), Kind::Rule(Rule::Block | Rule::Fields))
}

fn count_line_ends(space: &str) -> usize {
    space.matches('\n').count().max(space.matches('\r').count())
}

/// Whether a space stands between two leaves on one line.
fn is_spaced(left: Node, right: Node) -> bool {
    let is_prefix = || left.parent().is_some_and(|parent| parent.child("operand").is_some());
    match (left.text(), right.text()) {
        _ if left.kind() == Kind::Comment || right.kind() == Kind::Comment => true,
        // Side by side, these would open a comment or a long string.
        ("-", "-") => true,
        ("[", string) | (string, "]") if string.len() > 1 && string.starts_with('[') => true,

        ("(" | "[" | "." | ":", _) | (_, ")" | "]" | "," | ";" | "." | ":") | ("{", "}") => false,
        ("-" | "~" | "#", _) if is_prefix() => false,
        ("<", _) if is_in(left, Rule::LocalName) => false,
        (_, ">") => !is_in(right, Rule::LocalName),
        ("::", _) | (_, "::") => left.parent() != right.parent(),
        (_, "(") => !is_in(right, Rule::Arguments) && !is_in(right, Rule::FunctionBody),
        (_, "[") => !is_in(right, Rule::Variable),
        _ => true,
    }
}

fn is_in(node: Node, rule: Rule) -> bool {
    node.parent().is_some_and(|parent| parent.kind() == Kind::Rule(rule))
}
