//! `qg run --steps`: a line for each move of the machine.

use std::io::{self, Write};

use super::code;
use crate::compile::Compiled;
use crate::grammar::TokenId;
use crate::machine::print::MachinePrinter;
use crate::machine::{Event, StateId};
use crate::runtime::{self, Codes, Error, Peeking, Settings, Trace};
use crate::support::id::Id;

/// How much of the input and of the stack a line shows.
const SHOWN: usize = 6;

/// Writes each step's state, input, stack and actions, up to the first error.
pub(crate) fn steps(
    compiled: &Compiled,
    settings: Settings,
    tokens: &[Option<TokenId>],
    out: &mut dyn Write,
) -> io::Result<Result<(), Error>> {
    let Compiled { analysis, machine, encoded, .. } = compiled;
    let (grammar, printer) = (compiled.grammar(), MachinePrinter::new(machine, analysis));
    let mut line = |state: &str, input: &str, stack: &str, actions: &str| {
        writeln!(out, "{}", format!("{state:<12} {input:<24} {stack:<24} {actions}").trim_end())
    };
    let mut written = line("State", "Input", "Stack", "Actions");
    let source = Peeking::new(Codes(tokens.iter().copied().map(code)));
    let outcome = encoded.with(|tables| {
        runtime::drive(tables, settings, source, &mut Trace(|_| ()), |run, start| {
            let mut state = Some(tables.starts[start]);
            while let Some(current) = state.filter(|_| written.is_ok()) {
                let taken = runtime::choose(tables, run, current)?;
                let rest = &tokens[run.cold.index..];
                let name = |token: &Option<TokenId>| {
                    token.map_or("?".to_owned(), |token| grammar.token_text(token))
                };
                let mut input: Vec<_> = rest.iter().take(SHOWN).map(name).collect();
                input.push(if rest.len() > SHOWN { "..." } else { "$" }.to_owned());
                let shown = run.frames().take(SHOWN);
                let mut stack: Vec<_> = shown.map(|frame| format!("<{frame}|")).collect();
                stack.extend((run.height() > SHOWN).then(|| "...".to_owned()));
                stack.reverse();
                let made = encoded.numbered[taken as usize];
                let action = |event: &Event| match *event {
                    Event::Emit(action) => Some(grammar.actions[action].name.as_str()),
                    _ => None,
                };
                let mut actions: Vec<_> =
                    machine.effects[made.effect].events.iter().filter_map(action).collect();
                actions.extend(made.target().is_none().then(|| printer.next_name(made.next)));
                let name = &printer.names[StateId::new(current as usize)];
                written = line(name, &input.join(" "), &stack.join(" "), &actions.join(" "));
                state = runtime::perform(tables, run, taken, |_, _, _| None)?;
            }
            Ok(())
        })
    });
    written.map(|()| outcome.map_err(Error::from))
}
