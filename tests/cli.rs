//! The `qg` program as a user meets it: exit statuses, encodings, output files and pipes.

mod common {
    pub mod program;
}

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use common::program::qg;
use tempfile::TempDir;

const SUM: &str = "%token NUMBER /[0-9]+/\nsum → sum \"+\" NUMBER @plüs\n\t| NUMBER @first";
const AMBIGUOUS: &str = "%tokens b x\nE -> E b E @y | x @z";

/// A folder with the grammars `sum.qg` and `ambiguous.qg`.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("sum.qg"), SUM).unwrap();
    fs::write(folder.path().join("ambiguous.qg"), AMBIGUOUS).unwrap();
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn spawn(folder: &TempDir, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qg"));
    command.current_dir(folder).args(arguments.split(' '));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn results_go_to_standard_output() {
    let folder = folder();
    let cases = [
        ("check sum.qg", "", ""),
        ("run sum.qg", "1 + 2", "first plüs\n"),
        ("run sum.qg -", "1", "first\n"),
        (
            "run sum.qg --tokens",
            "NUMBER + NUMBER '+' NUMBER \"+\" NUMBER",
            "first plüs plüs plüs\n",
        ),
        (
            "run sum.qg --lines",
            "1+2\n\n1 2\r\n1 +\r1 + ?\n3",
            "first plüs\nerror 0\nerror 1\nerror 2\nerror 2\nfirst\n",
        ),
        ("run sum.qg --lines --tokens", "NUMBER oops\n+ oops\n", "error 1\nerror 0\n"),
        ("run sum.qg --lines", "", ""),
        ("run sum.qg --engine slr", "1 + 2", "first plüs\n"),
        ("run sum.qg --engine lr1 --lines", "1 + 2\n1 ?\n+ ?", "first plüs\nerror 1\nerror 0\n"),
        ("run sum.qg --engine ll1", "1 + 2", "first plüs\n"),
        ("run ambiguous.qg --count", "x b x b x b x", "5\n"),
        ("run ambiguous.qg --count --lines", "x b x b x\nx x", "2\nerror 1\n"),
        ("run ambiguous.qg --all", "x b x", "z z y\n"),
    ];
    for (arguments, input, expected) in cases {
        let outcome = qg(&folder, arguments, input);
        assert_eq!(outcome.stderr, "", "{arguments}");
        assert_eq!(outcome.success(), expected, "{arguments}");
    }
}

#[test]
fn failures_have_their_status_and_their_cause() {
    let folder = folder();
    let cases = [
        ("run sum.qg", "1 +\n2 3", 1, "<stdin>:2:3"),
        ("run sum.qg", "1 +\n\n", 1, "<stdin>:1:4"),
        ("run sum.qg", "1 + ?", 1, "1 | 1 + ?"),
        ("run sum.qg --tokens", "NUMBER + NUMBR", 1, "did you mean `NUMBER`"),
        ("run sum.qg --engine slr", "1 2", 1, "<stdin>:1:3"),
        ("run sum.qg --engine ll1", "1 ?", 1, "<stdin>:1:3"),
        ("run ambiguous.qg --all", "x x", 1, "<stdin>:1:3"),
        ("run ambiguous.qg --count", "x b", 1, "<stdin>:1:4"),
        ("run ambiguous.qg", "x", 2, "ambiguous.qg:2:"),
        ("check ambiguous.qg", "", 2, "conflict"),
        ("check -", "S -> T", 2, "<stdin>:1:6"),
        ("check absent.qg", "", 2, "absent.qg"),
        ("check .", "", 2, "cannot read"),
        ("run sum.qg absent.txt", "", 2, "absent.txt"),
        ("run - -", SUM, 2, "standard input"),
        ("run sum.qg --start product", "", 2, "starts at: sum"),
        ("run sum.qg --all --engine slr", "", 2, "--engine"),
        ("build sum.qg -o absent/out.rs", "", 2, "cannot write"),
        ("build sum.qg --check", "", 2, "--output"),
        ("import sum.qg", "", 2, "sum.qg:1:"),
        ("", "", 2, "Usage"),
    ];
    for (arguments, input, status, cause) in cases {
        let outcome = qg(&folder, arguments, input);
        assert_eq!(outcome.status, Some(status), "{arguments}: {outcome:?}");
        assert!(outcome.stderr.contains(cause), "{arguments}: {}", outcome.stderr);
        assert!(status == 1 || outcome.stdout.is_empty(), "{arguments}: {outcome:?}");
    }
}

#[test]
fn several_inputs_are_each_named_and_all_run() {
    let folder = folder();
    for (name, text) in [("a", "1"), ("b", "1 +"), ("c", "1 + 2")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let cases = [
        ("a c", 0, "a: first\nc: first plüs\n"),
        ("b a --count", 1, "b: 0\na: 1\n"),
        ("b absent a --engine slr", 2, "a: first\n"),
        ("a b --lines", 0, "a: first\nb: error 2\n"),
        ("a b --next", 0, "a: +\na: $\nb: NUMBER\n"),
    ];
    for (arguments, status, expected) in cases {
        let outcome = qg(&folder, &format!("run sum.qg {arguments}"), "");
        assert_eq!((outcome.status, &*outcome.stdout), (Some(status), expected), "{arguments}");
    }

    let trees = qg(&folder, "run sum.qg a c --tree --format json", "").success();
    let file = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].clone();
    assert_eq!(trees.lines().map(file).collect::<Vec<_>>(), ["a", "c"]);
}

#[test]
fn next_lists_what_can_follow_as_words_that_can_be_read_back() {
    let folder = folder();
    let grammar = r#"%indent NL IN OUT
        block -> ("x" ("$" | "a b")? (NL | ":" NL IN block OUT))+"#;
    fs::write(folder.path().join("g.qg"), grammar).unwrap();
    let next = |flags: &str, text: &str| qg(&folder, &format!("run g.qg --next {flags}"), text);

    let words = next("", "x").success();
    assert_eq!(words, "NL\n\"$\"\n\"a\\x20b\"\n:\n$\n");
    words.lines().take(4).for_each(|word| _ = next("--tokens", &format!("x {word}")).success());
    assert_eq!(next("", "x:\n").success(), "IN\n");
    assert_eq!(next("", "x:\n  x\n").success(), "OUT\nx\n$\n");

    let wrong = next("", "x x");
    assert!(wrong.status == Some(1) && wrong.stderr.contains("<stdin>:1:3"), "{wrong:?}");
}

#[test]
fn a_mode_that_cannot_honour_a_form_says_so() {
    let folder = folder();
    for (directive, flag, cause) in [
        ("%contextual", "--all", "`--all` cannot honour `%contextual`"),
        ("%tight s", "--engine lr1", "`--engine` cannot honour `%tight`"),
        ("%external H", "", "cannot scan a token of `%external`"),
    ] {
        fs::write(folder.path().join("g.qg"), format!("{directive}\ns -> \"a\" @a")).unwrap();
        let outcome = qg(&folder, &format!("run g.qg {flag}"), "a");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(cause), "{outcome:?}");
        assert_eq!(qg(&folder, &format!("run g.qg {flag} --tokens"), "a").success(), "a\n");
    }
}

