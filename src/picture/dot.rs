//! The machine as a Graphviz graph: a node for each state's table, a line of a label for each row.

use super::markup::{escape, shorten};
use super::rule_of;
use crate::determinise::Analysis;
use crate::grammar::RuleId;
use crate::id::{IndexMap, IndexSet};
use crate::machine::print::{MachinePrinter, Row};
use crate::machine::{Machine, Next, StateId};

/// An edge shows this many rows, and counts the rest.
const MAX_ROWS: usize = 12;
/// A label shows this many characters of one field.
const MAX_FIELD: usize = 48;

const INPUT: &str = "#1f2328";
const CONTEXT: &str = "#8250df";
const WRITES: &str = "#0969da";
const ACTIONS: &str = "#bc4c00";

/// The background is opaque so that the picture reads the same on a dark page.
const HEADER: &str = r##"digraph machine {
  graph [rankdir=LR, bgcolor=white, pad=0.2, nodesep=0.3, ranksep=0.3, fontname=Helvetica, fontsize=11];
  node [shape=box, style="rounded,filled", color="#57606a", fillcolor="#ddf4ff", fontname=Helvetica, fontsize=14, height=0.4, width=0.5];
  edge [color="#8c959f", arrowsize=0.7, fontname=Helvetica, fontsize=11];
"##;

/// Draws the states of the rules in `only`, or all states if it is empty.
pub(crate) fn dot(machine: &Machine, analysis: &Analysis, only: &[RuleId]) -> String {
    let printer = MachinePrinter::new(machine, analysis);
    let is_wanted = |&state: &StateId| {
        only.is_empty()
            || rule_of(&machine.states[state], analysis).is_some_and(|rule| only.contains(&rule))
    };
    let drawn: IndexSet<_> = printer.shown().filter(is_wanted).collect();
    let mut edges: IndexMap<(StateId, Next), Vec<Row>> = IndexMap::default();
    for &state in &drawn {
        for row in printer.rows(state) {
            let next = match row.next {
                Next::Fail(_) => Next::Fail(None),
                next => next,
            };
            edges.entry((state, next)).or_default().push(row);
        }
    }

    let mut text = HEADER.to_owned();
    text += &format!("  label=<{}>;\n", legend());
    let states = drawn.iter().map(|&state| Next::State(state));
    let nodes: IndexSet<_> = states.chain(edges.keys().map(|edge| edge.1)).collect();
    for next in nodes {
        let style = match next {
            Next::State(state) if drawn.contains(&state) => "",
            Next::State(_) => r#", style="rounded,dashed""#,
            Next::Accept => r##", peripheries=2, fillcolor="#dafbe1""##,
            Next::Fail(_) => r##", fillcolor="#ffebe9""##,
        };
        let name = label(printer.next_name(next));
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
        text += &format!("  state{state} -> {}{};\n", node(next), attributes(rows));
    }
    text + "}\n"
}

fn node(next: Next) -> String {
    match next {
        Next::State(state) => format!("state{state}"),
        Next::Accept => "accept".to_owned(),
        Next::Fail(_) => "error".to_owned(),
    }
}

fn attributes(rows: &[Row]) -> String {
    let mut lines: Vec<_> = rows.iter().take(MAX_ROWS).map(line).collect();
    if rows.len() > MAX_ROWS {
        lines.push(format!("and {} more", rows.len() - MAX_ROWS));
    }
    lines.retain(|line| !line.is_empty());
    if lines.is_empty() {
        return String::new();
    }
    let end = r#"<br align="left"/>"#;
    format!(" [label=<{}{end}>]", lines.join(end))
}

fn legend() -> String {
    let fields = fields("input", "top frame", "stack writes", "actions");
    format!("<br/>{fields}")
}

fn line(row: &Row) -> String {
    fields(&row.input, &row.context, &row.writes, &row.actions)
}

/// `input [context] / writes actions`, without the fields that are `-`.
fn fields(input: &str, context: &str, writes: &str, actions: &str) -> String {
    let slash = if writes == "-" && actions == "-" {
        "-"
    } else {
        "/"
    };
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
    escape(&shorten(text, MAX_FIELD))
        .replace('\\', r"\\")
        .replace(']', "&#93;")
}
