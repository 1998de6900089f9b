// Connects the controls of the page.

import "katex/dist/katex.css";
import "./page.css";

import { Editor } from "./editor";
import { EXAMPLES, FIRST } from "./examples";
import type { Files } from "./messages";
import { Results } from "./results";
import { Search } from "./search";

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${id}`);
}

const button = (id: string) => element(id, HTMLButtonElement);
const menu = element("examples", HTMLSelectElement);
const status = element("status", HTMLElement);
const results = new Results(element("results", HTMLElement));
const editor = new Editor(element("editor", HTMLElement), prove, () => {
  results.fade();
  menu.value = editor.text;
  if (menu.selectedIndex < 0) menu.value = "";
});

let search: Search | undefined;

function offer(files?: Files): void {
  const names = { certificate: "statement.json", latex: "statement.tex" };
  for (const kind of ["certificate", "latex"] as const) {
    button(kind).disabled = !files;
    button(kind).onclick = () => download(names[kind], files?.[kind] ?? "");
  }
}

function download(name: string, content: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** Puts the statement into the address. A browser sends what follows `#` to no server. */
function saveInLink(): void {
  history.replaceState(null, "", `#${new URLSearchParams({ statement: editor.text }).toString()}`);
}

function prove(): void {
  search?.stop();
  saveInLink();
  results.clear();
  offer();
  button("stop").disabled = false;
  search = new Search(editor.text, Number(element("seconds", HTMLSelectElement).value), {
    results,
    status: (text) => (status.textContent = text),
    files: offer,
    ended() {
      search = undefined;
      button("stop").disabled = true;
    },
  });
}

function open(text: string): void {
  editor.text = text;
  prove();
}

function openLink(): void {
  open(new URLSearchParams(location.hash.slice(1)).get("statement") ?? FIRST);
}

async function copyLink(): Promise<void> {
  saveInLink();
  try {
    await navigator.clipboard.writeText(location.href);
    status.textContent = "The link is copied.";
  } catch {
    status.textContent = "Copy the link from the address bar.";
  }
}

for (const [field, examples] of Object.entries(EXAMPLES)) {
  const group = menu.appendChild(document.createElement("optgroup"));
  group.label = field;
  group.append(...Object.entries(examples).map(([title, text]) => new Option(title, text)));
}
menu.onchange = () => open(menu.value);
button("prove").onclick = prove;
button("stop").onclick = () => search?.stop();
button("source").onclick = () => download("statement.op", editor.text);
button("link").onclick = copyLink;
onhashchange = openLink;
openLink();
