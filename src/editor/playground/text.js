"use strict";
// Coloured text. Whatever comes from a grammar or an input enters the page as a text node.

const byId = id => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Replaces the children of a node by a list of any length. */
function fill(node, children) {
  const fragment = document.createDocumentFragment();
  children.forEach(child => fragment.append(child));
  node.replaceChildren(fragment);
}

/** A pattern whose named groups are the classes of the text that they match. */
function colours(classes) {
  const groups = Object.entries(classes).map(([name, it]) => `(?<${name}>${it.source})`);
  return new RegExp(groups.join("|"), "gmu");
}

const GRAMMAR_COLOURS = colours({
  comment: /\/\/.*|\/\*[^]*?(?:\*\/|(?![^]))/u,
  literal: /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]?|[^\/\\\[\n])*\/?/u,
  keyword: /%\w+/u,
  action: /@\p{XID_Continue}+/u,
  rule: /(?<!\p{XID_Continue})\p{XID_Continue}+(?=(?:\([\p{XID_Continue}, ]*\))?\s*(?:->|→|=))/u,
});

const EQUATION_COLOURS = colours({
  literal: /"(?:\\.|[^"\\\n])*"/u,
  bracket: /<[\d,]+\||\|\d+>/u,
  rule: /^\p{XID_Continue}+(?= =|:)/u,
});

const RUST_COLOURS = colours({
  comment: /\/\/.*/u,
  literal: /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'/u,
  bracket: /'\w+/u,
  keyword: /\b(?:break|const|continue|else|enum|fn|for|if|impl|let|loop|match|mod|pub|return|struct|trait|type|use|while)\b/u,
});

/** A longer text is shown without colours, which would make typing slow. */
const MAX_COLOURED = 300_000;

/** The nodes of a text, in the colours of `pattern` and with `marks`: `{ span, name }`. */
function coloured(text, pattern, marks = []) {
  const runs = [];
  if (pattern && text.length <= MAX_COLOURED) {
    for (const match of text.matchAll(pattern)) {
      const name = Object.keys(match.groups).find(name => match.groups[name] !== undefined);
      runs.push({ span: [match.index, match.index + match[0].length], name });
    }
  }

  const cuts = new Set([0, text.length, ...[...runs, ...marks].flatMap(it => it.span)]);
  const sorted = [...cuts].filter(cut => cut <= text.length).sort((a, b) => a - b);
  let run = 0;
  return sorted.slice(1).map((end, index) => {
    const start = sorted[index];
    while (run < runs.length && runs[run].span[1] <= start) run++;
    const covering = [runs[run], ...marks].filter(it => it && it.span[0] <= start && end <= it.span[1]);
    const piece = text.slice(start, end);
    return covering.length ? element("span", covering.map(it => it.name).join(" "), piece) : piece;
  });
}

/** A text area over its coloured copy, and the list of its problems. */
class Editor {
  constructor(id, pattern, onEdit) {
    this.area = byId(id);
    this.copy = byId(`${id}-colours`);
    this.list = byId(`${id}-problems`);
    this.pattern = pattern;

    this.area.addEventListener("input", () => {
      this.paint([]);
      onEdit();
    });
    this.area.addEventListener("scroll", () => {
      this.copy.style.translate = `${-this.area.scrollLeft}px ${-this.area.scrollTop}px`;
    });
    this.paint([]);
  }

  paint(marks) {
    fill(this.copy, coloured(this.area.value, this.pattern, marks));
  }

  report(problems) {
    // An error at the end of the text has no width, so the character before it takes the mark.
    const mark = ({ span: [start, end], severity }) =>
      ({ span: [Math.max(0, Math.min(start, end - 1)), end], name: severity });
    this.paint(problems.filter(problem => problem.span).map(mark));

    fill(this.list, problems.map(problem => {
      const shown = element("pre", problem.severity, problem.text);
      // A click that ends a selection is there to copy an offered line.
      shown.onclick = () => problem.span && getSelection().isCollapsed && this.select(...problem.span);
      return shown;
    }));
  }

  select(start, end) {
    const line = this.area.value.slice(0, start).split("\n").length - 1;
    const height = parseFloat(getComputedStyle(this.area).lineHeight);
    this.area.focus();
    this.area.setSelectionRange(start, end);
    this.area.scrollTop = line * height - this.area.clientHeight / 2;
  }
}

