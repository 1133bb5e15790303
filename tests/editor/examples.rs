//! `qg test`

use std::fs;

use crate::common::program::qg;
use crate::{example_grammars, folder_of};

const SUMS: &str = r#"%token N /[0-9]+/
%start sum atom
sum  -> sum "+" atom @add | sum "-" atom @subtract | atom
atom -> N @number
"#;

#[test]
fn each_example_grammar_passes_examples_that_use_all_its_terms() {
    for path in example_grammars() {
        let name = path.file_name().unwrap().display();
        let outcome = qg(path.parent().unwrap(), &format!("test {name}"), "");
        let is_complete = outcome.stdout.ends_with(" 0 failed; every term is used\n");
        assert!(
            is_complete && outcome.status == Some(0),
            "{name}\n{}{}",
            outcome.stdout,
            outcome.stderr
        );
    }
}

#[test]
fn a_failure_shows_a_diff_and_the_unused_terms_are_named() {
    let examples = "=== right\n1\n--- actions\nnumber\n\n=== wrong\n1+2\n--- actions\nnumber add\n";
    let folder = folder_of(&[("g.qg", SUMS), ("g.test", examples)]);
    let outcome = qg(&folder, "test g.qg", "");
    assert_eq!(outcome.status, Some(1));
    assert_eq!(
        outcome.stdout,
        "g.test:6: failed: wrong\n@@ -1,2 +1,2 @@\n --- actions\n-number add\n+number number add\n\n\
         1 passed, 1 failed; 1 term is not used\n"
    );
    assert!(
        outcome.stderr.contains(r#"no example uses `sum -> sum "-" atom`"#),
        "{}",
        outcome.stderr
    );
}

#[test]
fn an_update_rewrites_only_what_is_wrong() {
    let old = "A comment.\n\n=== spread\n1+2\n--- actions\nnumber\n  number add\n\n\n\
               === new\n1-2\n\n=== a tree [start=atom]\n 7\n--- tree\n\n\
               === mended [tokens]\nN\n--- error\n1:1: no\n\n=== broken [escaped]\n1\\r\\n+\n";
    let new = "A comment.\n\n=== spread\n1+2\n--- actions\nnumber\n  number add\n\n\n\
               === new\n1-2\n--- actions\nnumber number subtract\n\n\
               === a tree [start=atom]\n 7\n--- tree\natom\n  N \"7\"\n\n\
               === mended [tokens]\nN\n--- actions\nnumber\n\n\
               === broken [escaped]\n1\\r\\n+\n--- error\n2:2: ";
    for line_end in ["\n", "\r\n"] {
        let folder = folder_of(&[("g.qg", SUMS), ("g.test", &old.replace('\n', line_end))]);
        assert_eq!(qg(&folder, "test g.qg", "").status, Some(1));
        assert!(qg(&folder, "test g.qg --update", "").success().contains("1 passed, 4 updated"));

        let written = fs::read_to_string(folder.path().join("g.test")).unwrap();
        assert!(written.starts_with(&new.replace('\n', line_end)), "{written}");
        assert_eq!(
            qg(&folder, "test g.qg", "").success(),
            "5 passed, 0 failed; every term is used\n"
        );
    }
}

#[test]
fn a_term_counts_once_for_all_its_instances_and_one_with_error_is_reached_by_recovery() {
    let grammar = r#"s -> (list("a") ";" | list("b") ("!" | "?") | error ";" @bad)*
        list(x) -> x | list(x) "," x"#;
    let examples = "=== good\na, a; b!\n=== bad\na; , , , , , a a a , , ; a;\n";
    let folder = folder_of(&[("g.qg", grammar), ("g.test", examples)]);
    let outcome = qg(&folder, "test g.qg --update", "");
    assert!(outcome.stdout.ends_with("1 term is not used\n"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("g.qg:1:40"), "{}", outcome.stderr);
}

#[test]
fn a_bad_file_is_refused_and_left_alone() {
    for (examples, message) in [
        ("", "holds no example"),
        ("--- actions\n", "belongs to no example"),
        ("=== a\n1\n--- acions\n", "g.test:3:1"),
        ("=== a\n1\n=== a\n2\n", "two examples are named `a`"),
        ("=== a [start=b]\n1\n", "`b` is not a start rule"),
        ("=== a [escape]\n1\n", "`escape` is not an option"),
        ("=== a [escaped]\n\\xff\n", "not UTF-8"),
        ("=== a [escaped]\n\\q\n", "`\\q`"),
    ] {
        let folder = folder_of(&[("g.qg", SUMS), ("g.test", examples)]);
        let outcome = qg(&folder, "test g.qg --update", "");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(message), "{outcome:?}");
        assert_eq!(fs::read_to_string(folder.path().join("g.test")).unwrap(), examples);
    }
}

#[test]
fn an_input_may_be_bytes_and_an_option_that_is_never_taken_is_reported() {
    let grammar = r"%bytes %token HIGH /[\x80-\xff]/ s -> HIGH (HIGH @second)?";
    let examples = "=== one [escaped]\n\\xff\n--- tree\ns\n  HIGH \"\\xff\"\n";
    let folder = folder_of(&[("g.qg", grammar), ("g.test", examples)]);
    let outcome = qg(&folder, "test g.qg", "");
    assert!(outcome.stderr.contains("anything for `(HIGH @second)?`"), "{outcome:?}");
    assert_eq!(outcome.success(), "1 passed, 0 failed; 1 term is not used\n");
}
