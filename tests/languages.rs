//! The TOML, Python and Lua grammars against those languages' own parsers, and the recipes of
//! docs/tokens.md. qg-examples/corpora.py tries the grammars on many more files.

mod common {
    pub mod damage;
    pub mod program;
    pub mod tools;
}

use std::fs;
use std::process::Command;

use common::damage::damage;
use common::program::{feed, qg};
use common::tools::{has_program, is_present};
use fastrand::Rng;
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Prints 1 for each of a JSON list of texts that has the right syntax, else 0.
const REFERENCE: &str = r#"
import ast, json, re, subprocess, sys, tomllib, warnings
warnings.simplefilter("ignore")
def toml(text):
    try:
        # TOML has leap seconds, and Python has none.
        tomllib.loads(re.sub(r"(\d\d:\d\d):60", r"\1:59", text))
    except ValueError as error:
        # The parser stops at a key that is defined twice, and says nothing of the rest.
        return "-" if str(error).startswith(("Cannot", "Duplicate")) else 0
    return 1
def python(text):
    try:
        ast.parse(text)
    except SyntaxError as error:
        # The grammar does not look inside a string.
        return "-" if any(it in error.msg for it in ["f-string", "unicode error", "value error"]) else 0
    return 1
def lua(text):
    return int(subprocess.run(["luac5.4", "-p", "-"], input=text.encode(), capture_output=True).returncode == 0)
for text in json.load(sys.stdin):
    print(globals()[sys.argv[1]](text))
"#;

fn has_python() -> bool {
    let version = Command::new("python3").arg("--version").output();
    is_present(version.is_ok_and(|it| it.stdout.starts_with(b"Python 3.11.")), "Python 3.11")
}

/// Checks that the grammar takes just those of `texts` that the reference takes, and gives the
/// verdicts. `None` is a text of which the reference does not tell.
fn compare(language: &str, texts: &[impl AsRef<str>]) -> Vec<Option<bool>> {
    let texts: Vec<_> = texts.iter().map(AsRef::as_ref).collect();
    let list = serde_json::to_string(&texts).unwrap();
    let verdicts = feed(Command::new("python3").args(["-c", REFERENCE, language]), list.as_bytes());
    let verdict = |line| (line != "-").then_some(line == "1");
    let verdicts: Vec<_> = verdicts.success().lines().map(verdict).collect();
    assert_eq!(verdicts.len(), texts.len());

    let folder = TempDir::new().unwrap();
    fs::copy(format!("{ROOT}/qg-examples/{language}.qg"), folder.path().join("g.qg")).unwrap();
    let mut arguments = "run g.qg --max-errors 1".to_owned();
    for (index, text) in texts.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.txt")), text).unwrap();
        arguments += &format!(" {index}.txt");
    }
    let outcome = qg(&folder, &arguments, "");
    assert!(matches!(outcome.status, Some(0 | 1)), "{}", outcome.stderr);

    let is_taken = |index| !outcome.stderr.contains(&format!("--> {index}.txt:"));
    let wrong = (0..texts.len()).filter(|&index| verdicts[index] == Some(!is_taken(index)));
    let wrong: Vec<_> = wrong.map(|index| (verdicts[index], texts[index])).collect();
    assert!(wrong.is_empty(), "the reference's verdicts differ on {wrong:#?}");
    verdicts
}

/// The texts stand between `¦`.
#[track_caller]
fn assert_verdicts(language: &str, texts: &str, verdict: bool) {
    let texts: Vec<_> = texts.split('¦').collect();
    for (text, found) in texts.iter().zip(compare(language, &texts)) {
        assert_eq!(found, Some(verdict), "{text}");
    }
}

