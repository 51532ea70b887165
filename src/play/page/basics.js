// Elements, words, storage, and questions to the server.

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [kind]
 * @returns {T}
 */
function byId(id, kind) {
  const found = document.getElementById(id);
  if (!found || (kind && !(found instanceof kind))) throw new Error(`The page has no ${id}.`);
  return /** @type {T} */ (/** @type {unknown} */ (found));
}

/** @param {string} id */
const input = (id) => byId(id, HTMLInputElement);
/** @param {string} id */
const select = (id) => byId(id, HTMLSelectElement);
/** @param {string} id */
const dialog = (id) => byId(id, HTMLDialogElement);
/** @param {string} id */
const textArea = (id) => byId(id, HTMLTextAreaElement);

/**
 * Text goes in as text nodes, never as markup.
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children);
  return made;
}

/**
 * @param {string} classes
 * @param {string} key It finds the button again when its list is redrawn.
 * @param {() => unknown} action
 * @param {...(Node | string)} children
 */
function button(classes, key, action, ...children) {
  const made = element("button", classes, ...children);
  made.dataset.key = key;
  made.addEventListener("click", action);
  return made;
}

/**
 * Replaces a list's content. If the focus was in it, it goes to the same button, or else to the list.
 * @param {HTMLElement} list
 * @param {Node[]} children
 */
function redraw(list, children) {
  const focused = document.activeElement;
  const hadFocus = focused instanceof HTMLElement && list.contains(focused);
  list.replaceChildren(...children);
  if (!hadFocus) return;
  const same = [...list.querySelectorAll("button")].find((each) => each.dataset.key === focused.dataset.key);
  (same ?? list).focus({ preventScroll: true });
}

/**
 * A button that is really disabled would lose the focus.
 * @param {string} id
 * @param {boolean} isEnabled
 */
function enable(id, isEnabled) {
  byId(id).ariaDisabled = String(!isEnabled);
}

/** @param {string} text */
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
function say(text) {
  byId("message").textContent = text;
}

/**
 * An error in words. A question that the page itself has ended gives none.
 * @param {unknown} error
 */
function wordsOf(error) {
  if (error instanceof DOMException && error.name === "AbortError") return "";
  const text = error instanceof Error ? error.message : String(error);
  return /^[a-z]+\d/.test(text) ? text : capital(text);
}

/** @param {unknown} error */
function complain(error) {
  if (wordsOf(error)) say(wordsOf(error));
}

/** What this tab keeps over a reload. A browser that forbids storage only loses that. */
const tabStore = {
  /**
   * @param {string} key
   * @returns {any}
   */
  read(key) {
    try {
      return JSON.parse(sessionStorage.getItem(`${location.pathname} ${key}`) ?? "null");
    } catch {
      return null;
    }
  },

  /**
   * @param {string} key
   * @param {unknown} value
   */
  write(key, value) {
    try {
      sessionStorage.setItem(`${location.pathname} ${key}`, JSON.stringify(value));
    } catch {
      // The server's history still has the game.
    }
  },
};

/**
 * @param {"api" | "open"} route
 * @param {BodyInit} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
async function post(route, body, signal) {
  const response = await fetch(`/${location.pathname.split("/")[1]}/${route}`, { method: "POST", body, signal }).catch(() => {
    signal?.throwIfAborted();
    throw new Error("The server does not answer. Is pushfight play still running? Save works without it.");
  });
  if (response.ok) return response.json();
  throw new Error(response.status === 400 ? (await response.json()).error : await response.text());
}

/**
 * @param {string} question
 * @param {object} [fields]
 * @param {AbortSignal} [signal]
 */
const ask = (question, fields, signal) => post("api", JSON.stringify({ ask: question, ...fields }), signal);

/** Work that can be ended, and of which only the latest counts. */
class Errand {
  /** @type {AbortController | null} */
  controller = null;

  start() {
    this.end();
    this.controller = new AbortController();
    return this.controller.signal;
  }

  end() {
    this.controller?.abort();
    this.controller = null;
  }
}

/** @type {Promise<unknown>} */
let lastAction = Promise.resolve();

/**
 * Actions run one after another, each on the result of the last, so that no quick click or key is lost.
 * @param {() => unknown} action
 */
function act(action) {
  lastAction = lastAction.then(action).catch(complain);
  return lastAction;
}
