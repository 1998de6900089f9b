// Runs each task in a worker of its own. Ending the worker stops any search and frees its memory.

import moduleUrl from "../generated/prover_bg.wasm";
import type { Message, Task } from "./messages";

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL(moduleUrl, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Compiling the stream would fail on a server that does not know the file's type.
  return WebAssembly.compile(await response.arrayBuffer());
}

/** Starts a task, and returns a function that stops it. The last message is `done` or `failed`. */
export function start(task: Task, listen: (message: Message) => void): () => void {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  let isOver = false;
  const stop = () => {
    isOver = true;
    worker.terminate();
  };
  const hear = (message: Message) => {
    if (isOver) return;
    if (message.kind === "done" || message.kind === "failed") stop();
    listen(message);
  };
  const fail = (cause: string) => {
    compiled = undefined;
    hear({ kind: "failed", why: `The prover could not be loaded (${cause}).` });
  };
  worker.onmessage = ({ data }: MessageEvent<string>) => hear(JSON.parse(data) as Message);
  worker.onerror = () => fail("its worker did not start");
  (compiled ??= compile()).then(
    (module) => worker.postMessage({ ...task, module }),
    (error) => fail(String(error)),
  );
  return stop;
}
