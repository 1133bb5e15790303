#!/usr/bin/env python3
"""Tries the TOML, Lua and Python grammars on outside files, and prints the counts.

Each file is parsed twice: by `qg run`, and by a generated module that rustc has built.
It needs Python 3.11, rustc and luac 5.4; and git, apt-get and dpkg-deb for what is not yet
in the folder. The exit status is 1 if a grammar misses its goal.
"""

import argparse
import ast
import io
import os
import random
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import tomllib
import warnings
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent
TOML_TEST = "https://github.com/toml-lang/toml-test"
LUA_PACKAGES = ["nmap-common", "lua-penlight"]

# tomllib's words for a key or a table that is defined twice, which is no fault of syntax.
REDEFINED = ("Cannot overwrite", "Cannot declare", "Cannot mutate", "Cannot redefine", "Duplicate")

# Reads a path from each line, and prints 1 if the file parses.
DRIVER = """
#[allow(dead_code)]
mod parser;

fn main() {
    for path in std::io::stdin().lines() {
        let text = std::fs::read_to_string(path.unwrap());
        println!("{}", text.is_ok_and(|text| parser::parse_str(&text, drop).is_ok()) as u8);
    }
}
"""


class Grammar:
    """One example, with its generated module built in `scratch`."""

    def __init__(self, name, qg, scratch):
        self.path, self.qg, self.scratch = EXAMPLES / f"{name}.qg", qg, scratch
        self.has_missed = False
        (scratch / "main.rs").write_text(DRIVER)
        run(qg, "build", self.path, "--with", "actions", "-o", scratch / "parser.rs")
        run("rustc", "--edition=2021", "-O", "main.rs", cwd=scratch)

    def by_module(self, files):
        paths = "".join(f"{file}\n" for file in files)
        verdicts = run(self.scratch / "main", input=paths, stdout=subprocess.PIPE, text=True)
        return [verdict == "1" for verdict in verdicts.stdout.split()]

    def by_run(self, files):
        verdicts = []
        for start in range(0, len(files), 500):
            batch = files[start : start + 500]
            command = [self.qg, "run", "--max-errors", "1", self.path, *batch]
            outcome = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            messages = outcome.stderr.decode()
            if outcome.returncode not in (0, 1):
                sys.exit(messages)
            verdicts += [f"--> {file}:" not in messages for file in batch]
        return verdicts

    def expect(self, title, files, accepts, ways, goal=1.0):
        """Prints for how many of the files each way gives the verdict, and the first others."""
        for way in ways:
            verdicts = self.by_module(files) if way == "module" else self.by_run(files)
            pairs = zip(files, verdicts, strict=True)
            wrong = [file for file, verdict in pairs if verdict != accepts]
            right = len(files) - len(wrong)
            print(f"{title}: {way} {'accepts' if accepts else 'refuses'} {right} of {len(files)}")
            for file in wrong[:10]:
                print(f"    not {file}")
            self.has_missed |= not files or right < goal * len(files)


def run(*command, **options):
    return subprocess.run(command, check=True, **options)


def succeeds(*command):
    quiet = subprocess.DEVNULL
    return subprocess.run(command, stdout=quiet, stderr=quiet).returncode == 0


def fetched(folder, fetch):
    """The folder, which `fetch` fills unless it is there. A fetch that fails leaves nothing."""
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as partial:
            fetch(Path(partial) / "files")
            (Path(partial) / "files").rename(folder)
    return folder


def in_utf8(title, files):
    """The grammars read text, so files in other encodings are counted apart."""

    def is_utf8(content):
        # `qg run` takes a text for UTF-16 if every other byte is zero.
        is_utf16 = 3 * content.count(0) > len(content)
        return not is_utf16 and content.decode(errors="ignore").encode() == content

    kept = [file for file in files if is_utf8(file.read_bytes())]
    if len(kept) < len(files):
        print(f"{title}: {len(files) - len(kept)} files are not UTF-8, and are left out")
    return kept


