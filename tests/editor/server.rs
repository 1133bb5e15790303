//! `qg lsp`, under Neovim and message by message.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::{Client, NEW, at};
use crate::common::program::feed;
use crate::common::tools::has_program;
use crate::{ROOT, folder_of, slow_grammar};

fn fields(list: &Value, pointer: &str) -> String {
    let field = |item: &Value| match item.pointer(pointer).unwrap() {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    Vec::from_iter(list.as_array().unwrap().iter().map(field)).join(" ")
}

#[test]
fn neovim_edits_a_grammar_of_two_files() {
    if !has_program("nvim") {
        return;
    }
    let folder = folder_of(&[
        (
            "main.qg",
            "%start sum %include \"parts/atoms.qg\"\n// Sums of atoms.\nsum->a:sum \"𝄞\" b:sum @add|atom\n",
        ),
        ("parts/atoms.qg", "%token N /[0-9]+/\natom -> n:N @number | \"(\" sum \")\"\n"),
        ("session.lua", include_str!("neovim.lua")),
    ]);
    let mut command = Command::new("nvim");
    command.args(["--headless", "--clean", "-n", "-c", "luafile session.lua"]).current_dir(&folder);
    command.env("QG", env!("CARGO_BIN_EXE_qg"));
    command.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path())));
    assert_eq!(feed(&mut command, b"").success(), "passed");
}

#[test]
fn a_rename_keeps_to_its_own_symbol() {
    let mut client = Client::start();
    for (text, columns) in [
        ("x‸ -> x:x @x f(x) f(x) -> x", "0 7 14"),
        ("x -> f(x) f(x‸) -> x g(x) -> x", "12 18"),
        ("%actions y s -> y @y‸ %shift y on y2", "9 16 19 28"),
        ("%pattern d /1/ %token d /(?&d‸)\\(?&d/", "9 28"),
        ("%left NEG s -> \"-\" %prec N‸EG", "6 25"),
        ("%tokens a s -> a‸ \"a\"", "8 15 17"),
    ] {
        let edits = &client.ask("rename", text)["changes"][NEW];
        assert_eq!(fields(edits, "/range/start/character"), columns, "{text}");
    }
    for text in ["a‸ -> new new -> a", "a‸ -> f(a) f(new) -> a new", "f(x‸) -> x new", "s -> b‸"]
    {
        assert_eq!(client.ask("rename", text)["code"], -32803, "{text}");
    }
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut client = Client::start();
    let known = "%pattern p /1/ %token T /2/ %left L f(x) -> T \"+\" @go\n";
    for (text, labels) in [
        ("g(y) -> ‸", "T f \"+\" @go g y"),
        ("s -> @g‸", "@go"),
        ("s -> T %prec ‸", "T L \"+\""),
        ("%start ‸", "f"),
        ("%shift ‸", "go"),
        ("%shift go ‸", "on"),
        ("%token U /(?&‸", "p"),
        ("// a ‸", ""),
        ("s -> \"a ‸", ""),
    ] {
        assert_eq!(
            fields(&client.ask("completion", &format!("{known}{text}")), "/label"),
            labels,
            "{text}"
        );
    }
    assert!(fields(&client.ask("completion", "%to‸"), "/label").starts_with("%token %tokens"));
}

#[test]
fn colours_count_utf16_units_and_keep_within_lines() {
    let colours = Client::start().ask("semanticTokens/full", "/* 𝄞\n*/ s -> \"𝄞\" s @a (‸");
    let rows = [
        [0, 0, 5, 9, 0],
        [1, 0, 2, 9, 0],
        [0, 3, 1, 0, 1],
        [0, 2, 2, 10, 0],
        [0, 3, 4, 7, 0],
        [0, 5, 1, 0, 0],
        [0, 2, 2, 2, 0],
    ];
    assert_eq!(colours["data"], json!(rows.concat()));
}

#[test]
fn hover_knows_instances_unused_rules_and_a_file_that_opens_half_typed() {
    for (text, fact) in [
        ("s -> l:list(\"a\") @s list‸(x) -> x+", "As `list(\"a\")`:\n\n- Value: `Vec<Text>`"),
        ("s -> \"a\" unused‸ -> \"b\"? \"`\"", "FIRST: ``\"b\" \"`\"``"),
        ("s‸ -> \"a\" \"b\"\nt -> (s |\n", "sentence: `\"a\" \"b\"`"),
        ("s -> a:\"a\" @make‸", "make(a: Text) -> S"),
    ] {
        let hover = Client::start().ask("hover", text);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(fact), "{hover}");
    }
}

