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
mod order;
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
use cut::Cut;
use node::Flow;
use section::Sections;
use spelling::Speller;

/// The sizes at which a machine changes its form. Functions and machines are measured in lines.
#[derive(Clone, Copy)]
struct Limits {
    /// A larger function calls its sink to end a term. With a copy of that code for each term,
    /// one of 2,000 lines took rustc over a minute.
    inlining: usize,
    /// A larger machine is cut into pieces.
    function: usize,
    piece: usize,
    /// The longest chain of pieces that call one another.
    chain: usize,
    /// The most sections in a function. Each may need a block around all the others.
    sections: usize,
    /// A larger machine runs from its tables.
    machine: usize,
    /// A `match` with more lexemes than this, or a third as many frames, goes through a table.
    alternatives: usize,
}

const LIMITS: Limits = Limits {
    inlining: 1_000,
    function: 2_400,
    piece: 1_000,
    chain: 8_000,
    sections: 200,
    machine: 200_000,
    alternatives: 78,
};

/// A flow graph, and its nodes in sections.
struct Layout {
    flow: Flow,
    sections: Sections,
}

/// What a machine has become.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Function,
    LongFunction,
    Pieces,
    Tables,
}

pub(crate) fn items(module: &Module) -> (Vec<String>, Form) {
    #[cfg(not(test))]
    let limits = &LIMITS;
    #[cfg(test)]
    let limits = &tests::CHOSEN_LIMITS.get();

    let (mut flow, tables) = lower::lower(module, limits.alternatives);
    reads::share_reads(&mut flow);
    let mut layout = Layout::new(flow);
    let size = layout.sections.size();
    if size > limits.machine {
        let names = declare::names_module(module, Vec::new());
        return (vec![function::from_tables(module), names], Form::Tables);
    }

    let is_cut = size > limits.function || layout.sections.all.len() > limits.sections;
    let speller = Speller::new(module, tables, is_cut);
    let (mut items, labels) = if is_cut {
        function::in_pieces(&layout, &speller, &Cut::new(&layout.sections, limits))
    } else {
        layout = untangle::untangled(&layout.flow).map_or(layout, Layout::new);
        function::whole(&layout, &speller)
    };
    let declarations = declare::declarations(&layout.flow, &speller, &labels);
    items.push(declare::names_module(module, declarations));

    let form = match size > limits.inlining {
        _ if is_cut => Form::Pieces,
        true => Form::LongFunction,
        false => Form::Function,
    };
    (items, form)
}

impl Layout {
    fn new(flow: Flow) -> Self {
        Self { sections: Sections::new(&flow), flow }
    }
}
