//! The rules that stand for groups and repetitions. Equal uses share one.

use super::{Draft, Key, Lowered, Lowerer, Occurrence, Shape};
use crate::front::syntax::Repetition;
use crate::grammar::{Rule, RuleKind, Symbol};
use crate::support::diagnostic::Span;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn group(&mut self, drafts: Vec<Draft<'a>>, span: Span) -> Lowered<Symbol> {
        let shapes: Vec<_> = drafts.iter().map(|draft| draft.shape.clone()).collect();
        let bodies = shapes.iter().map(|shape| shape.body.iter().map(|&(_, symbol)| symbol));
        let is_tight = self.is_tight_helper(bodies);
        let key = Key::Group { shapes, is_tight };
        if let Some(&rule) = self.known.get(&key) {
            return Ok(Symbol::Rule(rule));
        }
        let mut texts = Vec::new();
        for draft in &drafts {
            let mut words = Vec::new();
            for &(label, symbol) in &draft.shape.body {
                let text = self.text(symbol, span)?;
                words.push(label.map_or(String::new(), |label| format!("{label}:")) + &text);
            }
            if words.is_empty() {
                words.push("ε".to_owned());
            }
            words.extend(draft.prec_text.iter().map(|text| format!("%prec {text}")));
            texts.push(words.join(" "));
        }
        let bodies = drafts.iter().flat_map(|draft| &draft.shape.body);
        let depth = self.depth(bodies.map(|&(_, symbol)| symbol));
        let rule = self.helper(RuleKind::Group, format!("({})", texts.join(" | ")), span);
        let rule = self.add_rule(key, Rule { is_tight, ..rule }, depth)?;
        for draft in drafts {
            self.add_term(rule, draft)?;
        }
        Ok(Symbol::Rule(rule))
    }

    pub(super) fn repeat(
        &mut self,
        item: Symbol,
        repetition: Repetition,
        span: Span,
    ) -> Lowered<Symbol> {
        let in_a_row = if repetition == Repetition::Optional { 1 } else { 2 };
        let is_tight = self.is_tight_helper([std::iter::repeat_n(item, in_a_row)].into_iter());
        let key = Key::Repeat { item, repetition, is_tight };
        if let Some(&rule) = self.known.get(&key) {
            return Ok(Symbol::Rule(rule));
        }
        let (kind, postfix) = match repetition {
            Repetition::Optional => (RuleKind::Optional, "?"),
            Repetition::Star => (RuleKind::Star, "*"),
            Repetition::Plus => (RuleKind::Plus, "+"),
        };
        let written = self.text(item, span)? + postfix;
        let rule = self.helper(kind, written, span);
        let rule = self.add_rule(key, Rule { is_tight, ..rule }, self.depth([item]))?;
        let (one, more) = ([item], [Symbol::Rule(rule), item]);
        let bodies: [&[Symbol]; 2] = match repetition {
            Repetition::Optional => [&[], &one],
            Repetition::Star => [&[], &more],
            Repetition::Plus => [&one, &more],
        };
        for body in bodies {
            self.add_term(rule, plain(body, span))?;
        }
        Ok(Symbol::Rule(rule))
    }
}

pub(super) fn plain<'a>(body: &[Symbol], span: Span) -> Draft<'a> {
    Draft {
        shape: Shape { body: body.iter().map(|&symbol| (None, symbol)).collect(), prec: None },
        occurrences: vec![Occurrence { label: None, span }; body.len()],
        prec_text: None,
        span,
    }
}
