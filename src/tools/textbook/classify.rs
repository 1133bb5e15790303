//! Which of the classical classes a grammar is in, before precedence.

use std::fmt;

use super::{Method, ll, lr};
use crate::grammar::{Grammar, RuleId};
use crate::support::diagnostic::Diagnostic;

/// What one method makes of a grammar. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    pub(crate) method: Method,
    pub(crate) answer: Answer,
    /// The table's states, or for LL(1) its rows. `None` where there is no table.
    pub(crate) states: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Yes,
    /// LL(1) once left recursion is removed and the rules are left-factored.
    AfterRewriting,
    /// This many cells hold a conflict.
    No(usize),
    /// Not LL(1) as written, and it cannot be rewritten, for this reason.
    NoRewriting(String),
    /// The table passes a size limit, as this says.
    Unknown(String),
}

/// LL(1), SLR(1) and LR(1), in that order.
pub(crate) fn classify(grammar: &Grammar, start: RuleId) -> [Class; 3] {
    let slr = bottom_up(grammar, start, Method::Slr);
    let mut lr1 = bottom_up(grammar, start, Method::Lr1);
    if slr.answer == Answer::Yes {
        lr1.answer = Answer::Yes;
    }
    [top_down(grammar, start), slr, lr1]
}

fn bottom_up(grammar: &Grammar, start: RuleId, method: Method) -> Class {
    let (answer, states) = match lr::Table::new(grammar, start, method) {
        Ok(table) if table.conflicts.is_empty() => (Answer::Yes, Some(table.states())),
        Ok(table) => (Answer::No(table.conflicts.len()), Some(table.states())),
        Err(error) => (Answer::Unknown(reason(error)), None),
    };
    Class { method, answer, states }
}

fn top_down(grammar: &Grammar, start: RuleId) -> Class {
    let rewritten = || ll::rewrite(grammar, start).and_then(ll::Table::new);
    let (answer, states) = match ll::Table::new(ll::reachable(grammar, start)) {
        Err(error) => (Answer::Unknown(reason(error)), None),
        Ok(table) if table.conflicts.is_empty() => (Answer::Yes, Some(table.rows())),
        Ok(_) => match rewritten() {
            Ok(table) if table.conflicts.is_empty() => (Answer::AfterRewriting, Some(table.rows())),
            Ok(table) => (Answer::No(table.conflicts.len()), Some(table.rows())),
            Err(error) => (Answer::NoRewriting(reason(error)), None),
        },
    };
    let method = Method::Ll1;
    Class { method, answer, states }
}

fn reason(error: Diagnostic) -> String {
    match error.labels.first() {
        Some((_, label)) if !label.is_empty() => format!("{}: {label}", error.message),
        _ => error.message,
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        write!(f, "{}: ", self.method)?;
        match &self.answer {
            Answer::Yes => f.write_str("yes"),
            Answer::AfterRewriting => f.write_str("no as written, yes after rewriting"),
            Answer::No(count) => write!(f, "no, {count} conflict{}", plural(*count)),
            Answer::NoRewriting(reason) => write!(f, "no ({reason})"),
            Answer::Unknown(reason) => write!(f, "unknown ({reason})"),
        }?;
        match (self.states, self.method) {
            (Some(count), Method::Ll1) => write!(f, ", {count} row{}", plural(count)),
            (Some(count), _) => write!(f, ", {count} state{}", plural(count)),
            (None, Method::Lr1) if self.answer == Answer::Yes => {
                f.write_str(", as it is SLR(1); its table is too large to count the states")
            }
            (None, _) => Ok(()),
        }
    }
}