/// Compares damaged copies of the example's input, and sentences that the grammar generates.
fn assert_agrees_at_random(language: &str, spares: &str) {
    let sample = fs::read_to_string(format!("{ROOT}/qg-examples/{language}.txt")).unwrap();
    let signs: Vec<_> = sample.split_inclusive(|it: char| !it.is_alphanumeric()).collect();
    let characters: Vec<_> = sample.split_inclusive(|_| true).collect();
    let (spares, mut random) = (Vec::from_iter(spares.split('¦')), Rng::with_seed(1));
    let rounds = std::env::var("QG_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let pieces = [&signs, &characters].repeat(rounds);
    let texts: Vec<_> = pieces.iter().map(|pieces| damage(pieces, &spares, &mut random)).collect();
    let verdicts = compare(language, &texts);
    assert!(verdicts.contains(&Some(true)) && verdicts.contains(&Some(false)));

    let generate = |seed| format!("generate qg-examples/{language}.qg --size 150 --seed {seed}");
    let texts = (0..rounds / 15).map(|seed| qg(ROOT, &generate(seed), "").success());
    assert!(compare(language, &Vec::from_iter(texts)).contains(&Some(true)));
}

#[test]
fn toml_agrees_with_tomllib() {
    if !has_python() {
        return;
    }
    let valid = "¦1.2 = 3.4¦true = true¦2024-02-29 = 2024-02-29 23:59:59Z¦a = [[1],[[]]]¦[[ a . 'b' ]]\
        ¦a = [ # c\r\n 1, \n ]¦a = {b.c = 1, d = {}}¦a = \"\"\"\\  \n \"\" \"\"\"\"\"¦a = ''''b'''''\
        ¦a = \"\\U0010ffff\\ud7ff\"¦a = -nan¦a = 0xdead_BEEF¦a = 1e0_1¦a = 2000-02-29 # c";
    let invalid = "[ [a] ]¦[[a] ]¦a = 1 b = 2¦a =\n1¦a = {b = 1,}¦a = {\n}¦a = [,]¦a = 01¦a = 1__0¦a = 1.\
        ¦a = +0x1¦a = 1900-02-29¦a = 2024-04-31¦a = 24:00:00¦a = 10:00¦a = \"\\ud800\"¦a = \"\\x41\"\
        ¦a = '''a''''''¦\"\"\"a\"\"\" = 1¦a = 1\rb = 2¦# \x7f¦a = \"\"\"\\ b\"\"\"¦a = True¦é = 1";
    assert_verdicts("toml", valid, true);
    assert_verdicts("toml", invalid, false);
    assert_agrees_at_random("toml", "[¦]¦{¦}¦,¦.¦=¦\"¦'¦\\¦#¦\n¦\r¦_¦-¦:¦0¦e¦T");
}

#[test]
fn python_agrees_with_ast_parse() {
    if !has_python() {
        return;
    }
    let valid = "¦match = case = _ = 1¦match(x)¦match [x]: int¦match -x¦match not in x¦f(match=1, _=2)\
        ¦match (x):\n case _: pass¦match *a, b:\n case [c, *_] | {1: d, **e} as f if g:\n  case = 1\
        ¦match x:\n case A.b(_=-1 + 2j, c=None): pass¦with (a, b): pass¦with (a as b, c,): pass\
        ¦with (a, b) as c, (d).e: pass¦with (yield): pass¦with (a for a in b): pass¦with (): pass\
        ¦(a), [b, *c], d.e[f] = () = g¦(a) += 1¦(a): b = yield¦for *a, in *b, c: pass¦del (a), [b],\
        ¦def f(a, b=1, /, c=2, *d: *e, f, g=3, **h,): ...¦lambda a, /, *, b: lambda: 0¦x[a:b, ::, *c]\
        ¦f(a, *b, c=1, *d, **e, g=2,)¦[(y := a) async for a in b if c if d]¦a if b else not -c ** -d\
        ¦1if 0_0else 0xf¦é·1 = Rb'\\'' b''¦'''a''b''' \"\"¦if a:\n\tb\n\n  # c\nelse: c; d;¦a \\\r\n + b\
        ¦from ... import (a as b,)¦try: a\nexcept* B: c\nelse: d¦@a or b\nclass C(d, e=1): pass";
    let invalid = "f() = 1¦a + b = 1¦[a, 1] = b¦(a, b) += 1¦a, b: c¦del f()¦del *a¦for 1 in a: b¦(*a)\
        ¦with a as f(): pass¦with (a as b) as c: pass¦def f(a=1, b): pass¦def f(a=1, /, b): pass\
        ¦def f(/): pass¦def f(*): pass¦def f(*, **a): pass¦def f(**a, b): pass¦def f(*a, *b): pass\
        ¦f(a=1, b)¦f(**a, *b)¦f(a.b=1)¦f(a for a in b, c)¦f(,)¦a := 1¦a + not b¦{a: 1, b}¦[*a for a in b]\
        ¦'a' b'b'¦'''a'¦'a\nb'¦012¦1__0¦ a¦if a:\nb¦if a:\n  b\n c¦if a:\n\tb\n        c¦(a¦a;;¦a \\\
        ¦from a import b,¦try: a¦try: a\nexcept B: c\nexcept* D: e¦match x:\n pass¦case x: pass\
        ¦match x:\n case a + 1: pass¦match x:\n case A(b=1, c): pass¦match x:\n case {**a, 1: b}: pass";
    assert_verdicts("python", valid, true);
    assert_verdicts("python", invalid, false);
    assert_agrees_at_random(
        "python",
        "(¦)¦[¦]¦,¦.¦=¦:¦*¦/¦\n¦ ¦\\¦\"¦#¦ as ¦ in ¦ match ¦ lambda ",
    );
}

#[test]
fn luas_long_brackets_have_any_depth() {
    if !has_python() || !has_program("luac5.4") {
        return;
    }
    let (deep, deeper) = ("=".repeat(40), "=".repeat(41));
    let valid = format!(
        "x = [{deep}[ ]] ]{deeper}] ]{deep}]¦--[{deep}[\n]]\n]{deep}] x = 1¦--[{deep}\nx = 1\
         ¦--[[ ]] x = [[\n]]¦x = a[ [[]] ]¦---[[\nx = 1"
    );
    assert_verdicts("lua", &valid, true);
    let invalid = format!("x = [{deep}[ ]{deeper}]¦--[{deep}[ ]]¦x = a[[1]¦--[[ ]] ]]");
    assert_verdicts("lua", &invalid, false);
}

#[test]
fn the_recipes_for_tokens_give_what_the_manual_shows() {
    let page = fs::read_to_string(format!("{ROOT}/docs/tokens.md")).unwrap();
    let (folder, mut tried) = (TempDir::new().unwrap(), 0);
    let blocks = page.split("```").skip(1).step_by(2);
    for block in blocks.filter(|block| !block.starts_with("rust")) {
        let (kind, text) = block.split_once('\n').unwrap();
        if kind == "qg" {
            fs::write(folder.path().join("g.qg"), text).unwrap();
            assert_eq!(qg(&folder, "check g.qg", "").stderr, "");
            continue;
        }
        for (input, expected) in text.lines().map(|line| line.split_once('→').unwrap()) {
            let input = input.trim_end().replace('⏎', "\n");
            let byte = |digits| u8::from_str_radix(digits, 16).unwrap();
            let input = match input.strip_prefix("\\x") {
                Some(escapes) => escapes.split("\\x").map(byte).collect(),
                None => input.clone().into_bytes(),
            };
            let outcome = qg(&folder, "run g.qg", input);
            let found = if outcome.status == Some(1) { "error".into() } else { outcome.success() };
            assert_eq!(found.trim(), expected.trim(), "{text}");
            tried += 1;
        }
    }
    assert!(tried > 15);
}
