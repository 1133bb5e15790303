//! The cells that `%shift`, `%reduce` and `%reject` fill.

use super::names::{Names, unknown_action};
use super::{Cell, Context, Grammar, Symbol, Verdict};
use crate::diagnostic::Diagnostic;
use crate::syntax::{self, File, Item, MAX_ERRORS};

/// The rule and the inputs of the term that a cell names.
pub(super) type Mention = (Symbol, Vec<Symbol>);

/// Fills in the cells and `%default shift`. `mentions` has an entry for each term context.
pub(super) fn declare<'a>(
    file: &'a File,
    names: &Names<'a>,
    mentions: &[Mention],
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut mentions = mentions.iter();
    let mut errors = Vec::new();
    for item in &file.items {
        let cells = match item {
            Item::DefaultShift(span) => {
                grammar.default_shift.get_or_insert(*span);
                continue;
            }
            Item::Cells(cells) if errors.len() < MAX_ERRORS => cells,
            _ => continue,
        };
        let context = match &cells.context {
            syntax::Context::Action(name) => (names.action(&name.text).map(Context::Action))
                .ok_or_else(|| errors.push(unknown_action(grammar, name)))
                .ok(),
            syntax::Context::Term(..) => (mentions.next()).map(|m| Context::Term(text(grammar, m))),
        };
        let Some(context) = context else { continue };
        let verdict = match cells.verdict {
            syntax::Verdict::Shift => Verdict::Shift,
            syntax::Verdict::Reduce => Verdict::Reduce,
            syntax::Verdict::Reject => Verdict::Reject,
        };
        for lexeme in &cells.lexemes {
            match names.token(grammar, lexeme) {
                Ok(lexeme) => grammar.cells.push(Cell {
                    context: context.clone(),
                    lexeme,
                    verdict,
                    span: cells.span,
                }),
                Err(error) => {
                    errors.push(error);
                    break;
                }
            }
        }
    }
    diagnostics.append(&mut errors);
}

/// As [`Grammar::term_text`] writes it.
fn text(grammar: &Grammar, (head, inputs): &Mention) -> String {
    let body = grammar.symbols_text(inputs.iter().copied());
    let text = format!("{} -> {body}", grammar.symbol_text(*head));
    text.trim_end().to_owned()
}
