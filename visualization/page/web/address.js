// What outlives a reload: the settings in the address, and the latest uploads in the browser.

const PREFIX = "#run=";
const UPLOADS_KEPT = 3;

export class Address {
  #text = "";

  /** The first app on a page of Solara's server has the address. A notebook's is not ours. */
  constructor(onChange) {
    this.isOurs = window.solara?.rootPath !== undefined && !window.epichoiceAddress;
    if (!this.isOurs) return;
    window.epichoiceAddress = this;
    this.listener = () => location.hash.startsWith(PREFIX) && onChange();
    window.addEventListener("hashchange", this.listener);
  }

  get text() {
    const isThere = this.isOurs && location.hash.startsWith(PREFIX);
    return isThere ? location.hash.slice(PREFIX.length) : this.#text;
  }

  set text(text) {
    this.#text = text;
    if (!this.isOurs || !(text || location.hash.startsWith(PREFIX))) return;
    const hash = text && PREFIX + text;
    history.replaceState(history.state, "", location.pathname + location.search + hash);
  }

  /** The file of the network with this fingerprint, and how it was read, if they were kept. */
  async upload(fingerprint) {
    return inStore((store) => answerTo(store.get(fingerprint)));
  }

  async keepUpload(fingerprint, details, file) {
    const copy = new Blob([await file.arrayBuffer()]); // the original may be edited or moved
    await inStore(async (store) => {
      store.put({ fingerprint, details, file: copy, at: Date.now() });
      const latestFirst = (await answerTo(store.getAll())).sort((a, b) => b.at - a.at);
      for (const old of latestFirst.slice(UPLOADS_KEPT)) store.delete(old.fingerprint);
    });
  }

  close() {
    if (!this.isOurs) return;
    window.removeEventListener("hashchange", this.listener);
    delete window.epichoiceAddress;
  }
}

function answerTo(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Where a browser keeps nothing, as in some private windows, the user uploads the file again. */
async function inStore(work) {
  try {
    const opening = indexedDB.open("epichoice", 1);
    opening.onupgradeneeded = () =>
      opening.result.createObjectStore("uploads", { keyPath: "fingerprint" });
    const database = await answerTo(opening);
    const answer = await work(database.transaction("uploads", "readwrite").objectStore("uploads"));
    database.close();
    return answer;
  } catch {
    return undefined;
  }
}
