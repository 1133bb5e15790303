//! The function `machine`, and the functions of its pieces if it is cut.

use codegen::{Function, Scope};

use super::Layout;
use super::cut::{Cut, PieceId};
use super::plan::plan;
use super::section::ENTRY;
use super::spelling::Speller;
use super::structure::structure;
use crate::emit::Module;
use crate::emit::rust::syntax::{Branch, Statement, lines};

/// Inlined, the function keeps the run in registers and is about a tenth faster. Past this many
/// lines that makes rustc several times slower.
const MAX_INLINED: usize = 2_000;
/// A longer piece is kept out of its callers, or they would grow into one function again.
const MAX_INLINED_PIECE: usize = 30;

const DOC: &str = "\
The machine. `m.look` is the lexeme ahead and `m.top` the frame on top of the stack. `push` and
`pop` are the brackets of the equations; `next` and `read` bring a state its lexeme.";
const LINTS: &str = "unused_imports, clippy::needless_return, clippy::single_match";

/// The function for a machine that is too large to write out.
pub(super) fn from_tables(module: &Module) -> String {
    let doc = "The machine. Written out, it would be too large for rustc, so it reads its tables.";
    let readers = module.readers.by_state();
    let call = format!("runtime::interpret_with(&TABLES, m, TABLES.starts[start], {readers})");
    machine(doc, "start", "inline(always)", &[simple(&format!("return {call}"))])
}

/// The machine as one function, and the variants of `Label` that it needs.
pub(super) fn whole<'a>(layout: &'a Layout, speller: &Speller) -> (Vec<String>, Vec<&'a str>) {
    let sections = &layout.sections;
    let plan = plan(sections, &Vec::from_iter(sections.all.ids()));
    let mut labels: Vec<_> = plan.entries.iter().map(|&it| &*sections.all[it].variant).collect();
    labels.retain(|_| !plan.dispatched.is_empty());

    let mut body = vec![simple("use self::names::*")];
    body.extend((!labels.is_empty()).then(|| first_label(layout)));
    body.extend(structure(layout, speller, &plan, None));
    let inline = if sections.size() <= MAX_INLINED { "inline(always)" } else { "inline(never)" };
    (vec![machine(DOC, start(speller), inline, &body)], labels)
}

/// The loop that calls the pieces, the module of the pieces, and the variants of `Label`.
pub(super) fn in_pieces<'a>(
    layout: &'a Layout,
    speller: &Speller,
    cut: &Cut,
) -> (Vec<String>, Vec<&'a str>) {
    let (mut labels, mut arms) = (Vec::new(), Vec::new());
    let arm = |label: &str, statement: &str| Branch {
        test: vec![format!("Label::{label}")],
        note: None,
        body: vec![simple(statement)],
    };
    for piece in cut.labelled() {
        let head = &layout.sections.all[cut.pieces[piece][0]];
        let start = if takes_start(speller, cut, piece) { ", start" } else { "" };
        arms.push(arm(&head.variant, &format!("label = pieces::{}(m{start})?", head.label)));
        labels.push(&*head.variant);
    }
    arms.push(arm("Accept", "return Ok(())"));
    labels.push("Accept");

    let choice = vec![Statement::Match { subject: "label".to_owned(), arms }];
    let body = [
        simple("use self::names::*"),
        first_label(layout),
        Statement::Loop { label: None, body: choice },
    ];
    (
        vec![machine(DOC, start(speller), "inline(always)", &body), pieces(layout, speller, cut)],
        labels,
    )
}

fn pieces(layout: &Layout, speller: &Speller, cut: &Cut) -> String {
    let mut scope = Scope::new();
    let module = scope.new_module("pieces").scope();
    module.raw("use super::{Action, names::*, runtime::{Run, Sink, Source, Stop}};");
    for (piece, members) in cut.pieces.entries() {
        let function = module.new_fn(&layout.sections.all[members[0]].label).vis("pub(super)");
        if cut.sizes[piece] > MAX_INLINED_PIECE {
            function.attr("inline(never)");
        }
        function.generic("S: Source, K: Sink<S::Text>").arg("m", "&mut Run<S, K>");
        if takes_start(speller, cut, piece) {
            function.arg("start", "usize");
        }
        function.ret("Result<Label, Stop<K::Error>>");
        add_body(
            function,
            &structure(layout, speller, &plan(&layout.sections, members), Some(cut)),
        );
    }

    let doc = "/// The machine is too large for one function. Each piece goes on to a later one, or returns the\n\
               /// label of an earlier one.";
    format!("{doc}\n#[rustfmt::skip]\n#[allow(unused_variables, {LINTS})]\n{}\n", scope.to_string())
}

fn machine(doc: &str, start: &str, inline: &str, body: &[Statement]) -> String {
    let mut scope = Scope::new();
    let function = scope.new_fn("machine").doc(doc).allow(LINTS).attr("rustfmt::skip").attr(inline);
    function.generic("S, K").bound("S", "runtime::Source").bound("K", "runtime::Sink<S::Text>");
    function.arg("m", "&mut runtime::Run<S, K>").arg(start, "usize");
    add_body(function.ret("Result<(), runtime::Stop<K::Error>>"), body);
    scope.to_string() + "\n"
}

fn add_body(function: &mut Function, body: &[Statement]) {
    lines(body).iter().for_each(|line| _ = function.line(line));
}

/// The name of the parameter that chooses the entry point.
fn start(speller: &Speller) -> &'static str {
    if speller.module.compiled.machine.starts.len() > 1 { "start" } else { "_start" }
}

fn takes_start(speller: &Speller, cut: &Cut, piece: PieceId) -> bool {
    speller.module.compiled.machine.starts.len() > 1 && piece == cut.piece_of[ENTRY]
}

fn first_label(layout: &Layout) -> Statement {
    simple(&format!("let mut label = Label::{}", layout.sections.all[ENTRY].variant))
}

fn simple(text: &str) -> Statement {
    Statement::Simple(text.to_owned())
}
