// Comparing and showing readings.

import { classes, span } from "./dom.js";
import { featureText, joinFeats, parseFeats } from "./tagset.js";

/** Below this confidence a word is marked as unsure. */
const SURE = 0.9;

export function isAlike(one, other) {
  const feats = (reading) => joinFeats(parseFeats(reading.feats));
  return one.lemma === other.lemma && one.upos === other.upos && feats(one) === feats(other);
}

/** The decision to send for a word. XPOS is omitted, so that the server derives it from the tag. */
export const decisionFor = (word, { lemma, upos, feats }) => ({ word, lemma, upos, feats });

export function percent(probability) {
  if (probability < 0.01) return "<1%";
  return probability > 0.99 ? ">99%" : `${Math.round(probability * 100)}%`;
}

/** The class that colours a word: reviewed, disputed, unsure or sure. */
export function standing({ status, confidence }) {
  if (status === "reviewed") return "reviewed";
  if (confidence === null) return "disputed";
  return confidence < SURE ? "unsure" : "sure";
}

/** Shortens features to their values, where those are unambiguous: "Gen Plur Abbr". */
export function briefFeats(feats) {
  const brief = ([name, value]) => (value === "Yes" || value === "" ? name : value);
  return [...parseFeats(feats)].map(brief).join(" ");
}

export const briefReading = ({ lemma, upos, feats }) => `${lemma} ${upos} ${briefFeats(feats)}`.trim();

/** The parts of a reading that another lacks, in words. */
export function difference(reading, other) {
  const features = parseFeats(other.feats);
  const parts = [
    reading.lemma !== other.lemma && reading.lemma,
    reading.upos !== other.upos && reading.upos,
    briefFeats(joinFeats([...parseFeats(reading.feats)].filter(([name, value]) => features.get(name) !== value))),
  ];
  return parts.filter(Boolean).join(" ") || briefReading(reading);
}

/** Lemma, UPOS with XPOS, and features as three elements, with what differs from `base` emphasized. */
export function readingCells(reading, base = reading) {
  const [features, baseFeatures] = [parseFeats(reading.feats), parseFeats(base.feats)];
  const items = [...features].map(([name, value]) => {
    const differs = baseFeatures.get(name) !== value;
    const parts = value === "" ? [name] : [span("name", `${name}=`), value];
    return span(classes({ feature: true, differs }), parts);
  });
  // If the UPOS differs, the features that were removed are not listed.
  const lacking = [...baseFeatures].filter(([name]) => reading.upos === base.upos && !features.has(name));
  items.push(...lacking.map((pair) => span("feature lacking", featureText(pair))));
  const xpos = reading.xpos !== "_" && span(classes({ xpos: true, differs: reading.xpos !== base.xpos }), reading.xpos);
  return [
    span("lemma", span(classes({ differs: reading.lemma !== base.lemma }), reading.lemma)),
    span("upos", span(classes({ differs: reading.upos !== base.upos }), reading.upos), xpos),
    span("features", items.flatMap((item) => [item, " "])),
  ];
}
