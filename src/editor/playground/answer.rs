//! The worker's side: all that the page shows of one grammar and one input.
//!
//! The task is `{ asked, files }`. The page asks `{ grammar, input, start, tokens, view }`, where
//! `view` names the one long text that it shows now. Offsets in the reply count UTF-16 units.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::stepper::stepper;
use crate::analysis::conflict;
use crate::compile::{self, Compiled, shadows};
use crate::editor::lines::Lines;
use crate::editor::paths;
use crate::editor::runner::{Row, Runner};
use crate::emit::{self, Options};
use crate::front::{self, Loader};
use crate::grammar::Grammar;
use crate::machine::print::MachinePrinter;
use crate::quantum::{Printer, bracket, chop, factor, simplify};
use crate::support::diagnostic::{Diagnostic, Span, render};

/// How many actions, and rows of a tree, a reply holds.
const MAX_ROWS: usize = 5_000;
/// How many bytes of a long text a reply holds.
const MAX_TEXT: usize = 2 << 20;

/// The files that the server read when it started. It never looks at the disk.
struct Known<'a>(&'a [Value]);

impl Loader for Known<'_> {
    fn text(&self, path: &Path) -> Result<String, String> {
        let file = self.0.iter().find(|file| file["path"].as_str().map(Path::new) == Some(path));
        let text = file.and_then(|file| file["text"].as_str());
        text.map(str::to_owned).ok_or_else(|| "the playground reads no files".to_owned())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        paths::tidy(path)
    }
}

pub(crate) fn answer(task: &Value, reply: &mut dyn FnMut(Value)) {
    let (asked, root) = (&task["asked"], &task["files"][0]);
    let text = Lines::new(asked["grammar"].as_str().unwrap_or_default().to_owned());
    let view = asked["view"].as_str().unwrap_or_default();

    let known = Known(task["files"].as_array().map_or(&[], Vec::as_slice));
    let (name, path) = (root["name"].as_str().unwrap_or_default(), root["path"].as_str());
    let (sources, mut diagnostics) = front::gather(name, path.map(Path::new), text.text(), &known);
    let mut answer = json!({});
    if !diagnostics.iter().any(Diagnostic::is_error) {
        let grammar = keep(front::read_sources(&sources), &mut diagnostics);
        if let Some(grammar) = grammar {
            answer = compile_and_run(grammar, asked, view, &mut diagnostics);
        }
    }

    let problem = |diagnostic: &Diagnostic| {
        let place = diagnostic.labels.first().map(|(span, _)| sources.find(*span));
        let span = place.filter(|&(file, _)| file == 0).map(|(_, span)| span);
        problem(diagnostic, sources.render(std::slice::from_ref(diagnostic)), span, &text)
    };
    answer["problems"] = diagnostics.iter().map(problem).collect();
    reply(answer);
}

fn keep<T>((result, found): (Option<T>, Vec<Diagnostic>), all: &mut Vec<Diagnostic>) -> Option<T> {
    all.extend(found);
    result
}

/// Goes as far as the grammar allows: one with conflicts still has its equations.
fn compile_and_run(
    grammar: Grammar,
    asked: &Value,
    view: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Value {
    let starts: Vec<_> = grammar.starts.iter().map(|&it| grammar.rules[it].name.clone()).collect();
    let start = starts.iter().position(|name| asked["start"] == **name).unwrap_or(0);

    let analysis = keep(compile::analyse(grammar.clone()), diagnostics);
    // The compiler may have rewritten the grammar to put a choice off.
    let mut shown = match &analysis {
        Some(analysis) if view == "precedence" => Some(conflict::table(analysis)),
        Some(analysis) => equations(&analysis.grammar, view),
        None => equations(&grammar, view),
    };

    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    let mut parse = Value::Null;
    if let Some(compiled) = analysis.filter(|_| is_sound).and_then(Compiled::new) {
        diagnostics.extend(shadows::warnings(&compiled));
        shown = shown.or_else(|| match view {
            "machine" => Some(MachinePrinter::new(&compiled.machine, &compiled.analysis).text()),
            "rust" => Some(emit::emit(&compiled, &Options::default())),
            _ => None,
        });
        match Runner::new(&compiled, asked["tokens"] == true) {
            Ok(runner) => parse = run(&runner, start, asked["input"].as_str().unwrap_or_default()),
            Err(error) => diagnostics.push(error),
        }
    }
    json!({ "starts": starts, "text": shown.map(abridged), "parse": parse })
}

/// The stage of Hopkins's method that `view` names, if it names one.
fn equations(grammar: &Grammar, view: &str) -> Option<String> {
    let bracketed = || bracket(&factor(grammar), grammar);
    let system = match view {
        "factored" => factor(grammar),
        "bracketed" => bracketed(),
        "chopped" => chop(&bracketed()),
        "quantum" => simplify(chop(&bracketed())),
        _ => return None,
    };
    Some(Printer::new(grammar).system(&system))
}

fn abridged(mut text: String) -> String {
    if text.len() > MAX_TEXT {
        let end = text.as_bytes()[..MAX_TEXT].iter().rposition(|&byte| byte == b'\n');
        text.truncate(end.unwrap_or(0));
        text += "\n\n… and more, which `qg build` or `qg explain` prints\n";
    }
    text
}

fn run(runner: &Runner, start: usize, input: &str) -> Value {
    let (parse, lines) = (runner.parse(start, input.as_bytes()), Lines::new(input.to_owned()));
    let actions = parse.actions.iter().take(MAX_ROWS);
    let actions: Vec<_> = actions.map(|&it| &runner.compiled.grammar().actions[it].name).collect();

    let row = |row: &Row| json!({ "depth": row.depth, "name": row.name, "text": row.text, "span": units(row.span, &lines) });
    let problem = |error: &Diagnostic| {
        let text = render(std::slice::from_ref(error), "input", input);
        problem(error, text, error.labels.first().map(|(span, _)| *span), &lines)
    };
    json!({
        "problems": Value::from_iter(parse.errors.iter().map(problem)),
        "actions": actions,
        "more_actions": parse.actions.len().saturating_sub(MAX_ROWS),
        "tree": Value::from_iter(parse.tree.iter().take(MAX_ROWS).map(row)),
        "more_rows": parse.tree.len().saturating_sub(MAX_ROWS),
        "stepper": stepper(runner, start, &lines),
    })
}

fn problem(diagnostic: &Diagnostic, text: String, span: Option<Span>, lines: &Lines) -> Value {
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "text": text.trim_end(),
        "span": span.map(|span| units(span, lines)),
    })
}

fn units(span: Span, lines: &Lines) -> [usize; 2] {
    [lines.units(span.start), lines.units(span.end)]
}
