//! The statements of a generated function as a tree, and their layout.
//!
//! Rust has no `goto`, so a forward jump leaves a labelled block. Blocks that open at one place
//! share a line and one level of indentation, and each closing brace stands out like a label in C:
//!
//! ```text
//! 'second: { 'first: {
//!     if done { break 'second; }
//! } // 'first
//!     work();
//! } // 'second
//! ```

use super::text::{INDENT, WIDTH, fill};

/// An arm, or an `if`, of no more statements than this stands on one line if it fits.
const MAX_INLINE_ARM: usize = 3;
const MAX_INLINE_IF: usize = 2;
/// A longer comment is cut short.
const MAX_COMMENT_LINES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    /// A call, an assignment or a `return`, without its semicolon.
    Simple(String),
    /// Phrases, each of which stays on one line if it can.
    Comment(Vec<String>),
    Break(String),
    Continue(String),
    /// The test is a condition. An empty `otherwise` is no `else`.
    If {
        then: Branch,
        otherwise: Vec<Statement>,
    },
    /// Each test is a pattern.
    Match {
        subject: String,
        arms: Vec<Branch>,
    },
    Loop {
        label: Option<String>,
        body: Vec<Statement>,
    },
    Block {
        label: String,
        body: Vec<Statement>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    /// Words, between which a line may break.
    pub(crate) test: Vec<String>,
    /// A comment for the end of the first line. It is left out if it does not fit.
    pub(crate) note: Option<String>,
    pub(crate) body: Vec<Statement>,
}

impl Statement {
    /// The lists of statements directly inside it.
    pub(crate) fn bodies(&self) -> Vec<&[Self]> {
        match self {
            Self::If { then, otherwise } => vec![&then.body, otherwise],
            Self::Match { arms, .. } => arms.iter().map(|arm| &arm.body[..]).collect(),
            Self::Loop { body, .. } | Self::Block { body, .. } => vec![body],
            _ => Vec::new(),
        }
    }

    /// Its text without a semicolon, unless it takes lines of its own.
    fn expression(&self) -> Option<String> {
        match self {
            Self::Simple(text) => Some(text.clone()),
            Self::Break(label) => Some(format!("break '{label}")),
            Self::Continue(label) => Some(format!("continue '{label}")),
            _ => None,
        }
    }
}

/// Calls `visit` on every statement, however deep.
pub(crate) fn walk<'a>(statements: &'a [Statement], mut visit: impl FnMut(&'a Statement)) {
    let mut lists = vec![statements];
    while let Some(list) = lists.pop() {
        for statement in list {
            visit(statement);
            lists.extend(statement.bodies());
        }
    }
}

/// The lines of a function's body. Whoever writes the function indents them once more.
pub(crate) fn lines(body: &[Statement]) -> Vec<String> {
    let mut layout = Layout { lines: Vec::new(), depth: 0 };
    body.iter().for_each(|statement| layout.statement(statement));
    layout.lines
}

struct Layout {
    lines: Vec<String>,
    depth: usize,
}

