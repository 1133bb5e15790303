//! `qg graph` and `qg report`, read by Graphviz and by a browser.

mod common {
    pub mod program;
    pub mod tools;
}

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use common::program::{feed, qg};
use common::tools::{has_program, is_present};
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const HOPKINS: &str = include_str!("../qg-examples/hopkins.qg");
const LUA: &str = include_str!("../qg-examples/lua.qg");
const AMBIGUOUS: &str = "%tokens b x\nE -> E b E @y | x @z";
const CYCLIC: &str = r#"a -> b | "x"  b -> a"#;
const RECOVERING: &str = r#"%start all one  all -> one*  one -> "x" ";" | error ";" @skip
    unused -> "y" one"#;
/// Its rules are named after keywords of DOT and after ids on the page.
const HOSTILE: &str = r#"
    %left "<img src=x>"
    node -> node "<img src=x>" node @edge | "</script>" digraph | rules("&amp;")
    digraph -> "\\N" @a | "]]>" @b | "\"];x[" @c | "<!--" @d | "\0\u{202e}" @e | "-" @f
    rules(größe) -> größe ("'" | " -> ")+ @g
"#;
/// The literals of `HOSTILE`, as a reader must see them.
const LITERALS: [&str; 9] = [
    r#""<img src=x>""#,
    r#""</script>""#,
    r#""&amp;""#,
    r#""\\N""#,
    r#""]]>""#,
    r#""\"];x[""#,
    r#""<!--""#,
    r#""\0\u{202e}""#,
    r#""-""#,
];

fn report(grammar: &str) -> String {
    qg(ROOT, "report -", grammar).success()
}

/// What stands between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    let rests = text.split(open).skip(1);
    rests.map(move |rest| rest.split(close).next().unwrap())
}

/// The text of markup, without its tags.
fn plain(markup: &str) -> String {
    let text: String = between(&format!(">{markup}"), ">", "<").collect();
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#45;", "-"), ("&amp;", "&")];
    (entities.iter()).fold(text, |text, (entity, plain)| text.replace(entity, plain))
}

fn draw(arguments: &str, grammar: &str) -> String {
    let graph = qg(ROOT, arguments, grammar).success();
    let drawn = feed(Command::new("dot").arg("-Tsvg"), graph.as_bytes());
    assert_eq!(drawn.stderr, "");
    drawn.success()
}

#[test]
fn dot_draws_every_state() {
    if !has_program("dot") {
        return;
    }
    let json = include_str!("../qg-examples/json.qg");
    for grammar in [HOPKINS, json, RECOVERING, r#"a -> "x""#] {
        let picture = draw("graph -", grammar);
        let texts: HashSet<_> = between(&picture, "<text", "</text>")
            .map(|text| text.split_once('>').unwrap().1)
            .collect();
        let tables = qg(ROOT, "explain - --stage machine", grammar).success();
        let states = tables.lines().filter_map(|line| line.strip_suffix(':'));
        for state in states.filter(|&it| it != "Frames").chain(["accept"]) {
            assert!(texts.contains(state), "{state} in {grammar}");
        }
    }
}

#[test]
fn a_rule_narrows_the_graph() {
    let graph = qg(ROOT, "graph - --rule L", HOPKINS).success();
    assert!(graph.contains("[label=<LF>]"), "{graph}");
    assert!(graph.contains("[label=<S>, style=\"rounded,dashed\"]"));
    assert!(!graph.contains("EF"), "{graph}");
    let unknown = qg(ROOT, "graph - --rule statment", LUA);
    assert_eq!(unknown.status, Some(2));
    assert!(unknown.stderr.contains("did you mean `statement`?"));
}

#[test]
fn hostile_text_stays_text_in_a_graph() {
    if has_program("dot") {
        let text = plain(&draw("graph -", HOSTILE));
        for literal in LITERALS {
            assert!(text.contains(literal), "{literal} in {text}");
        }
    }
}

#[test]
fn every_link_resolves_and_nothing_is_fetched() {
    for grammar in [HOPKINS, LUA, HOSTILE, AMBIGUOUS, CYCLIC, RECOVERING] {
        let page = report(grammar);
        let mut ids = HashSet::new();
        for id in between(&page, " id=\"", "\"") {
            assert!(ids.insert(id), "{id} stands twice");
        }
        let links: Vec<_> = between(&page, "href=\"", "\"").collect();
        assert!(links.len() > 10);
        for link in links {
            let id = link.strip_prefix('#');
            assert!(id.is_some_and(|id| ids.contains(id)), "{link}");
        }
        for fetch in ["src=\"", "url(", "@import", "<link", "<img"] {
            assert!(!page.contains(fetch), "{fetch}");
        }
        assert!(page == report(grammar), "the page differs between runs");
    }
}