#[test]
fn the_scanner_is_explained_context_by_context() {
    let grammar = "%contextual\n%token ID /[a-z]+/\ns -> (\"get\" | ID) \"=\" ID";
    let text = qg(".", "explain - --stage scanner", grammar).success();
    assert_eq!(text.matches("`get`: \"get\" before ID").count(), 1, "{text}");
    assert!(text.contains("takes  ID\n"), "{text}");
}

/// Enough text for the stream's buffer to slide, with tokens and errors across its chunks.
#[test]
fn a_long_stream_is_read_like_a_whole_text() {
    let folder = folder();
    let grammar = r#"%token RAW /<(=*)/ %until /\1>/
        s -> (RAW @raw ";")*"#;
    fs::write(folder.path().join("g.qg"), grammar).unwrap();
    let item = format!("<=={}=>==>;\r\n", "é".repeat(300));
    let text = format!("{}<{}>; ; {item}", item.repeat(3000), "x".repeat(300_000));

    let streamed = qg(&folder, "run g.qg", &text);
    assert_eq!(
        streamed.stdout.matches("raw").count(),
        3002 + streamed.stderr.matches("inserted").count()
    );
    assert!(streamed.stderr.contains("<stdin>:3001:300005"), "{}", streamed.stderr);
    assert_eq!(streamed.stderr, qg(&folder, "run g.qg --tree", &text).stderr);
}

#[test]
fn a_grammar_with_conflicts_can_be_explained() {
    let folder = folder();
    for stage in
        "factored bracketed chopped quantum precedence sets slr lr1 ll1 expression".split(' ')
    {
        let outcome = qg(&folder, &format!("explain ambiguous.qg --stage {stage}"), "");
        assert!(outcome.success().contains('b'), "{stage}");
    }
    assert_eq!(qg(&folder, "explain ambiguous.qg --stage machine", "").status, Some(2));
}

