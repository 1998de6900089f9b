// The pane that shows reports and errors.

import katex from "katex";

import type { Problem } from "./messages";

/** The formulas define no macros, so a long one needs no limit on their expansion. */
const TYPESETTING = { throwOnError: false, strict: false, maxExpand: Infinity };

export class Results {
  constructor(private readonly pane: HTMLElement) {}

  clear(): void {
    this.pane.replaceChildren();
    this.pane.classList.remove("stale");
  }

  /** Shows that the reports are for an earlier text. */
  fade(): void {
    this.pane.classList.add("stale");
  }

  /** `html` is the prover's, which has escaped all text. Each formula is between `\(` and `\)`. */
  addReport(html: string): void {
    const holder = document.createElement("template");
    holder.innerHTML = html;
    const report = document.importNode(holder.content, true);
    for (const formula of report.querySelectorAll<HTMLElement>(".math")) {
      katex.render(formula.textContent.slice(2, -2), formula, TYPESETTING);
    }
    this.pane.append(report);
  }

  addError({ line, column, message, help }: Problem): void {
    this.addNotice(`Line ${line}, column ${column}: ${message}`, help ?? "");
  }

  /** Text between backticks is code. */
  addNotice(...paragraphs: string[]): void {
    const notice = this.pane.appendChild(document.createElement("div"));
    notice.className = "notice";
    for (const text of paragraphs.filter(Boolean)) {
      const paragraph = notice.appendChild(document.createElement("p"));
      text.split("`").forEach((part, at) => {
        paragraph.appendChild(document.createElement(at % 2 ? "code" : "span")).textContent = part;
      });
    }
  }
}
