//! The function `machine`, and the functions of its pieces if it is cut.

use std::collections::BTreeSet;

use codegen::{Function, Scope};

use super::Layout;
use super::cut::{Cut, PieceId};
use super::node::Flow;
use super::plan::plan;
use super::section::ENTRY;
use super::spelling::Speller;
use super::step::{Signature, Step};
use super::structure::structure;
use crate::emit::Module;
use crate::emit::rust::syntax::{Branch, Statement, lines, walk};

/// A longer piece is kept out of its callers, or they would grow into one function again.
const MAX_INLINED_PIECE: usize = 30;

const DOC: &str = "The machine. `m.look` is the lexeme ahead, `m.top` the top frame, `push` and `pop` the brackets.";

/// The function for a machine that is too large to write out.
pub(super) fn from_tables(module: &Module) -> String {
    let doc = "The machine. Written out, it would be too large for rustc, so it reads its tables.";
    let readers = module.readers.by_state();
    let call = format!("runtime::interpret_with(&TABLES, m, TABLES.starts[start], {readers})");
    machine(doc, "start", &[simple(&format!("return {call}"))])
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

    (vec![machine(DOC, start(speller), &body)], labels)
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
    (vec![machine(DOC, start(speller), &body), pieces(layout, speller, cut)], labels)
}

fn pieces(layout: &Layout, speller: &Speller, cut: &Cut) -> String {
    let mut scope = Scope::new();
    let module = scope.new_module("pieces").scope();
    let steps = steps(&layout.flow);
    let outlined = |&Signature { name, parameters, can_fail }| {
        let result = if can_fail { "Result<(), Stop<K::Error>>" } else { "()" };
        format!("outlined!({name}({parameters}) -> {result});")
    };
    let head = include_str!("templates/steps.rs.in").lines().map(str::to_owned);
    module.raw(Vec::from_iter(head.chain(steps.iter().map(outlined))).join("\n"));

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
    format!(
        "{doc}\n#[rustfmt::skip]\n#[allow(unused_imports, unused_variables, clippy::all)]\n{}\n",
        scope.to_string()
    )
}

/// The methods that the pieces call through functions.
fn steps(flow: &Flow) -> BTreeSet<Signature> {
    let steps = flow.order().into_iter().flat_map(|node| flow.nodes[node].steps());
    steps.filter(|step| step.is_outlined()).map(Step::signature).collect()
}

fn machine(doc: &str, start: &str, body: &[Statement]) -> String {
    let mut scope = Scope::new();
    let function = scope.new_fn("machine").doc(doc).attr("rustfmt::skip");
    // Inlined, the function keeps the run in registers.
    function.attr("inline(always)");
    if !lints(body).is_empty() {
        function.allow(lints(body).join(", "));
    }

    function.generic("S, K").bound("S", "runtime::Source").bound("K", "runtime::Sink<S::Text>");
    function.arg("m", "&mut runtime::Run<S, K>").arg(start, "usize");
    add_body(function.ret("Result<(), runtime::Stop<K::Error>>"), body);
    scope.to_string() + "\n"
}

/// What clippy would rather see written in another way, at the cost of a uniform look.
fn lints(body: &[Statement]) -> Vec<&'static str> {
    let mut has_pair = false;
    walk(body, |it| has_pair |= matches!(it, Statement::Match { arms, .. } if arms.len() == 2));
    let ends_in_loop = matches!(body.last(), Some(Statement::Loop { .. }));
    let lints = [(has_pair, "clippy::single_match"), (!ends_in_loop, "clippy::needless_return")];
    lints.into_iter().filter(|lint| lint.0).map(|lint| lint.1).collect()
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
