// Requests to the server. It answers only the tab that holds its lease.

const LEASE = `lease ${location.pathname}`;

// The lease is kept across a reload, so that this tab is not mistaken for a second one.
let lease = sessionStorage.getItem(LEASE);

export class Refusal extends Error {
  /** `kind` is other_tab, file_changed, invalid, failed or unreachable. */
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}

function post(action, fields, options) {
  return fetch("api", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ action, lease, ...fields }),
    ...options,
  });
}

export async function ask(action, fields = {}) {
  let response, answer;
  try {
    response = await post(action, fields);
    // A later run of the server on the same port rejects this page's token with a plain-text
    // answer.
    answer = await response.json();
  } catch (error) {
    throw new Refusal("unreachable", error.message);
  }
  if (!response.ok) throw new Refusal(answer.error, answer.message);
  return answer;
}

export async function open(takeOver) {
  const opened = await ask("open", { take_over: takeOver });
  lease = opened.lease;
  sessionStorage.setItem(LEASE, lease);
  return opened;
}

// If this request is lost, the next tab asks the annotator before it takes over.
addEventListener("pagehide", () => post("close", {}, { keepalive: true }).catch(() => {}));