#[test]
fn navigation_goes_on_during_an_analysis_and_an_edit_drops_it() {
    let mut client = Client::start();
    let methods = ["definition", "references", "completion", "documentSymbol", "rename", "hover"];
    client.open(NEW, &slow_grammar());
    for method in methods {
        let name = format!("textDocument/{method}");
        client.send(json!({ "id": method, "method": name, "params": at(NEW, 0, 5) }));
    }
    client.change(2, "s -> missing");

    // Nothing is published for the first text, before the answers or after them.
    for method in methods {
        let response = client.receive();
        assert!(
            response["id"] == method && response["result"].to_string().len() > 50,
            "{response}"
        );
    }
    let published = client.receive();
    assert_eq!(published["params"]["version"], 2);
    assert!(fields(&published["params"]["diagnostics"], "/message").contains("`missing`"));

    client.change(3, &slow_grammar());
    client.request("textDocument/definition", at(NEW, 0, 5));
    client.send(json!({ "method": "textDocument/didClose", "params": at(NEW, 0, 0) }));
    assert_eq!(client.receive()["params"]["diagnostics"], json!([]));
    assert_eq!(crate::children(&client.server), 0);
}

#[test]
fn a_rename_reaches_every_grammar_that_shares_the_name() {
    let root = "s -> word %include \"../common.qg\"";
    let folder = folder_of(&[
        ("a/a.qg", root),
        ("a/b.qg", root),
        ("a/c.qg", "s -> word"),
        ("common.qg", "word -> \"w\""),
    ]);
    let uri = format!("file://{}/a/a.qg", folder.path().display());
    let mut client = Client::start();
    client.open(&uri, root);

    let changes = client.request("textDocument/rename", at(&uri, 0, 6))["result"]["changes"].take();
    let names = changes.as_object().unwrap().keys().filter_map(|uri| uri.rsplit('/').next());
    assert_eq!(Vec::from_iter(names), ["a.qg", "b.qg", "common.qg"]);
    let changes = client.request("textDocument/rename", at(&uri, 0, 0))["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 1);
}

#[test]
fn every_request_is_answered_at_any_place_of_a_damaged_file() {
    let methods = "definition references documentHighlight prepareRename rename completion hover \
                   documentSymbol semanticTokens/full formatting codeAction";
    let text = fs::read_to_string(Path::new(ROOT).join("qg-examples/json.qg")).unwrap();
    let pieces = [
        "𝄞",
        "\r",
        "\"",
        "/",
        "/*",
        "%",
        "@",
        "(",
        ")",
        "(?&",
        "→",
        "%shift (",
        "%include \"",
        "\u{feff}",
    ];
    let (mut client, mut random) = (Client::start(), Rng::with_seed(3));
    client.open(NEW, "");

    for version in 2..80 {
        let mut damaged: Vec<String> =
            text.chars().take(random.usize(1..text.len())).map(String::from).collect();
        for _ in 0..random.usize(..8) {
            damaged
                .insert(random.usize(..damaged.len()), pieces[random.usize(..pieces.len())].into());
        }
        client.change(version, &damaged.concat());

        for method in methods.split_whitespace() {
            let place = at(NEW, random.usize(..20), random.usize(..40));
            let (response, earlier) = client.exchange(&format!("textDocument/{method}"), place);
            assert!(response.get("error").is_none() || method == "rename", "{response}");
            assert!(
                !json!(earlier).to_string().contains("without a result"),
                "{}",
                damaged.concat()
            );
        }
    }
}

#[test]
fn malformed_messages_are_refused_and_the_server_goes_on() {
    let mut client = Client::start();
    for body in ["{", "[]", "{\"id\":{},\"method\":\"x\"}", &"[".repeat(100_000)] {
        client.send(body);
        assert_eq!(client.receive(), "a response without an id");
    }
    client.write(b"Content-Length: many\r\n\r\n{}\xff");
    client.write("Content-Length: 99999999999999999999\r\n\r\nnoise\n");
    client.send(json!({ "method": "textDocument/didOpen", "params": 7 }));
    client.change(1, "not open");

    let mut code = |method, params| client.request(method, params)["error"]["code"].take();
    assert_eq!(code("textDocument/hover", json!({ "position": -1 })), -32602);
    assert_eq!(code("textDocument/hover", at(NEW, 0, 0)), -32602);
    assert_eq!(code("unheard/of", Value::Null), -32601);
    assert_eq!(code("shutdown", Value::Null), Value::Null);
    assert_eq!(code("textDocument/hover", at(NEW, 0, 0)), -32600);
    client.send(json!({ "method": "exit" }));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn a_warning_that_needs_the_machine_follows_the_others_and_does_not_flicker() {
    let text = "%token WORD /[a-z0-9]+/ %token INT /[0-9]+/ s -> WORD | INT";
    let mut client = Client::start();
    client.open(NEW, text);
    assert_eq!(client.receive()["params"]["diagnostics"], json!([]));
    assert!(fields(&client.receive()["params"]["diagnostics"], "/message").contains("`INT`"));

    client.change(2, &format!("{text} | WORD WORD"));
    assert!(fields(&client.receive()["params"]["diagnostics"], "/message").contains("`INT`"));
}
