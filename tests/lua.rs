//! The Lua example, against Lua's own compiler and interpreter.

mod common {
    pub mod damage;
    pub mod program;
    pub mod tools;
}
#[path = "../qg-examples/lua/syntax/mod.rs"]
mod syntax;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use common::damage::damage;
use common::program::{feed, qg};
use common::tools::{has_program, is_present};
use syntax::ast::Expression;
use syntax::builder::Builder;
use syntax::lexer::Lexer;
use syntax::{parse, parser};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SAMPLE: &str = include_str!("../qg-examples/lua.txt");

/// The files of Debian's lua-argparse, lua-penlight and lua-socket.
fn debian_files() -> Option<Vec<(PathBuf, String)>> {
    let names = "argparse.lua pl socket socket.lua ltn12.lua mime.lua".split(' ');
    let root = PathBuf::from("/usr/share/lua/5.1");
    let mut pending: Vec<_> = names.map(|name| root.join(name)).collect();
    let present = pending.iter().all(|path| path.exists());
    is_present(present, "lua-argparse, lua-penlight and lua-socket").then_some(())?;
    let mut files = Vec::new();
    while let Some(path) = pending.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            pending.extend(entries.map(|entry| entry.unwrap().path()));
        } else {
            let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
            files.push((path, text));
        }
    }
    files.sort();
    assert!(files.len() > 40);
    Some(files)
}

/// The words of luac's checks that are not about syntax. It stops at the first error of any kind.
const NOT_SYNTAX: [&str; 9] = [
    "no visible label",
    "already defined",
    "jumps into the scope",
    "break outside a loop",
    "outside a vararg function",
    "unknown attribute",
    "assign to const variable",
    "multiple to-be-closed",
    "(limit is",
];

/// Whether `text` is Lua, on which luac and the example must agree. `None` if luac does not say.
#[track_caller]
fn compare(text: &str, name: &str) -> Option<bool> {
    let luac = feed(Command::new("luac5.4").args(["-p", "-"]), text.as_bytes());
    if NOT_SYNTAX.iter().any(|words| luac.stderr.contains(words)) {
        return None;
    }
    let error = parse(text.as_bytes()).err();
    let context = format!("{name}: {error:?}, and {}", luac.stderr);
    assert_eq!(error.is_none(), luac.status == Some(0), "{context}");
    // luac gives the line on which a token ends, and for text that is no token, where it gave up.
    if let Some(error) = error.as_ref().filter(|error| !error.span.is_empty())
        && Lexer::new(text.as_bytes()).all(|token| token.is_ok())
    {
        let line = syntax::line(text.as_bytes(), error.span.end);
        let place = format!("stdin:{line}:");
        assert!(luac.stderr.contains(&place), "line {line} of {context}");
    }
    Some(error.is_none())
}

#[test]
fn agrees_with_luac_on_real_files_and_damaged_copies() {
    let Some(mut files) = debian_files().filter(|_| has_program("luac5.4")) else {
        return;
    };
    files.extend(vec![("lua.txt".into(), SAMPLE.to_owned()); 10]);
    let spares = r#"( ) [ ] { } [[ ]] [=[ -- " ' \ = , ; : :: . .. ... < ~ # 0x 1e é"#;
    let words = ["end ", "function ", "local ", "return ", "not ", "\n"];
    let spares: Vec<_> = spares.split(' ').chain(words).collect();
    let mut random = fastrand::Rng::with_seed(3);
    let (mut valid, mut invalid) = (0, 0);
    for (path, text) in &files {
        let name = path.display().to_string();
        assert_eq!(compare(text, &name), Some(true));
        let mut cuts = vec![0];
        cuts.extend(Lexer::new(text.as_bytes()).map(|token| token.unwrap().2.end));
        let tokens: Vec<_> = cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]).collect();
        let characters: Vec<_> = text.split_inclusive(|_| true).collect();
        for pieces in [&tokens, &characters].repeat(6) {
            match compare(&damage(pieces, &spares, &mut random), &name) {
                Some(true) => valid += 1,
                Some(false) => invalid += 1,
                None => {}
            }
        }
    }
    assert!(valid > 100 && invalid > 100, "{valid} and {invalid}");
}

