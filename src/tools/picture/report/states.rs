//! The machine: a table for each state, and what each frame stands for.

use super::html::{self, Anchor, MAX_UNFOLDED, Section, fold, related};
use super::index::{Index, frame_link};
use crate::machine::print::{HEADINGS, Row};
use crate::machine::{FrameId, Next, StateId};
use crate::quantum::{Factor, Variable};
use crate::support::id::{HashMap, Id, IdVec, IndexSet};
use crate::tools::picture::markup::{escape, shorten};

/// A state's heading shows this many characters of the terms that it stands for.
const MAX_TERMS: usize = 100;
/// A longer list of lexemes or frames starts folded.
const MAX_CELL: usize = 160;

pub(super) fn section(index: &Index) -> Option<Section> {
    let printer = index.machine.as_ref()?;
    let size = index.states.len();
    let mut callers: HashMap<StateId, IndexSet<StateId>> = HashMap::default();
    for (&state, shown) in &index.states {
        for row in &shown.rows {
            if let Next::State(next) = row.next {
                callers.entry(next).or_default().insert(state);
            }
        }
    }
    let mut body = "<p>A lexeme in parentheses is looked at, not read. An input that has no row \
                    is a syntax error.</p>\n"
        .to_owned();
    let starts = printer.machine.starts.iter();
    body += &related("Start", starts.map(|&state| index.state_link(state)));
    for (&state, shown) in &index.states {
        let rows: String = shown.rows.iter().map(|it| row(index, it)).collect();
        let callers = callers.get(&state).into_iter().flatten();
        let contexts = shown.contexts.iter().map(|&it| index.context_link(it));
        let equations = (shown.rule).map(|rule| index.variable_link(Variable::Rule(rule)));
        let parts = [
            html::table(&HEADINGS, &rows),
            related("Rule", shown.rule.and_then(|rule| index.diagram_link(rule))),
            related("Equations", equations),
            related("Contexts", contexts),
            related("Reached from", callers.map(|&it| index.state_link(it))),
        ];
        let summary = format!(
            "{} <small>{}</small>",
            escape(&printer.names[state]),
            escape(&shorten(&printer.terms(state).join(" + "), MAX_TERMS))
        );
        let is_open = size <= MAX_UNFOLDED;
        body += &fold(Anchor::State(state), is_open, &summary, &parts.concat());
    }
    Some(Section { title: "States", size, body })
}

fn row(index: &Index, row: &Row) -> String {
    let next = match row.next {
        Next::State(state) => index.state_link(state),
        Next::Accept => "accept".to_owned(),
        Next::Fail(_) => "error".to_owned(),
    };
    format!(
        "<tr><td>{}<td>{}<td>{}<td><em>{}</em><td>{next}\n",
        abridged(&row.input, escape(&row.input)),
        abridged(&row.context, with_frames(&row.context)),
        with_frames(&row.writes),
        escape(&row.actions),
    )
}

/// `markup`, folded under the start of its `text` if that is long.
fn abridged(text: &str, markup: String) -> String {
    if text.len() <= MAX_CELL {
        return markup;
    }
    let start = escape(&shorten(text, MAX_CELL / 4));
    format!("<details><summary>{start}</summary>{markup}</details>")
}

/// The words of a row's context or writes, which hold no text of the grammar.
fn words(text: &str) -> impl Iterator<Item = (&str, Option<FrameId>)> {
    text.split(' ').map(|word| {
        let number = word.trim_matches(['<', '|', ',']).parse().ok();
        (word, number.map(FrameId::new))
    })
}

fn with_frames(text: &str) -> String {
    let markup = words(text).map(|(word, frame)| frame.map_or_else(|| escape(word), frame_link));
    markup.collect::<Vec<_>>().join(" ")
}

/// For each frame, the equations that it returns to and the `|m>` that it meets there.
pub(super) fn returns(index: &Index) -> IdVec<FrameId, Vec<(Variable, Factor)>> {
    let (Some(machine), Some(analysis)) = (index.report.machine, index.report.analysis) else {
        return IdVec::new();
    };
    let mut closes = HashMap::default();
    for (&variable, &root) in &analysis.quantum.equations {
        for branch in &analysis.quantum.positions[root] {
            if let (Factor::Close(_), Some(rest)) = (branch.factor, branch.rest) {
                closes.insert(rest, (variable, branch.factor));
            }
        }
    }
    (machine.frames.iter())
        .map(|frame| {
            (frame.resumes.iter()).filter_map(|position| closes.get(position).copied()).collect()
        })
        .collect()
}

pub(super) fn frames(index: &Index) -> Option<Section> {
    let printer = index.machine.as_ref()?;
    let machine = printer.machine;
    let size = machine.frames.len();
    let users = |field: fn(&Row) -> &str| {
        let mut users: IdVec<FrameId, _> = IdVec::filled(IndexSet::default(), size);
        for (&state, shown) in &index.states {
            let words = shown.rows.iter().flat_map(|row| words(field(row)));
            for frame in words.filter_map(|(_, frame)| frame) {
                users[frame].insert(state);
            }
        }
        users
    };
    let (pushers, testers) = (users(|row| &row.writes), users(|row| &row.context));
    let returns = returns(index);
    let mut body = "<p>A frame is a stack symbol: the brackets that are opened together. Frames \
                    and brackets are numbered apart.</p>\n"
        .to_owned();
    for (id, frame) in machine.frames.entries() {
        let link = |&state: &StateId| index.state_link(state);
        let resume = |&(variable, close): &(Variable, Factor)| {
            let close = escape(&index.printer.factor(close));
            format!("<var>{close}</var>&nbsp;in&nbsp;{}", index.variable_link(variable))
        };
        let parts = [
            related("Resumes", returns[id].iter().map(resume)),
            related("Pushed by", pushers[id].iter().map(link)),
            related("Tested by", testers[id].iter().map(link)),
            related("Recovers in", frame.recovery.iter().map(link)),
        ];
        let construct = match &machine.constructs[frame.construct.index()].text[..] {
            "" => "the top level",
            text => text,
        };
        let construct = escape(&shorten(construct, MAX_TERMS));
        let summary = format!("&lt;{id}| <small>{construct}</small>");
        let is_open = size <= MAX_UNFOLDED;
        body += &fold(Anchor::Frame(id), is_open, &summary, &parts.concat());
    }
    Some(Section { title: "Frames", size, body })
}