/// The text with each kind of line end, in each encoding, with and without a byte order mark.
fn as_people_save(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
        let text = mark.to_owned() + &text.replace('\n', end);
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.into_bytes());
    }
    files
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let folder = folder();
    let grammar = format!("// Sums.\n{SUM}");
    let parser = qg(&folder, "build -", &grammar).success();
    for file in as_people_save(&grammar) {
        assert_eq!(qg(&folder, "build -", file).success(), parser);
    }
    let input = "1 + 2\n+ 3 4\n";
    for arguments in ["run sum.qg", "run sum.qg --lines"] {
        let clean = qg(&folder, arguments, input);
        for file in as_people_save(input) {
            assert_eq!(format!("{:?}", qg(&folder, arguments, file)), format!("{clean:?}"));
        }
    }
}

#[test]
fn a_legacy_encoding_is_named_with_its_fix() {
    let folder = folder();
    for arguments in
        ["check -", "run sum.qg", "run sum.qg --lines", "run sum.qg --all", "run sum.qg --tree"]
    {
        let outcome = qg(&folder, arguments, b"1 +\n2 + \xe9\n");
        assert_eq!(outcome.status, Some(2), "{arguments}");
        assert_eq!(outcome.stderr.matches("error").count(), 1, "{arguments}: {}", outcome.stderr);
        for part in ["0xE9", "line 2, column 5", "save it as UTF-8"] {
            assert!(outcome.stderr.contains(part), "{arguments}: {}", outcome.stderr);
        }
    }
}

#[test]
fn a_failed_build_leaves_the_old_file_and_check_finds_it_stale() {
    let folder = folder();
    assert_eq!(qg(&folder, "build sum.qg -o out.rs --check", "").status, Some(2));
    assert_eq!(qg(&folder, "build sum.qg -o out.rs", "").success(), "");
    let parser = read(&folder, "out.rs");
    assert_eq!(qg(&folder, "build sum.qg", "").success(), parser);
    qg(&folder, "build sum.qg -o out.rs --check", "").success();
    assert_eq!(qg(&folder, "build ambiguous.qg -o out.rs", "").status, Some(2));
    let stale = qg(&folder, "build sum.qg -o out.rs --check --no-lexer", "");
    assert!(stale.status == Some(2) && stale.stderr.contains("stale"), "{stale:?}");
    assert_eq!(read(&folder, "out.rs"), parser);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn output_follows_links_keeps_permissions_and_spares_the_input() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder();
    let path = |name| folder.path().join(name);
    symlink("sum.qg", path("soft")).unwrap();
    fs::hard_link(path("sum.qg"), path("hard")).unwrap();
    for name in ["sum.qg", "./sum.qg", "soft", "hard"] {
        let outcome = qg(&folder, &format!("build sum.qg -o {name}"), "");
        assert!(outcome.status == Some(2) && outcome.stderr.contains("overwrite"), "{outcome:?}");
        assert_eq!(read(&folder, name), SUM);
    }

    let parser = qg(&folder, "build sum.qg", "").success();
    let mode = |name| fs::metadata(path(name)).unwrap().permissions().mode() & 0o777;
    symlink("real.rs", path("link.rs")).unwrap();
    qg(&folder, "build sum.qg -o link.rs --no-lexer", "").success();
    assert_eq!(mode("real.rs"), mode("sum.qg"));
    fs::set_permissions(path("real.rs"), fs::Permissions::from_mode(0o640)).unwrap();
    qg(&folder, "build sum.qg -o link.rs", "").success();
    assert!(path("link.rs").is_symlink());
    assert_eq!((read(&folder, "real.rs"), mode("real.rs")), (parser.clone(), 0o640));
    assert_eq!(qg(&folder, "build sum.qg -o /dev/stdout", "").success(), parser);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder();
    fs::write(folder.path().join("long.txt"), "1 + ".repeat(50_000) + "1").unwrap();
    let commands = [
        "build -",
        "explain -",
        "generate -",
        "run - long.txt",
        "run - long.txt --lines",
        "run - long.txt --steps",
        "run - long.txt --tree",
    ];
    for arguments in commands {
        let mut child = spawn(&folder, arguments);
        // The pipe is closed before the grammar arrives, so every write fails.
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(SUM.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let folder = folder();
    let mut child = spawn(&folder, "run sum.qg --lines");
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("1\n", "first"), ("+\r\n", "error 0"), ("1+1\n", "first plüs")] {
        child.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn generated_sentences_are_seeded_and_accepted() {
    let folder = folder();
    let sentences = qg(&folder, "generate sum.qg --seed 7 --count 20 --size 9", "").success();
    assert_eq!(
        qg(&folder, "generate sum.qg --seed 7 --count 20 --size 9", "").success(),
        sentences
    );
    let traces = qg(&folder, "run sum.qg --lines", sentences).success();
    assert_eq!(traces.lines().filter(|line| line.starts_with("first plüs")).count(), 20);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(qg(".", &format!("completions {shell}"), "").success().contains("no-lexer"));
    }
}
