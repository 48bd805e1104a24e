// Saving a result as a file.

import { call, element } from "./common.js";

function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "text/plain;charset=utf-8" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function saveConllu({ text, model }) {
  const form = new FormData();
  // Sent as a string, the text would have its line breaks converted to CRLF.
  form.append("data", new Blob([text]));
  for (const [name, value] of Object.entries({ model, tokenizer: "", tagger: "" })) form.append(name, value);
  const { result } = await call("process", form);
  // Without UDPipe's first comment, the file is exactly what `flexia tag` writes.
  download("flexia.conllu", result.replace(/^# newdoc\n/, ""));
}

/** Writes one sentence per line, as `flexia tag --output-format lemmas` does. */
export function saveLemmas({ sentences }) {
  const lemma = (word) => (word.lemma === "_" ? word.form : word.lemma);
  download("flexia-lemmas.txt", sentences.map(({ words }) => `${words.map(lemma).join(" ")}\n`).join(""));
}
