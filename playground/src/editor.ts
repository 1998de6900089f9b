// The editor, which marks errors and warnings in place as the text is typed.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, linter, lintGutter } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

import { colours } from "./colours";
import type { Problem } from "./messages";
import { start } from "./prover";

const PAUSE_IN_TYPING_MS = 400;

function placed(problem: Problem, text: Text): Diagnostic {
  const line = text.line(Math.min(problem.line, text.lines));
  const before = [...line.text].slice(0, problem.column - 1).join("").length;
  const found = line.text.indexOf(problem.marked, before);
  return {
    from: line.from + before,
    to: found < 0 ? line.to : line.from + found + problem.marked.length,
    severity: problem.severity,
    message: [problem.message, problem.help].filter(Boolean).join("\n"),
  };
}

function diagnose({ state: { doc } }: EditorView): Promise<Diagnostic[]> {
  return new Promise((resolve) => {
    start({ text: doc.toString() }, (message) => {
      resolve(message.kind === "problems" ? message.problems.map((one) => placed(one, doc)) : []);
    });
  });
}

export class Editor {
  private readonly view: EditorView;

  /** `submit` is called on Ctrl-Enter, and `changed` after each change of the text. */
  constructor(parent: HTMLElement, submit: () => void, changed: () => void) {
    const run = () => {
      submit();
      return true;
    };
    this.view = new EditorView({
      parent,
      extensions: [
        keymap.of([{ key: "Mod-Enter", run }, ...defaultKeymap, ...historyKeymap]),
        history(),
        lineNumbers(),
        highlightSpecialChars(),
        colours,
        linter(diagnose, { delay: PAUSE_IN_TYPING_MS }),
        lintGutter(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Statement" }),
        EditorView.updateListener.of((update) => update.docChanged && changed()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }
}