#[test]
fn the_stages_are_those_that_explain_prints() {
    for grammar in [HOPKINS, LUA] {
        let page = report(grammar);
        for title in ["Factored", "Bracketed", "Chopped", "Quantum"] {
            let heading = format!("<h3>{title}</h3>");
            let mut shown: Vec<_> = between(&page, &heading, "</div>")
                .flat_map(|column| between(column, "<b>", "</ul>"))
                .map(|it| plain(&it.replacen("<li>", " = ", 1).replace("<li>", " + ")))
                .collect();
            let arguments = format!("explain - --stage {}", title.to_lowercase());
            let text = qg(ROOT, &arguments, grammar).success().replace("\n ", " ");
            let mut printed: Vec<_> = (text.lines())
                .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
                .collect();
            shown.sort();
            printed.sort();
            assert_eq!(shown, printed);
        }
    }
}

#[test]
fn the_grid_has_each_cell_in_its_column() {
    let page = report(HOPKINS);
    let grid = between(&page, "<thead>", "</table>").next().unwrap();
    let rows: Vec<_> = grid.lines().collect();
    assert_eq!(plain(&rows[0].replace("<th>", " ")), "  e b p");
    let verdicts = |term: &str| -> Vec<_> {
        let row = rows.iter().find(|row| plain(row).contains(term)).unwrap();
        between(row, "<td>", "<small>").map(plain).collect()
    };
    assert_eq!(verdicts("S -> i E t S"), ["shift", "", ""]);
    assert_eq!(verdicts("E -> E b E"), ["", "reduce", "shift"]);
    assert_eq!(verdicts("E -> u E"), ["", "reduce", "reduce"]);
    assert!(plain(grid).contains("• e"), "{grid}");
}

#[test]
fn diagrams_show_no_helper_rules() {
    let page = report(r#"all -> ("a" | item)* "b"?  item -> "c"+ @done"#);
    let diagrams: Vec<_> = between(&page, "<svg", "</svg>").collect();
    let words = |diagram| plain(&format!("<{diagram}")).replace('\n', "");
    let words: Vec<_> = diagrams.iter().map(words).collect();
    assert_eq!(words, [r#""a"item"b""#, r#""c"@done"#]);
    assert!(diagrams[0].contains("class=\"repeat\"") && diagrams[0].contains("class=\"optional\""));
}

#[test]
fn a_conflict_has_a_page_but_no_graph() {
    let outcome = qg(ROOT, "report -", AMBIGUOUS);
    assert!(outcome.stderr.contains("the grammar has errors"));
    let page = outcome.success();
    assert!(page.contains("href=\"#cell-0-0\" class=\"conflict\""));
    assert!(!page.contains("id=\"states\""));
    let messages = plain(between(&page, "<pre>", "</pre>").next().unwrap());
    assert!(messages.starts_with("error"), "{messages}");
    assert!(qg(ROOT, "check -", AMBIGUOUS).stderr.contains(&messages));
    assert_eq!(qg(ROOT, "graph -", AMBIGUOUS).status, Some(2));
    assert_eq!(qg(ROOT, "report -", "a -> (").status, Some(2));
}

#[cfg(unix)]
fn is_root(folder: &TempDir) -> bool {
    std::os::unix::fs::MetadataExt::uid(&fs::metadata(folder).unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &TempDir) -> bool {
    false
}

/// The document that Chromium holds once it has loaded `page` at `fragment`.
fn browse(page: &str, fragment: &str) -> Option<String> {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok();
    let browser = names.into_iter().find(runs);
    is_present(browser.is_some(), "Chromium");
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("report.html");
    fs::write(&path, page).unwrap();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                 --disable-background-networking --disable-component-update --dump-dom";
    let mut command = Command::new(browser?);
    command
        .args(flags.split_whitespace())
        // Chromium does not start as root with its sandbox.
        .args(is_root(&folder).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().display()))
        .arg(format!("file://{}#{fragment}", path.display()));
    Some(feed(&mut command, b"").success())
}

#[test]
fn a_browser_unfolds_the_target_of_a_link() {
    let page = report(LUA);
    let unfolded = "id=\"context-3\" open";
    assert!(!page.contains(unfolded));
    if let Some(document) = browse(&page, "cell-3-0") {
        assert!(document.contains(unfolded));
        assert!(document.contains("<button data-open=\"true\">"));
    }
}

#[test]
fn hostile_text_stays_text_in_a_browser() {
    // Without its level the grammar has a conflict, whose message quotes it.
    for grammar in [HOSTILE, &HOSTILE.replace("%left", "%tokens")] {
        let Some(document) = browse(&report(grammar), "") else {
            return;
        };
        assert!(!document.contains("<img") && !document.contains("<!--"));
        assert_eq!(document.matches("</script>").count(), 1);
        for section in ["rules", "stages"] {
            let open = format!("<section id=\"{section}\">");
            let text = plain(between(&document, &open, "</section>").next().unwrap());
            for literal in LITERALS {
                assert!(text.contains(literal), "{literal} in {section}");
            }
        }
    }
}
