"""Answers each request, `count N` or `time N` and then N bytes of Python, with a number."""

import ast
import gc
import sys
import time
import warnings

warnings.simplefilter("ignore")
gc.disable()
while request := sys.stdin.buffer.readline().split():
    text = sys.stdin.buffer.read(int(request[1]))
    if request[0] == b"time":
        start = time.perf_counter_ns()
        ast.parse(text)
        print(time.perf_counter_ns() - start, flush=True)
        continue
    try:
        nodes = ast.walk(ast.parse(text))
    except (SyntaxError, ValueError):
        print("refused", flush=True)
        continue
    kinds = (ast.FunctionDef, ast.AsyncFunctionDef)
    print(sum(isinstance(node, kinds) for node in nodes), flush=True)
