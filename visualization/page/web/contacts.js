// One side's contacts on the day shown: each layer's graph, with the changes made so far.
// A key is graph × people + the other person, as film.py gives it.

export class Contacts {
  version = 0; // rises whenever the contacts shown change
  graphs = [];
  strengths = [];
  #days = []; // for each day: a person, a key, and whether it was made
  #shown = -1;
  #changed = new Map(); // for each person, the keys that they have gained or lost since the start

  constructor(scene, { layers, layerOfGraph }) {
    Object.assign(this, { scene, layers, layerOfGraph });
  }

  /** Take the changes of days that are new, and then show `day`. */
  show(day, rows, { graphs, strengths }) {
    const known = this.#days.length;
    for (let k = 0; k < rows.length; k += 4)
      if (rows[k] >= known) (this.#days[rows[k]] ??= []).push(...rows.subarray(k + 1, k + 4));
    for (let d = Math.min(day, this.#shown) + 1; d <= Math.max(day, this.#shown); d++) {
      const changes = this.#days[d] ?? [];
      for (let k = 0; k < changes.length; k += 3) {
        const [person, key] = [changes[k], changes[k + 1]];
        if (!this.#changed.has(person)) this.#changed.set(person, new Set());
        const keys = this.#changed.get(person);
        if (!keys.delete(key)) keys.add(key);
      }
      this.version += changes.length;
    }
    if (`${graphs} ${strengths}` !== `${this.graphs} ${this.strengths}`) this.version++;
    Object.assign(this, { graphs, strengths });
    this.#shown = day;
  }

  #keys(person) {
    const [first, changed] = [this.scene.keysOf(person), this.#changed.get(person)];
    if (!changed?.size) return first;
    const made = [...changed].filter((key) => !first.includes(key));
    return [...first.filter((key) => !changed.has(key)), ...made];
  }

  /** Everyone whom a person meets, on any day and in any layer that transmits. */
  neighbours(person) {
    const { size } = this.scene;
    const transmits = (key) => this.layers[this.layerOfGraph[Math.floor(key / size)]].transmits;
    return [
      ...new Set(
        this.#keys(person)
          .filter(transmits)
          .map((key) => key % size),
      ),
    ];
  }

  /** Call `visit(other, layer)` for each of today's contacts, but not in shut or `hidden` layers. */
  meet(person, hidden, visit) {
    const { size } = this.scene;
    for (const key of this.#keys(person)) {
      const graph = Math.floor(key / size);
      const layer = this.layerOfGraph[graph];
      if (this.graphs[layer] === graph && this.strengths[layer] > 0 && !hidden.has(layer))
        visit(key - graph * size, layer);
    }
  }

  /** Those whom a person meets today, each once, with the first layer in which they do. */
  met(person, hidden) {
    const found = new Map();
    this.meet(person, hidden, (other, layer) => found.has(other) || found.set(other, layer));
    return found;
  }

  /** The pairs of people who lost a contact today, and those who made one. */
  changes() {
    const [pairs, changes] = [[[], []], this.#days[this.#shown] ?? []];
    for (let k = 0; k < changes.length; k += 3) {
      const [person, other] = [changes[k], changes[k + 1] % this.scene.size];
      if (person < other) pairs[changes[k + 2]].push(person, other);
    }
    return pairs;
  }
}
