//! qg's parsers on real files.

use crate::json_nodes::Nodes;
use crate::json_value::Build;
use crate::{json, json_ast, json_simd, lua, lua_logos, lua_simd, python, toml, toml_simd};
use logos::Logos;
use shared::runner::Language::{Json, Lua, Python, Toml};
use shared::runner::{Runner, facts};
use shared::value;

const SIMD: &str = "qg `--simd`";

macro_rules! actions {
    ($language:ident, $parser:expr, $module:ident) => {
        $language.tracer($parser, "actions", |text, sink| {
            $module::parse_str(text, |action| sink.push(action)).is_ok()
        })
    };
}

/// Each member, pair or function has one `$sign`.
macro_rules! tree {
    ($language:ident, $parser:expr, $module:ident, $fact:literal, $sign:literal) => {
        $language.runner($parser, "tree", |text, wanted| {
            facts($module::tree(text).ok(), wanted, |tree| {
                let leaves =
                    || tree.leaves().filter(|it| matches!(it.kind(), $module::Kind::Token(_)));
                let signs = leaves().filter(|leaf| leaf.text() == $sign).count();
                vec![($fact, signs), ("tokens", leaves().count())]
            })
        })
    };
}

/// A lexer of the user's, with and without recovery.
macro_rules! with_logos {
    ($language:ident, $module:ident) => {{
        fn tokens(text: &str) -> impl Iterator<Item = Result<($module::Token, $module::Span), ()>> {
            $module::Token::lexer(text).spanned().map(|(token, span)| Ok((token?, span)))
        }
        [
            $language.tracer("qg with logos", "actions", |text, sink| {
                $module::Parser::new().parse_spanned(tokens(text), |it| sink.push(it)).is_ok()
            }),
            $language.tracer("qg with logos", "actions, recovering", |text, sink| {
                let parser = $module::Parser::new();
                let (recovery, error) = parser.recover_spanned(tokens(text), |it| sink.push(it));
                recovery.errors.is_empty() && error.is_none()
            }),
        ]
    }};
}

// The calling crate is barely optimised, so nothing that is timed may be inlined into it.
#[inline(never)]
pub fn runners() -> Vec<Runner> {
    let mut runners = vec![
        actions!(Json, "qg", json),
        actions!(Json, SIMD, json_simd),
        tree!(Json, "qg", json, "members", ":"),
        tree!(Json, SIMD, json_simd, "members", ":"),
        Json.runner("qg", "`Value`", |text, wanted| {
            facts(json::build_str(text, &mut Build).ok(), wanted, value::facts)
        }),
        Json.runner("qg", "typed tree", |text, wanted| {
            facts(json_ast::ast::parse(text).ok(), wanted, |tree| {
                let members =
                    tree.nodes().filter(|it| matches!(it, json_ast::ast::AnyNode::Member(_)));
                vec![("members", members.count())]
            })
        }),
        Json.runner("qg", "nodes by hand", |text, wanted| {
            let root = json::build_str(text, &mut Nodes).ok();
            facts(root, wanted, |root| vec![("members", root.count_members())])
        }),
        actions!(Lua, "qg", lua),
        actions!(Lua, SIMD, lua_simd),
        tree!(Lua, "qg", lua, "functions", "function"),
        actions!(Toml, "qg", toml),
        actions!(Toml, SIMD, toml_simd),
        tree!(Toml, "qg", toml, "pairs", "="),
        actions!(Python, "qg", python),
        tree!(Python, "qg", python, "functions", "def"),
    ];
    runners.extend(with_logos!(Json, json));
    runners.extend(with_logos!(Lua, lua_logos));
    runners
}

/// Builds a text's tree, and gives a function that holds it and counts its nodes.
#[inline(never)]
pub fn grow_tree(
    language: shared::runner::Language,
    text: &str,
) -> Option<Box<dyn Fn() -> usize + '_>> {
    macro_rules! grow {
        ($module:ident) => {{
            let tree = $module::tree(text).ok()?;
            Some(Box::new(move || tree.walk().count()))
        }};
    }
    match language {
        Json => grow!(json),
        Lua => grow!(lua),
        Toml => grow!(toml),
        Python => grow!(python),
    }
}
