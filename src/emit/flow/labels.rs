//! Puts a row of sections into the labelled blocks that their forward jumps need.
//!
//! A jump that ends a section and leads to the next is left out. Any other `break 'b` needs a block
//! `'b` that opens before it and closes where section `b` starts. Blocks open as late as they can
//! while they nest, so a label stands near its uses.

use crate::emit::rust::syntax::{Statement, walk};
use crate::support::id::HashMap;

/// The most levels of indentation that the blocks of one row cause.
const MAX_HEIGHT: usize = 2;
/// The most statements in an `else` that stands in for a jump.
const MAX_ELSE: usize = 4;

/// Each section comes with the label that jumps to it use.
pub(super) fn in_blocks(mut sections: Vec<(&str, Vec<Statement>)>) -> Vec<Statement> {
    for index in 1..sections.len() {
        let onward = Statement::Break(sections[index].0.to_owned());
        fall_through(&mut sections[index - 1].1, &onward);
    }
    let mut first_uses: HashMap<String, usize> = HashMap::default();
    for (index, (_, statements)) in sections.iter().enumerate() {
        walk(statements, |statement| {
            if let Statement::Break(label) = statement {
                first_uses.entry(label.clone()).or_insert(index);
            }
        });
    }

    // The row so far, as stretches that each start at the section with this index.
    let mut stretches: Vec<(usize, Vec<Statement>)> = Vec::new();
    for (index, (label, statements)) in sections.into_iter().enumerate() {
        if let Some(&first_use) = first_uses.get(label).filter(|&&first| first < index) {
            let from = stretches.partition_point(|stretch| stretch.0 <= first_use) - 1;
            let start = stretches[from].0;
            let body = stretches.drain(from..).flat_map(|stretch| stretch.1).collect();
            stretches
                .push((start, vec![Statement::Block { label: label.to_owned(), body: low(body) }]));
        }
        stretches.push((index, statements));
    }
    stretches.into_iter().flat_map(|stretch| stretch.1).collect()
}

/// Takes `jump` out wherever nothing would run after it anyway.
pub(super) fn fall_through(body: &mut Vec<Statement>, jump: &Statement) {
    match body.last_mut() {
        Some(last) if last == jump => {
            body.pop();
            to_else(body, jump);
        }
        Some(Statement::Match { arms, .. }) => {
            arms.iter_mut().for_each(|arm| fall_through(&mut arm.body, jump));
        }
        _ => {}
    }
}

/// `if c { a; jump } b` at the end of a body becomes `if c { a } else { b }`.
fn to_else(body: &mut Vec<Statement>, jump: &Statement) {
    let plain = body.iter().rev().take_while(|it| matches!(it, Statement::Simple(_))).count();
    let end = body.len() - plain;
    let (before, rest) = body.split_at_mut(end);
    if let Some(Statement::If { then, otherwise }) = before.last_mut()
        && let [_, .., last] = &then.body[..]
        && last == jump
        && plain <= MAX_ELSE
    {
        then.body.pop();
        *otherwise = rest.to_vec();
        body.truncate(end);
    }
}

/// The body of a new block. Inner blocks that would be indented too far open with it instead.
fn low(statements: Vec<Statement>) -> Vec<Statement> {
    let mut body = Vec::new();
    for mut statement in statements {
        if !body.is_empty() && height(&statement) >= MAX_HEIGHT {
            let mut innermost = &mut statement;
            while let Statement::Block { body: inner, .. } = innermost {
                if !matches!(inner[0], Statement::Block { .. }) {
                    inner.splice(..0, body.drain(..));
                    break;
                }
                innermost = &mut inner[0];
            }
        }
        body.push(statement);
    }
    body
}

/// The levels of indentation that a block and the blocks in its row cause.
fn height(mut statement: &Statement) -> usize {
    let mut most = 0;
    while let Statement::Block { body, .. } = statement {
        most = body[1..].iter().map(|inner| height(inner) + 1).fold(most.max(1), usize::max);
        statement = &body[0];
    }
    most
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::rust::syntax::{Branch, lines};

    fn jump(label: &str) -> Statement {
        Statement::Break(label.to_owned())
    }

    fn section<'a>(label: &'a str, guarded: &[Statement], last: &str) -> (&'a str, Vec<Statement>) {
        let then = Branch { test: vec![label.to_owned()], note: None, body: guarded.to_vec() };
        let work = Statement::Simple("work()".to_owned());
        (label, vec![Statement::If { then, otherwise: Vec::new() }, work, jump(last)])
    }

    #[test]
    fn a_block_opens_at_its_first_use_and_the_next_section_needs_none() {
        let both = [Statement::Simple("other()".to_owned()), jump("b")];
        let sections = vec![
            section("a", &both, "b"),
            section("b", &[jump("d")], "c"),
            ("c", vec![jump("far")]),
            ("d", vec![]),
        ];
        let expected = "\
if a {
    other();
} else {
    work();
}
'd: {
    if b { break 'd; }
    work();
    break 'far;
} // 'd";
        assert_eq!(lines(&in_blocks(sections)).join("\n"), expected);
    }
}
