// The combinations of UPOS and features that the model's treebank or this file has had.

const UNIVERSAL_UPOS =
  "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split(" ");

/** A FEATS column as a map from names to values. */
export function parseFeats(feats) {
  const items = feats.split("|").filter((item) => item !== "" && item !== "_");
  return new Map(items.map((item) => /^([^=]*)=?(.*)$/s.exec(item).slice(1)));
}

export const featureText = ([name, value]) => (value === "" ? name : `${name}=${value}`);

export function joinFeats(features) {
  // The official validator sorts whole items, so `Case2=Loc` precedes `Case=Nom`.
  const ignoringCase = (a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1);
  return [...features].map(featureText).sort(ignoringCase).join("|") || "_";
}

const tagKey = (upos, features) => `${upos} ${joinFeats(features)}`;
const commonestFirst = (counts) => [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
const increase = (counts, key, count) => counts.set(key, (counts.get(key) ?? 0) + count);

export class Tagset {
  /** The known tags, keyed by `tagKey`. */
  #tags = new Map();
  #uposCounts = new Map(UNIVERSAL_UPOS.map((upos) => [upos, 0]));
  /** For each UPOS, how often each `Name=Value` occurred with it. */
  #featureCounts = new Map();

  /** Each row has a UPOS, a FEATS column and a count. */
  constructor(rows) {
    for (const [upos, feats, count] of rows) this.add(upos, parseFeats(feats), count);
  }

  add(upos, features, count) {
    const key = tagKey(upos, features);
    this.#tags.set(key, { upos, features, count: count + (this.#tags.get(key)?.count ?? 0) });
    increase(this.#uposCounts, upos, count);
    if (!this.#featureCounts.has(upos)) this.#featureCounts.set(upos, new Map());
    for (const pair of features) increase(this.#featureCounts.get(upos), featureText(pair), count);
  }

  has(upos, features) {
    return this.#tags.has(tagKey(upos, features));
  }

  allUpos() {
    return commonestFirst(this.#uposCounts);
  }

  /** Each `Name=Value` that goes with a UPOS, the commonest first. */
  featuresOf(upos) {
    return commonestFirst(this.#featureCounts.get(upos) ?? new Map());
  }

  allFeatures() {
    return [...new Set(this.allUpos().flatMap((upos) => this.featuresOf(upos)))];
  }

  /** A map from the names of the features that go with a UPOS to their values, both sorted. */
  valuesOf(upos) {
    const values = new Map();
    for (const [[name, value]] of this.featuresOf(upos).sort().map(parseFeats)) {
      values.set(name, [...(values.get(name) ?? []), value]);
    }
    return values;
  }

  /** A warning that says what is new about a combination, or null if it has been seen. */
  warning(upos, features) {
    if (this.has(upos, features)) return null;
    const known = this.featuresOf(upos);
    const strange = [...features].map(featureText).filter((item) => !known.includes(item));
    if (strange.length > 0) return `The treebank has never had ${upos} with ${strange.join(", ")}.`;
    const nearest = this.#nearest(upos, features);
    if (!nearest) return `The treebank has never had ${upos}.`;
    return `The treebank has never had this combination. The nearest is ${joinFeats(nearest)}.`;
  }

  #nearest(upos, features) {
    const differing = (one, other) => [...one].filter(([name, value]) => other.get(name) !== value);
    const distance = (tag) =>
      differing(features, tag.features).length + differing(tag.features, features).length;
    const tags = [...this.#tags.values()].filter((tag) => tag.upos === upos);
    return tags.sort((a, b) => distance(a) - distance(b) || b.count - a.count)[0]?.features;
  }
}
