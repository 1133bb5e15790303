//! The machine as a Graphviz graph: a node for each state's table, a line of a label for each row.
//!
//! `dot` puts an edge's label where it can seem to belong to another edge, so each label is a
//! node that its edge runs through. Rows that stay in their state are written inside its node.

use super::markup::{escape, shorten};
use crate::analysis::determinise::Analysis;
use crate::grammar::RuleId;
use crate::machine::print::{MachinePrinter, Row};
use crate::machine::{Machine, Next, StateId};
use crate::support::id::{IndexMap, IndexSet};

/// An edge shows this many rows, and counts the rest.
const MAX_ROWS: usize = 12;
/// A label shows this many characters of one field.
const MAX_FIELD: usize = 48;
/// A graph of more nodes than this runs from left to right, where long labels stack better.
const MAX_UPRIGHT_NODES: usize = 10;
/// Beyond this many edges, `dot` is told to spend less time on the layout.
const MAX_CAREFUL_EDGES: usize = 100;

const INPUT: &str = "#1f2328";
const CONTEXT: &str = "#8250df";
const WRITES: &str = "#0969da";
const ACTIONS: &str = "#bc4c00";

/// The background is opaque so that the picture reads the same on a dark page.
const HEADER: &str = r##"digraph machine {
  graph [bgcolor=white, pad=0.2, nodesep=0.3, ranksep=0.25, fontname=Courier, fontsize=11];
  node [shape=box, style="rounded,filled", color="#57606a", fillcolor="#ddf4ff", fontname=Courier, fontsize=14, height=0.4, width=0.5];
  edge [color="#8c959f", arrowsize=0.7];
"##;

const ROWS_STYLE: &str =
    r##"style=rounded, color="#d0d7de", fontsize=11, width=0, height=0, margin=0.05"##;

/// The contexts of an edge's rows, by their input, stack writes and actions.
type Rows = IndexMap<[String; 3], String>;

/// Draws the states of the rules in `only`, or all states if it is empty.
pub(crate) fn dot(machine: &Machine, analysis: &Analysis, only: &[RuleId]) -> String {
    let printer = MachinePrinter::new(machine, analysis);
    let is_wanted = |&state: &StateId| {
        only.is_empty()
            || machine.states[state].origin.rule(analysis).is_some_and(|rule| only.contains(&rule))
    };
    let drawn: IndexSet<_> = printer.shown().filter(is_wanted).collect();
    let mut edges: IndexMap<(StateId, Next), Rows> = IndexMap::default();
    for &state in &drawn {
        for row in printer.rows(state) {
            let next = match row.next {
                Next::Fail(_) => Next::Fail(None),
                next => next,
            };
            add_row(edges.entry((state, next)).or_default(), row);
        }
    }

    let mut text = HEADER.to_owned();
    text += &format!("  label=<{}>;\n", legend());
    if edges.len() > MAX_CAREFUL_EDGES {
        text += "  nslimit=1; mclimit=0.3;\n";
    }
    let states = drawn.iter().map(|&state| Next::State(state));
    let nodes: IndexSet<_> = states.chain(edges.keys().map(|edge| edge.1)).collect();
    if nodes.len() > MAX_UPRIGHT_NODES {
        text += "  rankdir=LR;\n";
    }
    for next in nodes {
        let style = match next {
            Next::State(state) if drawn.contains(&state) => "",
            Next::State(_) => r#", style="rounded,dashed""#,
            Next::Accept => r##", peripheries=2, fillcolor="#dafbe1""##,
            Next::Fail(_) => r##", fillcolor="#ffebe9""##,
        };
        let mut name = label(printer.next_name(next));
        if let Next::State(state) = next
            && let Some(rows) = edges.get(&(state, next))
        {
            name += &format!("<br/><font point-size=\"11\">{}</font>", lines(rows, "↺ "));
        }
        text += &format!("  {} [label=<{name}>{style}];\n", node(next));
    }
    let starts = machine.starts.iter().map(|&state| (state, "solid"));
    let recoveries = machine.frames.iter().filter_map(|frame| frame.recovery);
    let entries: IndexSet<_> = (starts.chain(recoveries.map(|state| (state, "dashed"))))
        .filter(|(state, _)| drawn.contains(state))
        .collect();
    for (index, (state, style)) in entries.into_iter().enumerate() {
        text += &format!("  entry{index} [shape=point, width=0.1, fillcolor=\"{INPUT}\"];\n");
        text += &format!("  entry{index} -> state{state} [style={style}];\n");
    }
    for (&(state, next), rows) in &edges {
        if next != Next::State(state) {
            let (next, lines) = (node(next), lines(rows, ""));
            let rows = format!("state{state}_{next}");
            text += &format!("  {rows} [{ROWS_STYLE}, label=<{lines}>];\n");
            text += &format!("  state{state} -> {rows} [arrowhead=none];\n  {rows} -> {next};\n");
        }
    }
    text + "}\n"
}

fn add_row(rows: &mut Rows, row: Row) {
    (rows.entry([row.input, row.writes, row.actions]))
        .and_modify(|contexts| *contexts += &format!(", {}", row.context))
        .or_insert(row.context);
}

fn node(next: Next) -> String {
    match next {
        Next::State(state) => format!("state{state}"),
        Next::Accept => "accept".to_owned(),
        Next::Fail(_) => "error".to_owned(),
    }
}

fn lines(rows: &Rows, mark: &str) -> String {
    let shown = (rows.iter().take(MAX_ROWS))
        .map(|([input, writes, actions], contexts)| fields(input, contexts, writes, actions));
    let rest = (rows.len() > MAX_ROWS).then(|| format!("and {} more", rows.len() - MAX_ROWS));
    (shown.chain(rest)).map(|line| format!(r#"{mark}{line}<br align="left"/>"#)).collect()
}

fn legend() -> String {
    let fields = fields("input", "top frame", "stack writes", "actions");
    format!("<br/>{fields}")
}

/// `input [context] / writes actions`, without the fields that are `-`.
fn fields(input: &str, context: &str, writes: &str, actions: &str) -> String {
    let slash = if writes == "-" && actions == "-" { "-" } else { "/" };
    let fields = [
        (INPUT, "", input, ""),
        (CONTEXT, "[", context, "]"),
        (INPUT, "", slash, ""),
        (WRITES, "", writes, ""),
        (ACTIONS, "", actions, ""),
    ];
    (fields.into_iter())
        .filter(|&(_, _, text, _)| text != "-")
        .map(|(colour, open, text, close)| {
            let text = label(text);
            format!(r#"<font color="{colour}">{open}{text}{close}&nbsp;</font>"#)
        })
        .collect()
}

/// Graphviz expands `\N` and its kin even in an HTML label, and takes `]` for the end of CDATA.
fn label(text: &str) -> String {
    escape(&shorten(text, MAX_FIELD)).replace('\\', r"\\").replace(']', "&#93;")
}