impl Layout {
    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Simple(_) | Statement::Break(_) | Statement::Continue(_) => {
                self.line(&(statement.expression().unwrap_or_default() + ";"));
            }
            Statement::Comment(phrases) => self.comment(phrases),
            Statement::If { then, otherwise } => self.conditional(then, otherwise),
            Statement::Match { subject, arms } => {
                self.line(&format!("match {subject} {{"));
                self.depth += 1;
                arms.iter().for_each(|arm| self.arm(arm));
                self.depth -= 1;
                self.line("}");
            }
            Statement::Loop { label, body } => {
                let label = label.as_ref().map_or(String::new(), |label| format!("'{label}: "));
                self.line(&format!("{label}loop {{"));
                self.indented(body);
                self.line("}");
            }
            Statement::Block { label, body } => self.blocks(label, body),
        }
    }

    /// A block, with the blocks that open where it does.
    fn blocks<'a>(&mut self, mut label: &'a str, mut body: &'a [Statement]) {
        let mut run = Vec::new();
        while let [Statement::Block { label: inner, body: inside }, rest @ ..] = body {
            run.push((label, rest));
            (label, body) = (inner, inside);
        }
        run.push((label, body));

        let openers = run.iter().map(|(label, _)| format!("'{label}: {{"));
        fill(openers, self.room()).iter().for_each(|line| self.line(line));
        for (label, statements) in run.into_iter().rev() {
            self.indented(statements);
            self.line(&format!("}} // '{label}"));
        }
    }

    fn conditional(&mut self, then: &Branch, otherwise: &[Statement]) {
        let head = format!("if {}", then.test.join(" "));
        let inline = inline(&then.body, MAX_INLINE_IF).filter(|_| otherwise.is_empty());
        if inline.is_some_and(|body| self.try_line(&format!("{head} {body}"), then)) {
            return;
        }

        self.noted_line(&format!("{head} {{"), then);
        self.indented(&then.body);
        if !otherwise.is_empty() {
            self.line("} else {");
            self.indented(otherwise);
        }
        self.line("}");
    }

    fn arm(&mut self, arm: &Branch) {
        let mut pattern = fill(arm.test.iter().cloned(), self.room() - " => {".len());
        let last = pattern.pop().unwrap_or_default();
        pattern.iter().for_each(|line| self.line(line));

        let inline = match &arm.body[..] {
            [only] => only.expression().map(|expression| expression + ","),
            body => inline(body, MAX_INLINE_ARM),
        };
        if !inline.is_some_and(|body| self.try_line(&format!("{last} => {body}"), arm)) {
            self.noted_line(&format!("{last} => {{"), arm);
            self.indented(&arm.body);
            self.line("}");
        }
    }

    fn comment(&mut self, phrases: &[String]) {
        let room = self.room() - "//   ".len();
        let pieces = |phrase: &String| fill(phrase.split_whitespace().map(str::to_owned), room);
        let mut lines = fill(phrases.iter().flat_map(pieces), room);
        if lines.len() > MAX_COMMENT_LINES {
            lines.truncate(MAX_COMMENT_LINES);
            lines[MAX_COMMENT_LINES - 1].push_str(" …");
        }
        for (index, line) in lines.iter().enumerate() {
            self.line(&format!("// {}{line}", if index == 0 { "" } else { "  " }));
        }
    }

    fn indented(&mut self, body: &[Statement]) {
        self.depth += 1;
        body.iter().for_each(|statement| self.statement(statement));
        self.depth -= 1;
    }

    /// Writes a whole branch as one line if that fits, and returns whether it does.
    fn try_line(&mut self, text: &str, branch: &Branch) -> bool {
        let fits = text.chars().count() <= self.room();
        if fits {
            self.noted_line(text, branch);
        }
        fits
    }

    fn noted_line(&mut self, text: &str, branch: &Branch) {
        let noted = branch.note.as_ref().map(|note| format!("{text} // {note}"));
        let noted = noted.filter(|line| line.chars().count() <= self.room());
        self.line(noted.as_deref().unwrap_or(text));
    }

    fn line(&mut self, text: &str) {
        self.lines.push(format!("{:1$}{text}", "", self.depth * INDENT));
    }

    fn room(&self) -> usize {
        WIDTH.saturating_sub((self.depth + 1) * INDENT).max(WIDTH / 2)
    }
}

/// A short body, in its braces.
fn inline(body: &[Statement], most: usize) -> Option<String> {
    if body.len() > most {
        return None;
    }
    let statement = |statement: &Statement| Some(format!(" {};", statement.expression()?));
    let text: String = body.iter().map(statement).collect::<Option<_>>()?;
    Some(if text.is_empty() { "{}".to_owned() } else { format!("{{{text} }}") })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn simple(text: &str) -> Statement {
        Statement::Simple(text.to_owned())
    }

    fn branch(test: &str, note: Option<&str>, body: Vec<Statement>) -> Branch {
        Branch { test: vec![test.to_owned()], note: note.map(str::to_owned), body }
    }

    #[test]
    fn blocks_that_open_together_are_indented_once() {
        let then = branch("done", None, vec![Statement::Break("second".to_owned())]);
        let body = vec![Statement::If { then, otherwise: Vec::new() }];
        let first = Statement::Block { label: "first".to_owned(), body };
        let body = vec![first, simple("work()")];
        let expected = [
            "'second: { 'first: {",
            "    if done { break 'second; }",
            "} // 'first",
            "    work();",
            "} // 'second",
        ];
        assert_eq!(lines(&[Statement::Block { label: "second".to_owned(), body }]), expected);
    }

    #[test]
    fn an_arm_takes_one_line_if_it_is_short() {
        let arms = vec![
            branch("A", Some("a note"), vec![simple("one()")]),
            branch("B", Some(&"long ".repeat(30)), vec![simple("one()"), simple("two()")]),
            branch("C", None, vec![simple("one()"); 4]),
            branch("_", None, Vec::new()),
        ];
        let expected = [
            "match it {",
            "    A => one(), // a note",
            "    B => { one(); two(); }",
            "    C => {",
            "        one();",
            "        one();",
            "        one();",
            "        one();",
            "    }",
            "    _ => {}",
            "}",
        ];
        assert_eq!(lines(&[Statement::Match { subject: "it".to_owned(), arms }]), expected);
    }
}