#[test]
fn agrees_with_luac_on_corners() {
    if !has_program("luac5.4") {
        return;
    }
    #[rustfmt::skip]
    let valid = [
        "", "#!/usr/bin/lua\nreturn", "\u{feff}# x\n;", "--[====[ ]==] ]] ]====] x = 1", "--[=x",
        "x = [=====[ ]====] ]======] ]=====]", "NAME, NUMBER, STRING = 1", "f\n(g)()", "x = a.b'c'{}",
        "local a <close>, b <const> = nil", "x = 0xep1 + 0xe+1 + 1 .. 2", "x = 'a\\z \n\n b'",
    ];
    #[rustfmt::skip]
    let invalid = [
        "x", "f() = 1", "(a) = 1", "a:b", "return;;", "return 1 x = 1", "x = {,}", "x = 1..2",
        "x = 3y = 1", "x = 0x", "x = 0x1p", "x = 0x1p1.5", "x = 1e+", "x = [=[ ]]", "x = a[=1]",
        "x = '\\256'", "x = '\\xg0'", "x = '\\x+1'", "x = '\\u{80000000}'", "x = '\\u{}'", "x = 'a\nb'",
        "x = '\\", "--[[", "\n#!lua", "goto = 1", "function f(..., a) end", "x = a != b", "é = 1",
    ];
    for (texts, verdict) in [(&valid[..], true), (&invalid[..], false)] {
        for text in texts {
            assert_eq!(compare(text, text), Some(verdict), "{text}");
        }
    }
}

#[test]
fn the_two_lexers_give_the_same_tree() {
    let arguments = "generate qg-examples/lua.qg --size 80 --count 100 --seed 4";
    // Generated tokens may hold line ends, so sentences are only told apart by their names.
    let sentences = qg(ROOT, &format!("{arguments} --tokens"), "").success();
    let spell = |word| match word {
        "NAME" => "name",
        "NUMBER" => "0x1.8p1",
        "STRING" => r"'\65\x41'",
        "LONG_STRING" => "[=[]]]=]",
        _ => str::trim_matches(word, '"'),
    };
    let spell = |line| Vec::from_iter(str::split(line, ' ').map(spell)).join(" ");
    let mut texts: Vec<_> = sentences.lines().map(spell).collect();
    texts.push(SAMPLE.to_owned());
    texts.extend(debian_files().into_iter().flatten().map(|(_, text)| text));
    for text in texts {
        let own = parse(text.as_bytes()).unwrap();
        let built_in = parser::build_str(&text, &mut Builder::default());
        assert!(built_in == Ok(own), "{:?} in {text}", built_in.err());
    }
}

fn expression(text: &str) -> Expression {
    let block = parse(format!("return {text}").as_bytes()).unwrap();
    block.returns.unwrap().remove(0)
}

/// The operators' tree, without the parentheses of the text.
fn shape(expression: &Expression) -> String {
    match expression {
        Expression::Parenthesized(inner) => shape(inner),
        Expression::Unary(operator, operand) => format!("{operator:?}({})", shape(operand)),
        Expression::Binary(operator, left, right) => {
            format!("{operator:?}({}, {})", shape(left), shape(right))
        }
        Expression::Variable(name) => name.clone(),
        other => format!("{other:?}"),
    }
}

#[test]
fn operators_bind_as_the_manual_says() {
    let levels = "or,and,< > <= >= ~= ==,|,~,&,<< >>,..,+ -,* / // %,^".split(',');
    let operators: Vec<_> = levels
        .enumerate()
        .flat_map(|(level, signs)| signs.split(' ').map(move |sign| (level, sign)))
        .collect();
    let tree = |text: &str| shape(&expression(text));
    for &(level, first) in &operators {
        for &(next_level, second) in &operators {
            let to_the_right = level == next_level && matches!(first, ".." | "^");
            let grouped = match level < next_level || to_the_right {
                true => format!("a {first} (b {second} c)"),
                false => format!("(a {first} b) {second} c"),
            };
            assert_eq!(tree(&format!("a {first} b {second} c")), tree(&grouped));
        }
        for unary in ["not", "#", "-", "~"] {
            let grouped = match first {
                "^" => format!("{unary} (a ^ b)"),
                _ => format!("({unary} a) {first} b"),
            };
            assert_eq!(tree(&format!("{unary} a {first} b")), tree(&grouped));
        }
    }
    assert_eq!(tree("a ^ -b ^ c"), "Power(a, Negate(Power(b, c)))");
    assert_eq!(tree("a - b // ~c"), "Subtract(a, FloorDivide(b, BitNot(c)))");
}

