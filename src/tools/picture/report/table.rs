//! The context-by-lexeme table: a grid, and below it each context's cells with their examples.

use super::html::{self, Anchor, ContextId, Section, fold, related};
use super::index::{Context, Index};
use crate::analysis::conflict::CellView;
use crate::quantum::Variable;
use crate::support::id::{HashSet, IndexSet};
use crate::tools::picture::markup::escape;

/// A grid of more columns than this has no room for its examples.
const MAX_ROOMY_COLUMNS: usize = 6;
/// A longer gap in a row is one element, so that a sparse grid takes little markup.
const MAX_GAP: usize = 64;
/// The greatest `colspan` that browsers take.
const MAX_SPAN: usize = 1000;

pub(super) fn section(index: &Index) -> Option<Section> {
    index.report.analysis?;
    let size = index.contexts.iter().map(|it| it.cells.len()).sum();
    let body = match size {
        0 => "<p>The next lexeme settles every choice, so the table is empty.</p>\n".to_owned(),
        _ => {
            let entries = (index.contexts.entries()).map(|(id, context)| entry(index, id, context));
            "<p>A cell says what the parser does where a context could end and the lexeme could \
             also go on. A blank is no such choice. In an example, • marks the place.</p>\n"
                .to_owned()
                + &grid(index)
                + &entries.collect::<String>()
        }
    };
    Some(Section { title: "Precedence", size, body })
}

/// The lexemes that have a cell, in the grammar's order.
fn columns(index: &Index) -> IndexSet<String> {
    let grammar = index.grammar;
    let cells = index.contexts.iter().flat_map(|context| &context.cells);
    let used: HashSet<_> = cells.map(|cell| &cell.lexeme).collect();
    (grammar.tokens.ids().chain([grammar.end()]))
        .map(|lexeme| grammar.token_text(lexeme))
        .filter(|text| used.contains(text))
        .collect()
}

fn grid(index: &Index) -> String {
    let columns = columns(index);
    let mut grid = "<div class=\"scroll grid\"><table><thead><tr><th>".to_owned();
    grid.extend(columns.iter().map(|text| format!("<th>{}", escape(text))));
    grid += "<tbody>\n";
    for (id, context) in index.contexts.entries() {
        grid += &format!("<tr><th>{}{}", index.context_link(id), subtitle(context));
        let mut cells: Vec<_> = (context.cells.iter().enumerate())
            .filter_map(|(place, cell)| Some((columns.get_index_of(&cell.lexeme)?, place, cell)))
            .collect();
        cells.sort_by_key(|&(column, ..)| column);
        let mut next = 0;
        // Copies of one term share a row, and may differ in a cell.
        for stacked in cells.chunk_by(|one, other| one.0 == other.0) {
            grid += &gap(stacked[0].0 - next);
            grid += "<td>";
            next = stacked[0].0 + 1;
            for &(_, place, cell) in stacked {
                let (verdict, example) = (escape(&cell.verdict), escape(&cell.example));
                let (anchor, class) = (Anchor::Cell(id, place), class(cell));
                let rest = match columns.len() <= MAX_ROOMY_COLUMNS {
                    true => format!(">{verdict}<small>{example}</small>"),
                    false => format!(" title=\"{example}\">{verdict}"),
                };
                grid += &format!("<a href=\"#{anchor}\" class=\"{class}\"{rest}</a>");
            }
        }
        grid += &gap(columns.len() - next);
        grid += "\n";
    }
    grid + "</table></div>\n"
}

fn gap(width: usize) -> String {
    if width <= MAX_GAP {
        return "<td>".repeat(width);
    }
    let span = |start: usize| format!("<td colspan=\"{}\">", MAX_SPAN.min(width - start));
    (0..width).step_by(MAX_SPAN).map(span).collect()
}

fn class(cell: &CellView) -> &'static str {
    match cell.verdict.as_str() {
        _ if cell.is_conflict => "conflict",
        "shift" => "shift",
        "reduce" => "reduce",
        "fork" => "fork",
        _ => "other",
    }
}

fn subtitle(context: &Context) -> String {
    match context.name.is_empty() {
        true => String::new(),
        false => format!(" <small>{}</small>", escape(&context.term)),
    }
}

fn entry(index: &Index, id: ContextId, context: &Context) -> String {
    let row = |(place, cell): (usize, &CellView)| {
        format!(
            "<tr id=\"{}\"><td>{}<td class=\"{}\">{}<td>{}<td>{}\n",
            Anchor::Cell(id, place),
            escape(&cell.lexeme),
            class(cell),
            escape(&cell.verdict),
            escape(&cell.ground),
            escape(&cell.example),
        )
    };
    let rows: String = context.cells.iter().enumerate().map(row).collect();
    let has_conflict = context.has_conflict();
    let rule = context.rule;
    let equations = rule.map(|rule| index.variable_link(Variable::Rule(rule)));
    let states = context.states.iter().map(|&state| index.state_link(state));
    let messages = (has_conflict && !index.report.diagnostics.is_empty())
        .then(|| Anchor::Diagnostics.link("messages"));
    let parts = [
        html::table(&["Lexeme", "Verdict", "Ground", "Example"], &rows),
        related("Conflicts", messages),
        related("Rule", rule.and_then(|rule| index.diagram_link(rule))),
        related("Equations", equations),
        related("Ends in", states),
    ];
    let mut summary = escape(context.title()) + &subtitle(context);
    if has_conflict {
        summary += " <b class=\"conflict\">conflict</b>";
    }
    fold(Anchor::Context(id), has_conflict, &summary, &parts.concat())
}
