//! One self-contained HTML page about a grammar.

mod html;
mod index;
mod rails;
mod rules;
mod stages;
mod states;
mod table;

use super::markup::escape;
use crate::machine::Test;
use html::{Anchor, Section, count};
use index::Index;
pub(crate) use index::Report;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("script.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

impl Report<'_> {
    pub(crate) fn html(&self) -> String {
        let index = Index::new(self);
        let sections = [
            self.messages(),
            Some(rules::section(&index)),
            Some(stages::section(&index)),
            table::section(&index),
            states::section(&index),
            states::frames(&index),
        ];
        let (mut contents, mut main) = (String::new(), String::new());
        for Section { title, size, body } in sections.into_iter().flatten() {
            let id = title.to_lowercase();
            contents += &format!("<a href=\"#{id}\">{title} <small>{size}</small></a>\n");
            main += &format!(
                "<section id=\"{id}\">\n<header><h2>{title}</h2>\
                 <button data-open=\"true\" hidden>Unfold all</button>\
                 <button data-open=\"false\" hidden>Fold all</button></header>\n{body}</section>\n"
            );
        }
        let rules: String = (index.written.entries())
            .map(|(id, rule)| Anchor::Rule(id).link(rule.name) + "\n")
            .collect();
        let name = escape(self.name);
        let summary = self.summary(&index);
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{name}</title>
<style>
{STYLE}</style>
</head>
<body>
<nav>
<div id="contents">
{contents}</div>
<input id="filter" type="search" placeholder="Find a rule" aria-label="Find a rule" hidden>
<div id="names">
{rules}</div>
</nav>
<main>
<h1>{name}</h1>
<p>{summary}</p>
{main}</main>
<script>
{SCRIPT}</script>
</body>
</html>
"#
        )
    }

    fn summary(&self, index: &Index) -> String {
        let sizes = [
            count(index.written.len(), "rule"),
            count(self.grammar.terms.len(), "term"),
            count(self.grammar.tokens.len(), "token"),
            count(self.grammar.actions.len(), "action"),
        ];
        let verdict = match self.machine {
            Some(machine) if machine.states.iter().any(|state| state.test == Test::Fork) => {
                "The parser follows several paths at the cells marked <b>fork</b>."
            }
            Some(_) => "The grammar is deterministic.",
            None => "<b class=\"conflict\">The grammar has errors, so it has no states.</b>",
        };
        format!("{}. {verdict}", sizes.join(", "))
    }

    fn messages(&self) -> Option<Section> {
        let size = self.diagnostics.len();
        (size > 0).then(|| Section {
            title: "Messages",
            size,
            body: html::fold(
                Anchor::Diagnostics,
                self.machine.is_none(),
                &count(size, "message"),
                &format!("<pre>{}</pre>", escape(self.messages.trim_end())),
            ),
        })
    }
}
