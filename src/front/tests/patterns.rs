use super::*;

fn matchers(text: &str) -> Vec<String> {
    let patterns = grammar(text).patterns.into_iter();
    let texts = patterns.map(|pattern| match pattern.matcher {
        Matcher::Exact(text) => text,
        Matcher::Regex(text) => format!("/{text}/"),
    });
    texts.collect()
}

fn rewritten(pattern: &str) -> String {
    matchers(&format!("%token A {pattern} s -> A")).remove(0)
}

#[test]
fn literals_come_first_and_the_default_skip_last() {
    assert_eq!(
        matchers("%token A /a/ %skip /#/ %token B /b/ s -> A B 'c'"),
        ["c", "/a/", "/#/", "/b/"]
    );
    assert_eq!(matchers("%token X s -> 'a' X"), ["a", r"/\s+/"]);
    assert_eq!(matchers("s -> '\\t'"), ["\t", r"/\s/"]);
    assert_eq!(matchers("%token A /a?[^,]/ s -> A")[1], r"/\s/");
}

#[test]
fn a_slash_may_be_escaped_or_stand_in_a_class() {
    for pattern in [r"/a\/b/", "/[/]/", "/[]/]/", "/[^]/]/", "/[[:alpha:]/]/", r"/\[\\/"] {
        assert_eq!(rewritten(pattern), pattern);
    }
    assert_eq!(rewritten("/[(?&a)]/"), r"/[(?\&a)]/");
}

#[test]
fn what_logos_would_refuse_or_misread_is_an_error() {
    for (pattern, part) in [
        ("a*", "empty string"),
        (r"[^\s\S]|b?", "empty string"),
        (r"a[^\s\S]", "matches nothing"),
        ("^a", "[^]"),
        (r"a\b", "word boundary"),
        ("a(?=b)", "look-around"),
        ("a.*?b", "lazy"),
        ("(?U)a+", "lazy"),
        (r"(?-u:\xff)", "UTF-8"),
        ("(?&digit)", "there is no pattern `digit`"),
        ("é(a", "[(]"),
        (r"\p{Nope}", "not found"),
    ] {
        refuses(&format!("%token A /{pattern}/ s -> A"), &[part]);
    }
}

#[test]
fn case_can_be_ignored() {
    assert_eq!(matchers("%ignorecase %token A /a/ s -> 'if' '+' A")[..3], ["+", "/(?i)if/", "/a/"]);
    assert_eq!(
        matchers("%ignorecase 'a.' A %token A /a/ s -> 'a.' 'b' A")[..3],
        ["b", r"/(?i)a\./", "/(?i)a/"]
    );
    refuses("%ignorecase s -> 'if' 'IF'", &["the same when case is ignored"]);
}

#[test]
fn a_newline_stands_for_every_line_end() {
    assert_eq!(rewritten(r#""\n""#), r"/(?:\r\n?|\n)/");
    assert_eq!(rewritten("/#.*/"), r"/#[^\r\n]*/");
    assert_eq!(rewritten(r"/#[^a\n]*/"), r"/#[^a\r\n]*/");
    assert_eq!(rewritten(r"/[ \n]+/"), r"/[ \r\n]+/");
    assert_eq!(rewritten(r"/[;\n]/"), r"/(?:[;\n]|\r\n?)/");
    assert_eq!(rewritten(r"/[^\x00-\x0a]/"), r"/[[^\x00-\x0a]--\r]/");
    assert_eq!(rewritten(r"/(?s:.)./"), r"/(?s:.)[^\r\n]/");
    assert_eq!(rewritten(r"/\n\n/"), r"/(?:\n\n)|(?:(?:\r\n)(?:\r\n))|(?:\r\r)/");
    for kept in [r"/\r?\n/", r"/[^\r].\n/", r"/[^a]\s/"] {
        assert_eq!(rewritten(kept), kept);
    }
    assert_eq!(matchers(r"s -> '\n' '\r'")[..2], ["\n", "\r"]);
}
