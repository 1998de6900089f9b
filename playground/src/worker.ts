// Does one task with the prover, which sends its own messages.

import load, { diagnose, prove } from "../generated/prover";
import type { Message, Task } from "./messages";

function send(message: Message): void {
  postMessage(JSON.stringify(message));
}

onmessage = async ({ data }: MessageEvent<Task & { module: WebAssembly.Module }>) => {
  try {
    await load({ module_or_path: data.module });
    if (data.seconds === undefined) diagnose(data.text);
    else prove(data.text, data.seconds);
    send({ kind: "done" });
  } catch (error) {
    send({ kind: "failed", why: `The prover gave up, probably for lack of memory (${String(error)}).` });
  }
};
