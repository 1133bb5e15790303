//! Bison's rule numbers: the useful rules in the order of the file, then the useless ones.

use super::resolve::{Grammar, ProductionId, SymbolId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{IdSet, IdVec};

pub(super) fn number(grammar: &Grammar) -> Result<IdVec<ProductionId, usize>, Diagnostic> {
    let productive = productive(grammar);
    if let Some(&start) = grammar.starts.iter().find(|&&start| productive[start].is_empty()) {
        let start = &grammar.symbols[start];
        let message = format!("the start symbol `{}` derives no sentence", start.mention);
        return Err(Diagnostic::error(message).label(start.span, ""));
    }
    let mut useful = IdSet::new(grammar.productions.len());
    let mut reached = IdSet::new(grammar.symbols.len());
    let mut pending = grammar.starts.clone();
    while let Some(symbol) = pending.pop() {
        if reached.insert(symbol) {
            for &production in &productive[symbol] {
                useful.insert(production);
                pending.extend(&grammar.productions[production].body);
            }
        }
    }
    let useless = grammar.productions.ids().filter(|&production| !useful.contains(production));
    let mut numbers = IdVec::filled(0, grammar.productions.len());
    // Bison's own rules come first, one for each start symbol.
    for (production, number) in useful.iter().chain(useless).zip(grammar.starts.len()..) {
        numbers[production] = number;
    }
    Ok(numbers)
}

/// For each symbol, its productions that derive a sentence.
fn productive(grammar: &Grammar) -> IdVec<SymbolId, Vec<ProductionId>> {
    let mut users: IdVec<SymbolId, Vec<_>> = IdVec::filled(Vec::new(), grammar.symbols.len());
    let mut unknown: IdVec<ProductionId, usize> = IdVec::filled(0, grammar.productions.len());
    for (id, production) in grammar.productions.entries() {
        for &symbol in &production.body {
            if !grammar.symbols[symbol].role.is_token() {
                users[symbol].push(id);
                unknown[id] += 1;
            }
        }
    }
    let mut productive: IdVec<SymbolId, Vec<_>> = IdVec::filled(Vec::new(), grammar.symbols.len());
    let mut ready: Vec<_> = unknown.ids().filter(|&id| unknown[id] == 0).collect();
    while let Some(production) = ready.pop() {
        let head = grammar.productions[production].head;
        productive[head].push(production);
        for user in std::mem::take(&mut users[head]) {
            unknown[user] -= 1;
            if unknown[user] == 0 {
                ready.push(user);
            }
        }
    }
    productive
}
