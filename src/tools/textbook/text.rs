//! The `sets` stage, and text that the other stages share.

use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, Symbol, TermId, TokenId, TokenSet};
use crate::support::id::Id;

/// A table wider than this is written as a list for each row.
const GRID_WIDTH: usize = 160;
/// The most symbols that a step shows of its stack or input.
pub(super) const WINDOW: usize = 12;

/// The nullable rules, and FIRST and FOLLOW of each rule.
pub(crate) fn sets(grammar: &Grammar) -> String {
    let sets = Sets::new(grammar);
    let follow = sets.follow(grammar);
    let rules = grammar.rules.entries();
    let rules = rules.filter(|(_, rule)| !rule.terms.is_empty());
    let nullable = rules.clone().map(|(id, _)| Symbol::Rule(id));
    let nullable = nullable.filter(|&rule| sets.is_nullable(rule));
    let nullable: Vec<_> = nullable.map(|rule| grammar.symbol_text(rule)).collect();
    let mut text = format!("nullable = {{{}}}\n", nullable.join(", "));
    for (title, sets) in [("FIRST", &sets.first), ("FOLLOW", &follow)] {
        text.push('\n');
        for (id, rule) in rules.clone() {
            text += &format!("{title}({}) = {}\n", rule.written, set(grammar, &sets[id]));
        }
    }
    text
}

pub(super) fn set(grammar: &Grammar, set: &TokenSet) -> String {
    let lexemes: Vec<_> = set.iter().map(|id| grammar.token_text(id)).collect();
    format!("{{{}}}", lexemes.join(", "))
}

/// A term with its actions: `E -> x @y9`.
pub(super) fn term(grammar: &Grammar, term: TermId) -> String {
    let term = &grammar.terms[term];
    let name = &grammar.rules[term.rule].written;
    match &term.body[..] {
        [] => format!("{name} -> ε"),
        body => format!("{name} -> {}", grammar.symbols_text(body.iter().copied())),
    }
}

/// Each term on a line, after the number that tables call it by.
pub(super) fn numbered_terms(grammar: &Grammar) -> String {
    let width = grammar.terms.len().to_string().len();
    let line = |id: TermId| format!("  {id:>width$}  {}\n", term(grammar, id));
    grammar.terms.ids().map(line).collect()
}

pub(super) fn lexemes(grammar: &Grammar) -> impl Iterator<Item = TokenId> + Clone + use<> {
    (0..=grammar.tokens.len()).map(TokenId::new)
}

/// A row's name, and the column and text of each cell that is not empty.
pub(super) type Row = (String, Vec<(usize, String)>);

pub(super) fn table(columns: &[String], rows: impl Iterator<Item = Row> + Clone) -> String {
    let width = |text: &String| text.chars().count();
    let mut widths: Vec<usize> = columns.iter().map(width).collect();
    let mut margin = 0;
    for (name, cells) in rows.clone() {
        margin = margin.max(width(&name));
        for (column, cell) in &cells {
            widths[*column] = widths[*column].max(width(cell));
        }
    }
    let mut text = String::new();
    if margin + widths.iter().map(|width| width + 2).sum::<usize>() > GRID_WIDTH {
        for (name, cells) in rows {
            let cell = |(column, cell): &(usize, String)| format!("{} {cell}", columns[*column]);
            let cells: Vec<_> = cells.iter().map(cell).collect();
            text += &format!("  {name}: {}\n", cells.join(", "));
        }
        return text;
    }
    let heading = (String::new(), columns.iter().cloned().enumerate().collect());
    for (name, cells) in [heading].into_iter().chain(rows) {
        let mut line = format!("  {name:margin$}");
        for (column, &width) in widths.iter().enumerate() {
            let cell = cells.iter().find(|cell| cell.0 == column);
            line += &format!("  {:width$}", cell.map_or("", |cell| &cell.1));
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

pub(super) fn conflicts(lines: impl Iterator<Item = String>) -> String {
    match lines.map(|line| format!("  {line}\n")).collect::<String>() {
        lines if lines.is_empty() => "\nNo conflicts\n".to_owned(),
        lines => format!("\nConflicts\n{lines}"),
    }
}

pub(super) fn input(grammar: &Grammar, tokens: &[TokenId]) -> String {
    let word = |&token: &TokenId| match grammar.tokens.get(token.index()) {
        Some(_) => grammar.token_text(token) + " ",
        None => "? ".to_owned(),
    };
    let text: String = tokens.iter().take(WINDOW).map(word).collect();
    text + if tokens.len() > WINDOW { "… $" } else { "$" }
}

pub(super) fn stack<T>(stack: &[T], word: impl Fn(&T) -> String) -> String {
    let hidden = stack.len().saturating_sub(WINDOW);
    let words: Vec<_> = stack[hidden..].iter().map(word).collect();
    format!("{}{}", if hidden > 0 { "… " } else { "" }, words.join(" "))
}
