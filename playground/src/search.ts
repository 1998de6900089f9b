// One press of Prove: follows the prover, and ends it on request or when it overruns its time.

import type { Files, Message, Verdict } from "./messages";
import { start } from "./prover";
import type { Results } from "./results";

const TICK_MS = 200;

/** The prover looks at its clock only between steps. It is ended this long after its time is up. */
const GRACE_SECONDS = 5;

export interface Display {
  results: Results;
  status(text: string): void;
  files(files: Files): void;
  ended(): void;
}

export class Search {
  private readonly verdicts: Verdict[] = [];
  private readonly stopWorker: () => void;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  /** When the current theorem was begun. It is not set until the text has been read. */
  private begun?: number;
  private progress = "";
  private hasError = false;

  constructor(
    text: string,
    private readonly seconds: number,
    private readonly display: Display,
  ) {
    display.status("Starting the prover…");
    this.stopWorker = start({ text, seconds }, (message) => this.hear(message));
  }

  stop(): void {
    this.end("Stopped.");
  }

  private hear(message: Message): void {
    const { results } = this.display;
    switch (message.kind) {
      case "problems": {
        const error = message.problems.find(({ severity }) => severity === "error");
        if (error) results.addError(error);
        this.hasError = Boolean(error);
        return this.begin();
      }
      case "progress": {
        const { theorem, settled, parts } = message;
        this.progress = parts > 1 ? `${theorem}: ${settled} of ${parts} parts proved` : theorem;
        return;
      }
      case "report":
        this.verdicts.push(message.verdict);
        results.addReport(message.html);
        return this.begin();
      case "files":
        return this.display.files(message);
      case "failed":
        results.addNotice(message.why);
        return this.end("Failed.");
      case "done":
        if (this.hasError) return this.end("The statement has an error.");
        if (this.verdicts.length > 0) return this.end("Done.");
        results.addNotice("There is no theorem.", "Write a formula, or `theorem NAME: FORMULA;`.");
        return this.end("Nothing to prove.");
    }
  }

  private begin(): void {
    this.begun = performance.now();
    this.progress = "";
  }

  private tick(): void {
    if (this.begun === undefined) return;
    const elapsed = (performance.now() - this.begun) / 1000;
    if (elapsed > 1.1 * this.seconds + GRACE_SECONDS) {
      this.display.results.addNotice("The time ran out in a long step, so the search was ended.");
      return this.end("Stopped.");
    }
    this.display.status(`Searching for ${Math.floor(elapsed)} s. ${this.progress}`);
  }

  private end(word: string): void {
    this.stopWorker();
    clearInterval(this.timer);
    const counts = [...new Set(this.verdicts)].map(
      (verdict) => `${this.verdicts.filter((one) => one === verdict).length} ${verdict}`,
    );
    this.display.status(`${word} ${counts.join(", ")}`);
    this.display.ended();
  }
}
