//! The function `machine`, and the functions of its pieces if it is cut.

use super::Layout;
use super::spelling::{Speller, alternatives};
use super::structure::structure;
use crate::emit::Module;
use crate::emit::rust::names::{Case, Namespace};
use crate::emit::rust::syntax::{Branch, Statement, lines};
use crate::support::id::Id;

/// Inlined, the function keeps the run in registers and is about a tenth faster. Past this many
/// lines that makes rustc several times slower.
const MAX_INLINED: usize = 2_000;

const DOC: &str = "\
The machine. `m.look` is the lexeme ahead and `m.top` the frame on top of the stack. `push` and
`pop` are the brackets of the equations; `next` and `read` bring a state its lexeme.";

const CUT_DOC: &str = "\
It is too large for one function, so each piece returns the label to go on from.";

/// The function for a machine that is too large to write out.
pub(super) fn from_tables(module: &Module) -> String {
    let doc = "The machine. Written out, it would be too large for rustc, so it reads its tables.";
    let readers = module.readers.by_state();
    let body = simple(&format!(
        "return runtime::interpret_with(&TABLES, m, TABLES.starts[start], {readers})"
    ));
    function(Head::machine(doc, true, "inline(always)"), vec![body])
}

pub(super) fn written_out(layout: &Layout, speller: &Speller) -> Vec<String> {
    let has_starts = speller.module.compiled.machine.starts.len() > 1;
    let entry = &layout.sections.all[Id::new(0)];
    let declare_label = simple(&format!("let mut label = Label::{}", entry.variant));
    if layout.is_cut() {
        return pieces(layout, speller, has_starts, declare_label);
    }

    let mut body = vec![simple("use self::names::*")];
    body.extend((!layout.labels().is_empty()).then_some(declare_label));
    body.extend(structure(layout, speller, 0));
    let inline = if layout.size() <= MAX_INLINED { "inline(always)" } else { "inline(never)" };
    vec![function(Head::machine(DOC, has_starts, inline), body)]
}

/// The loop that calls the pieces, and then the pieces.
fn pieces(layout: &Layout, speller: &Speller, has_starts: bool, first: Statement) -> Vec<String> {
    let mut namespace = Namespace::new(Case::Snake, &[]);
    let (mut calls, mut functions) = (Vec::new(), Vec::new());
    for (index, (members, plan)) in layout.functions.iter().enumerate() {
        let sections = || members.iter().map(|&section| &layout.sections.all[section]);
        let largest = sections().max_by_key(|section| section.size).map_or("", |it| &it.label);
        let name = namespace.name(&format!("machine_{largest}"));

        let takes_start = has_starts && members.contains(&Id::new(0));
        let call = format!("{name}(m, label{})?", if takes_start { ", start" } else { "" });
        let variant = |&entry| format!("Label::{}", layout.sections.all[entry].variant);
        let test = alternatives(plan.entries.iter().map(variant));
        calls.push(Branch { test, note: None, body: vec![simple(&format!("label = {call}"))] });

        let label = if plan.dispatched.is_empty() { "label" } else { "mut label" };
        let mut parameters = vec![(label, "names::Label")];
        parameters.extend(takes_start.then_some(("start", "usize")));
        let head =
            Head { name, doc: None, inline: "inline(never)", parameters, result: "names::Label" };
        let mut body = vec![simple("use self::names::*")];
        body.extend(structure(layout, speller, index));
        functions.push(function(head, body));
    }

    let test = vec!["Label::Accept".to_owned()];
    calls.push(Branch { test, note: None, body: vec![simple("return Ok(())")] });
    let choice = Statement::Match { subject: "label".to_owned(), arms: calls };
    let body = vec![
        simple("use self::names::*"),
        first,
        Statement::Loop { label: None, body: vec![choice] },
    ];
    let head = Head::machine(&format!("{DOC}\n{CUT_DOC}"), has_starts, "inline(always)");
    [vec![function(head, body)], functions].concat()
}

struct Head {
    name: String,
    doc: Option<String>,
    inline: &'static str,
    /// Those after the run.
    parameters: Vec<(&'static str, &'static str)>,
    result: &'static str,
}

impl Head {
    fn machine(doc: &str, uses_start: bool, inline: &'static str) -> Self {
        let parameters = vec![(if uses_start { "start" } else { "_start" }, "usize")];
        Self {
            name: "machine".to_owned(),
            doc: Some(doc.to_owned()),
            inline,
            parameters,
            result: "()",
        }
    }
}

fn function(head: Head, body: Vec<Statement>) -> String {
    let mut scope = codegen::Scope::new();
    let function = scope.new_fn(&head.name);
    head.doc.iter().for_each(|doc| _ = function.doc(doc));
    function.allow("unused_imports, clippy::needless_return, clippy::single_match");
    function.attr("rustfmt::skip").attr(head.inline);

    function.generic("S, K").bound("S", "runtime::Source").bound("K", "runtime::Sink<S::Text>");
    function.arg("m", "&mut runtime::Run<S, K>");
    head.parameters.iter().for_each(|&(name, kind)| _ = function.arg(name, kind));
    function.ret(format!("Result<{}, runtime::Stop<K::Error>>", head.result));

    lines(&body).iter().for_each(|line| _ = function.line(line));
    scope.to_string() + "\n"
}

fn simple(text: &str) -> Statement {
    Statement::Simple(text.to_owned())
}
