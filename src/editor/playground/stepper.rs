//! The moves of the machine on one input, in the terms of the quantum grammar.
//!
//! The machine numbers its frames in its own way, and one frame may stand for several brackets.
//! The stepper shows the brackets, so that `<7|` on the stack meets `|7>` in the equation.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::editor::lines::Lines;
use crate::editor::runner::Runner;
use crate::machine::print::MachinePrinter;
use crate::machine::{Event, FrameId};
use crate::quantum::{Bracket, Factor, Position, System};
use crate::support::id::{HashMap, Id};

const MAX_STEPS: usize = 5_000;
/// How many frames of the stack's top a step shows.
const MAX_FRAMES: usize = 24;

pub(super) fn stepper(runner: &Runner, start: usize, input: &Lines) -> Value {
    let compiled = runner.compiled;
    let (grammar, machine) = (compiled.grammar(), &compiled.machine);
    let printer = MachinePrinter::new(machine, &compiled.analysis);
    let closers = closers(&compiled.analysis.quantum);

    let (mut steps, mut states, mut frames) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    let more = runner.observe(start, input.text().as_bytes(), MAX_STEPS, |step| {
        let effect = &machine.effects[step.taken.effect];
        let hidden = step.frames.len().saturating_sub(MAX_FRAMES);
        let mut numbers = |ids: &[FrameId]| {
            for &id in ids {
                frames.entry(id.index()).or_insert_with(|| {
                    // Only the bracket of a start rule resumes nothing.
                    let bracket = |at| closers.get(at).map_or(start, |bracket| bracket.index());
                    Vec::from_iter(machine.frames[id].resumes.iter().map(bracket))
                });
            }
            Vec::from_iter(ids.iter().map(|id| id.index()))
        };

        states.entry(step.state.index()).or_insert_with(|| {
            let (name, terms) = (&printer.names[step.state], printer.terms(step.state));
            json!({ "name": name, "terms": terms })
        });
        let actions = effect.events.iter().filter_map(|event| match *event {
            Event::Emit(action) => Some(&grammar.actions[action].name),
            _ => None,
        });
        steps.push(json!({
            "state": step.state.index(),
            "span": [input.units(step.span.start), input.units(step.span.end)],
            "token": step.token.map(|token| grammar.token_text(token)),
            "stack": numbers(&step.frames[hidden..]),
            "hidden": hidden,
            "reads": effect.reads(),
            "pops": effect.pops,
            "pushes": numbers(&effect.pushes),
            "actions": Vec::from_iter(actions),
            "next": printer.next_name(step.taken.next),
        }));
    });
    json!({ "steps": steps, "more": more, "states": states, "frames": frames })
}

/// The bracket that closes before each position.
fn closers(quantum: &System) -> HashMap<Position, Bracket> {
    let branches = quantum.equations.values().flat_map(|&root| &quantum.positions[root]);
    let closers = branches.filter_map(|branch| match branch.factor {
        Factor::Close(bracket) => Some((branch.rest?, bracket)),
        _ => None,
    });
    closers.collect()
}
