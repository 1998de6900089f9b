// What the page and its workers say to each other. `crates/wasm` writes the worker's side.

/** Without `seconds`, the text is only read. */
export interface Task {
  text: string;
  seconds?: number;
}

export interface Problem {
  severity: "error" | "warning";
  message: string;
  help: string | null;
  /** Counted from 1. */
  line: number;
  /** In code points, counted from 1. */
  column: number;
  /** The text that is at fault, at that place or soon after it. */
  marked: string;
}

export type Verdict = "proved" | "refuted" | "unknown";

export interface Files {
  certificate: string;
  latex: string;
}

export type Message =
  | { kind: "problems"; problems: Problem[] }
  | { kind: "progress"; theorem: string; settled: number; parts: number }
  | { kind: "report"; verdict: Verdict; html: string }
  | ({ kind: "files" } & Files)
  | { kind: "done" }
  | { kind: "failed"; why: string };
