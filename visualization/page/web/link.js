// Requests to the Python session, which answers them one at a time and in order.

/** Typed arrays need aligned memory, so each binary part gets a buffer of its own. */
export const buffersOf = (views) =>
  views.map((v) => v.buffer.slice(v.byteOffset, v.byteOffset + v.byteLength));

export class Link {
  #waiting = new Map();
  #prefix = Math.random().toString(36).slice(2);
  #count = 0;

  constructor(model, onCompiling) {
    this.model = model;
    this.listener = (message, views = []) => {
      onCompiling(Boolean(message.compiling));
      const waiting = this.#waiting.get(message.id);
      if (!waiting) return;
      this.#waiting.delete(message.id);
      if (message.reply.error) return waiting.reject(new Error(message.reply.error));
      waiting.resolve({ ...message.reply, parts: buffersOf(views) });
    };
    model.on("msg:custom", this.listener);
  }

  ask(name, details = {}, files = []) {
    const id = `${this.#prefix}-${this.#count++}`;
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, { resolve, reject });
      this.model.send({ id, name, details }, undefined, files);
    });
  }

  close() {
    this.model.off("msg:custom", this.listener);
  }
}
