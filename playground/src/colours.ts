// Colours the editor's text by the TextMate grammar that other editors use.

import { StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { createHighlighterCoreSync, type LanguageRegistration } from "@shikijs/core";
import { createJavaScriptRegexEngine } from "@shikijs/engine-javascript";

import grammar from "../../editors/op.tmLanguage.json";

/** The whole text is coloured anew at each change, so a longer one stays plain. */
const LONGEST_TEXT = 20_000;

/** For each scope of the grammar, a colour in `page.css`. */
const SCOPES = {
  comment: "--faint",
  "keyword.control, keyword.operator.word, keyword.operator.logical, storage": "--keyword",
  "keyword.operator.postfix, constant": "--constant",
  "entity.name.function, entity.name.section": "--name",
  "entity.name.type, support, string": "--sort",
};

const highlighter = createHighlighterCoreSync({
  engine: createJavaScriptRegexEngine(),
  langs: [grammar as LanguageRegistration],
  themes: [
    {
      name: "page",
      fg: "var(--ink)",
      settings: Object.entries(SCOPES).map(([scope, colour]) => ({
        scope,
        settings: { foreground: `var(${colour})` },
      })),
    },
  ],
});

function coloured(text: Text): DecorationSet {
  if (text.length > LONGEST_TEXT) return Decoration.none;
  const lines = highlighter.codeToTokensBase(text.toString(), { lang: grammar.name, theme: "page" });
  const tokens = lines.flat().filter(({ content }) => content);
  return Decoration.set(
    tokens.map(({ color, offset, content }) =>
      Decoration.mark({ attributes: { style: `color: ${color}` } }).range(offset, offset + content.length),
    ),
  );
}

export const colours = StateField.define<DecorationSet>({
  create: (state) => coloured(state.doc),
  update: (old, change) => (change.docChanged ? coloured(change.newDoc) : old),
  provide: (field) => EditorView.decorations.from(field),
});
