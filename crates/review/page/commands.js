// What each key and button does.

import { ask } from "./api.js";
import { byId, counted } from "./dom.js";
import { isEditing, openEditor } from "./editor.js";
import { focusedWord } from "./focus.js";
import { describeBoundary, isRetyping, openCorrection, openSplit } from "./forms.js";
import { showOccurrences } from "./occurrences.js";
import { briefReading, decisionFor } from "./readings.js";
import { forgetLastDecision, go, offerMissing, run, say, state } from "./session.js";
import { parseFeats } from "./tagset.js";

const shownWord = () => state.view.focus && focusedWord(state.view.focus);

/** Returns how many other words a change has affected. */
function takeNeighbours({ neighbours }) {
  state.neighbours = new Map(neighbours.map((change) => [change.word, change]));
  return neighbours.length;
}

const decide = async (decisions) => takeNeighbours(await ask("decide", { decisions }));
const neighbourNote = (count) => (count > 0 ? ` ${counted(count, "neighbour")} changed.` : "");

/** Moves on after a decision. In search results, reviewed words move to the end of the list. */
const goOn = () => go({});

/** `xpos` is undefined if it is to follow the tag. */
async function settle(reading, xpos) {
  const { word, form, reading: old } = shownWord();
  const decisions = [{ ...decisionFor(word, reading), xpos }];
  const [written] = old.xpos === "_" ? ["_"] : await ask("xpos", { decisions });
  const changed = await decide(decisions);
  state.lastDecided = word;
  const warning = state.tagset.warning(reading.upos, parseFeats(reading.feats));
  state.tagset.add(reading.upos, parseFeats(reading.feats), 1);
  // Stay on this word, so that the annotator can see what has changed.
  await (changed > 0 ? go({ word }) : goOn());
  const notes = [
    `Saved “${form}” as ${briefReading(reading)}.`,
    written !== old.xpos && `XPOS changed from ${old.xpos} to ${written}.`,
    warning,
    changed > 0 && `${counted(changed, "neighbour")} changed; Enter goes on.`,
  ];
  say(notes.filter(Boolean).join(" "), warning ? "warning" : "");
}

export async function pick(index) {
  const reading = state.view.focus?.readings[index];
  if (reading) await settle(reading);
}

function edit(field) {
  const shown = shownWord();
  if (!shown) return;
  openEditor(field, {
    word: shown.word,
    reading: shown.reading,
    readings: state.view.focus.readings,
    tagset: state.tagset,
    onSave: (typed) => run(() => isEditing() && settle(typed, typed.xpos)),
  });
}

async function changeBoundary(kind, fields = {}) {
  const word = shownWord()?.word;
  if (word === undefined) return;
  const outcome = await ask("boundary", { kind, word, ...fields });
  const changed = takeNeighbours(outcome);
  state.lastDecided = word;
  await go({ word });
  const hasSpace = kind === "join_words" && outcome.forms[0].includes(" ");
  const hint = hasSpace ? " If the space is an error in the text, E removes it." : "";
  say(`${describeBoundary(kind, outcome.forms)}.${hint}${neighbourNote(changed)}`);
}

function retype(kind, openDialog) {
  const save = (fields) => run(() => isRetyping() && changeBoundary(kind, fields));
  if (shownWord()) openDialog(shownWord(), save);
}

async function moveInSentence(step) {
  const { focus, status } = state.view;
  const word = focus && focus.word + step;
  if (focus && word >= 0 && word < status.words) await go({ word });
}

const moveInQueue = (step) => go({ position: Math.max(0, state.place.position + step) });

export const commands = {
  accept() {
    const { focus, queue } = state.view;
    if (!focus) return;
    const word = focusedWord(focus);
    if (word.status !== "reviewed") return settle(word.reading);
    const isListed = queue.entries[queue.position - queue.start]?.word === word.word;
    return moveInQueue(isListed ? 1 : 0);
  },
  async acceptSentence() {
    const words = state.view.focus?.sentence.words.filter((own) => own.status !== "reviewed") ?? [];
    if (words.length === 0) return;
    await decide(words.map(({ word, reading }) => decisionFor(word, reading)));
    state.lastDecided = state.view.focus.word;
    await goOn();
    say(`Accepted ${counted(words.length, "word")} of the sentence.`);
  },
  async same() {
    if (!state.view.focus) return;
    const found = await ask("occurrences", { word: state.view.focus.word });
    const { word, form } = found.source;
    if (found.total === 0) return say(`“${form}” has no other unreviewed occurrence.`);
    const apply = async (decisions) => {
      const changed = await decide(decisions);
      state.lastDecided = word;
      await goOn();
      const words = counted(decisions.length, "word");
      const saved = decisions[0].is_lemma_only
        ? `Saved the lemma “${decisions[0].lemma}” for ${words}. Their tags are still to be reviewed.`
        : `Saved ${words} like “${form}”.`;
      say(saved + neighbourNote(changed));
    };
    await showOccurrences(found, (decisions) => run(() => apply(decisions)));
  },
  async undo() {
    const { word, left_alone } = await ask("undo");
    forgetLastDecision();
    await go({ word });
    if (left_alone === 0) return say("Undone.");
    say(`Not undone for ${counted(left_alone, "word")} that another program has changed since.`, "warning");
  },
  async learn() {
    // The dialog swallows the keys, which would otherwise act on a queue that nobody has seen.
    byId("learning").showModal();
    const { decided, changed } = await ask("learn").finally(() => byId("learning").close());
    state.neighbours = new Map();
    await go({ position: 0 });
    const learned = `Learned from ${counted(decided, "word")}`;
    say(`${learned}, and changed the guess for ${counted(changed, "word")}. Z undoes this.`);
  },
  splitWord: () => retype("split_word", openSplit),
  correctForm: () => retype("correct_form", openCorrection),
  joinWords: () => changeBoundary("join_words"),
  splitSentence: () => changeBoundary("split_sentence"),
  joinSentences: () => changeBoundary("join_sentences"),
  lemma: () => edit("lemma"),
  upos: () => edit("upos"),
  feats: () => edit("feats"),
  left: () => moveInSentence(-1),
  right: () => moveInSentence(1),
  next: () => moveInQueue(1),
  previous: () => moveInQueue(-1),
  nextPage: () => moveInQueue(10),
  previousPage: () => moveInQueue(-10),
  first: () => go({ position: 0 }),
  back: () => state.lastDecided !== null && go({ word: state.lastDecided }),
  order: () => go({ order: state.place.order === "doubt" ? "file" : "doubt", position: 0 }),
  search() {
    byId("search").focus();
    byId("search").select();
  },
  leaveSearch() {
    byId("search").value = "";
    return go(state.place.query ? { query: "", position: 0 } : {});
  },
  help: () => byId("help").showModal(),
  missing: offerMissing,
};