def check_toml(grammar, options):
    def is_redefinition(file):
        try:
            tomllib.loads(file.read_bytes().decode())
        except ValueError as error:
            return str(error).startswith(REDEFINED)
        return False

    def clone(folder):
        run("git", "clone", "--depth=1", TOML_TEST, folder)

    tests = fetched(options.folder / "toml-test", clone) / "tests"
    names = (tests / "files-toml-1.0.0").read_text().split()
    names = [name for name in names if name.endswith(".toml")]
    valid = [tests / name for name in names if name.startswith("valid/")]
    invalid = in_utf8("toml-test", [tests / name for name in names if name.startswith("invalid/")])
    malformed = [file for file in invalid if not is_redefinition(file)]
    print(f"toml-test: {len(invalid) - len(malformed)} files define a key twice, and are left out")
    grammar.expect("toml-test, valid", valid, True, options.ways)
    grammar.expect("toml-test, invalid", malformed, False, options.ways)

    cache = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")) / "registry" / "src"
    grammar.expect("Cargo's cache", sorted(cache.rglob("Cargo.toml")), True, options.ways)


def check_lua(grammar, options):
    def unpack(folder):
        run("apt-get", "download", *LUA_PACKAGES, cwd=folder.parent)
        for package in folder.parent.glob("*.deb"):
            run("dpkg-deb", "--extract", package, folder)

    files = sorted(fetched(options.folder / "lua", unpack).rglob("*"))
    files = [file for file in files if file.suffix in (".lua", ".nse") and not file.is_symlink()]
    files = in_utf8("Lua", [file for file in files if succeeds("luac5.4", "-p", file)])
    grammar.expect(" and ".join(LUA_PACKAGES), files, True, options.ways)


def is_python(source):
    try:
        ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return False
    return True


def without_a_sign(text, chance):
    """The text without one of its operators or delimiters; `None` if it has none."""
    lines = io.StringIO(text).readlines()
    tokens = tokenize.generate_tokens(iter(lines).__next__)
    signs = [token for token in tokens if token.type == tokenize.OP]
    if not signs:
        return None
    sign = chance.choice(signs)
    line = lines[sign.start[0] - 1]
    lines[sign.start[0] - 1] = line[: sign.start[1]] + line[sign.end[1] :]
    return "".join(lines)


def check_python(grammar, options):
    if sys.version_info[:2] != (3, 11):
        sys.exit("python.qg is held to Python 3.11, so run this script with that version")
    warnings.simplefilter("ignore")
    files = sorted(file for file in options.python.rglob("*.py") if is_python(file.read_bytes()))
    files = in_utf8("Python", files)
    grammar.expect(str(options.python), files, True, options.ways)

    chance, copies = random.Random(1), []
    for index, file in enumerate(chance.choices(files, k=options.copies)):
        text = without_a_sign(file.read_text(encoding="utf-8-sig"), chance)
        if text is not None and not is_python(text):
            copies.append(grammar.scratch / f"{index}-{file.name}")
            copies[-1].write_text(text, encoding="utf-8")
    grammar.expect("copies that ast.parse refuses", copies, False, options.ways, goal=0.95)


def main():
    checks = {"toml": check_toml, "lua": check_lua, "python": check_python}
    target = EXAMPLES.parent / "target"
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=checks, default=list(checks), help="the grammars to try")
    add("--ways", nargs="+", choices=["run", "module"], default=["run", "module"])
    add("--qg", default="qg", help="the program [qg]")
    add("--folder", type=Path, default=target / "corpora", help="holds toml-test/ and lua/")
    add("--python", type=Path, default=Path(sysconfig.get_path("stdlib")), metavar="FOLDER",
        help="holds Python files [the standard library, with its packages]")
    add("--copies", type=int, default=2000, help="how many Python files lose a sign [2000]")
    options = parser.parse_args()

    has_missed = False
    for name in options.only:
        with tempfile.TemporaryDirectory() as scratch:
            grammar = Grammar(name, options.qg, Path(scratch))
            checks[name](grammar, options)
            has_missed |= grammar.has_missed
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main())
