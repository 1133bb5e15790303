//! The machine as Rust code that jumps from state to state.
//!
//! | Pass | Gives |
//! |---|---|
//! | `lower`, `reads` | A flow graph: a node for each state, with its read at its head |
//! | `untangle` | The same with a few nodes copied, if each cycle then has one way in |
//! | `section` | Trees of nodes, which are what jumps lead to |
//! | `cut` | For a large machine, the sections of each function |
//! | `plan` | For each function, an order of sections and loops |
//! | `structure` | Its body as a tree of statements, which is printed once |

mod comment;
mod cut;
mod decision;
mod declare;
mod function;
mod labels;
mod lookup;
mod lower;
mod nest;
mod node;
mod plan;
mod reads;
mod section;
mod spelling;
mod step;
mod structure;
mod switch;
#[cfg(test)]
mod tests;
mod untangle;

use super::Module;
use crate::support::id::Id;
use node::Flow;
use plan::{Plan, plan};
use section::{SectionId, Sections};
use spelling::Speller;

/// The sizes at which a machine changes its form. Functions and machines are measured in lines.
#[derive(Clone, Copy)]
struct Limits {
    /// A larger machine is cut into pieces.
    function: usize,
    piece: usize,
    /// The most sections in a function. Each may need a block around all the others.
    sections: usize,
    /// A larger machine runs from its tables.
    machine: usize,
    /// A `match` with more lexemes than this, or a third as many frames, goes through a table.
    alternatives: usize,
}

const LIMITS: Limits =
    Limits { function: 8_000, piece: 1_500, sections: 300, machine: 200_000, alternatives: 78 };

/// Where each part of a machine goes.
struct Layout {
    flow: Flow,
    sections: Sections,
    /// The sections of each function, and its plan.
    functions: Vec<(Vec<SectionId>, Plan)>,
}

/// The items of the machine, and whether it runs from the tables.
pub(crate) fn items(module: &Module) -> (Vec<String>, bool) {
    #[cfg(not(test))]
    let limits = &LIMITS;
    #[cfg(test)]
    let limits = &tests::CHOSEN_LIMITS.get();

    let from_tables =
        || (vec![function::from_tables(module), declare::names_module(module, Vec::new())], true);
    if module.compiled.machine.states.len() > limits.machine {
        return from_tables();
    }

    let (mut flow, tables) = lower::lower(module, limits.alternatives);
    reads::share_reads(&mut flow);
    let speller = Speller::new(module, tables);
    let layout = Layout::new(flow, &speller, limits);
    if layout.size() > limits.machine {
        return from_tables();
    }

    let mut items = function::written_out(&layout, &speller);
    items.push(declare::names_module(module, declare::declarations(&layout, &speller)));
    (items, false)
}

impl Layout {
    fn new(flow: Flow, speller: &Speller, limits: &Limits) -> Self {
        let sections = Sections::new(&flow);
        let whole = Self { flow, sections, functions: Vec::new() };
        if whole.size() > limits.function || whole.sections.all.len() > limits.sections {
            return whole.in_pieces(speller, limits);
        }

        let flow = untangle::untangled(&whole.flow).unwrap_or(whole.flow);
        let sections = Sections::new(&flow);
        let members: Vec<_> = sections.all.ids().collect();
        let plan = plan(&sections, &members, &[SectionId::new(0)]);
        Self { flow, sections, functions: vec![(members, plan)] }
    }

    fn in_pieces(self, speller: &Speller, limits: &Limits) -> Self {
        let state_of = |section| self.flow.nodes[self.sections.all[section].head].state;
        let rule_of = |section| speller.comments.rule(state_of(section)?);
        let planned = |piece: cut::Piece| {
            let plan = plan(&self.sections, &piece.members, &piece.entries);
            (piece.members, plan)
        };
        let functions =
            cut::cut(&self.sections, rule_of, limits).into_iter().map(planned).collect();
        Self { functions, ..self }
    }

    fn is_cut(&self) -> bool {
        self.functions.len() > 1
    }

    /// About how many lines its functions take.
    fn size(&self) -> usize {
        self.sections.all.iter().map(|section| section.size).sum()
    }

    /// The variants of `Label`. A function with one way in needs none.
    fn labels(&self) -> Vec<&str> {
        let entries = self.functions.iter().flat_map(|(_, plan)| &plan.entries);
        let mut labels: Vec<_> =
            entries.map(|&it| self.sections.all[it].variant.as_str()).collect();
        labels.extend(self.is_cut().then_some("Accept"));
        if labels.len() > 1 { labels } else { Vec::new() }
    }
}