#[test]
fn statements_keep_their_parts_in_order() {
    for (text, tree) in [
        (
            "a, b.c = f (g) 'x'",
            r#"[Assign { targets: [Variable("a"), Index(Variable("b"), String("c"))], values: [Call(Call(Variable("f"), [Variable("g")]), [String("x")])] }]"#,
        ),
        (
            "for i = 1, 2, 3 do break end",
            r#"[NumericFor { name: "i", start: Integer(1), limit: Integer(2), step: Some(Integer(3)), body: Block { statements: [Break], returns: None } }]"#,
        ),
        (
            "if true then elseif false then return else ; end",
            "[If { branches: [(Boolean(true), Block { statements: [], returns: None }), (Boolean(false), Block { statements: [], returns: Some([]) })], otherwise: Some(Block { statements: [Empty], returns: None }) }]",
        ),
        (
            "function a.b:c(d, ...) end",
            r#"[Function(FunctionName { path: ["a", "b"], method: Some("c") }, Function { parameters: Parameters { names: ["d"], is_variadic: true }, body: Block { statements: [], returns: None } })]"#,
        ),
        (
            "local t <const> = { k = 1; [2] = nil, o:m() }",
            r#"[Local { names: [LocalName { name: "t", attribute: Some("const") }], values: [Table([Keyed(String("k"), Integer(1)), Keyed(Integer(2), Nil), Positional(MethodCall(Variable("o"), "m", []))])] }]"#,
        ),
    ] {
        let statements = parse(text.as_bytes()).unwrap().statements;
        assert_eq!(format!("{statements:?}"), tree);
    }
}

#[test]
fn literals_have_the_values_that_lua_gives_them() {
    if !has_program("lua5.4") {
        return;
    }
    let words = r#"3 3. .5e1 1e400 9223372036854775807 9223372036854775808 0xff 0x1ffffffffffffffff
        0x.1 0xA.8p-2 0x1p-1074 0x0p99999 0x1.00000000000008000001p0 '\a\b\f\n\r\t\v\\\"\''
        "\0\65\0651\xfF" '\u{0}\u{7f}\u{80}\u{7ff}\u{800}\u{d800}\u{10000}\u{200000}\u{7fffffff}'"#;
    let lines = ["'a\\\r\nb\\z \n c'", "[==[\r\n\na\n\rb\r]]\\n]==]", "[[]]"];
    let mut script = String::new();
    for literal in words.split_whitespace().chain(lines) {
        let (kind, value) = match expression(literal) {
            Expression::Integer(value) => ("'integer'", value.to_string()),
            Expression::Float(value) => {
                let bits = value.to_bits();
                let value = format!("string.unpack('d', string.pack('i8', {bits}))");
                ("'float'", value)
            }
            Expression::String(bytes) => {
                let bytes = Vec::from_iter(bytes.0.iter().map(u8::to_string));
                ("nil", format!("string.char({})", bytes.join(",")))
            }
            other => panic!("{other:?}"),
        };
        script += &format!("x = {literal} assert(math.type(x) == {kind} and x == {value})\n");
    }
    let outcome = feed(Command::new("lua5.4").arg("-"), script.as_bytes());
    assert_eq!(outcome.status, Some(0), "{}\n{script}", outcome.stderr);
}

#[test]
fn takes_any_encoding_and_any_length_but_not_any_height() {
    assert!(parse(b"x = '\xe9' -- \xff").is_ok());
    assert!(parse("x = { 1, 2 } ".repeat(20_000).as_bytes()).is_ok());
    for (open, close) in [("(", ")"), ("", "+1"), ("{", "}"), ("1 .. ", "")] {
        let nested = |depth| format!("x = {}1{}", open.repeat(depth), close.repeat(depth));
        let tree = format!("{:?}", parse(nested(990).as_bytes()).unwrap());
        assert!(tree.len() > 9900);
        let error = parse(nested(100_000).as_bytes()).unwrap_err();
        assert_eq!(error.message, "this nests more than 1000 deep");
    }
}
