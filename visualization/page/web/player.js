// Which day is shown, and the clock that moves it. Days are asked for one at a time, so pausing
// needs no answer from Python, and a closed tab's run goes no further.

import { PARTS, Side } from "./side.js";

const PICTURES_A_SECOND = 50; // faster play shows only some of the days

const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
const nextPaint = () => new Promise(requestAnimationFrame);

export class Player {
  speed = 10; // days a second
  skipQuiet = true;
  playing = false;
  person = null; // the index of whoever is selected
  day = 0;
  reached = -1; // the latest day shown so far
  ended = false;
  sides = [];

  #turn = 0; // rises whenever answers still on their way should be dropped
  #target = null;
  #ready = Promise.resolve();

  constructor(link, { onChange, onPerson, onOverview, onError }) {
    Object.assign(this, { link, onChange, onPerson, onOverview, onError });
  }

  /** Stop, and hold back Play and Step until `task` has finished. */
  holdFor(task) {
    this.pause();
    this.#ready = this.#ready.then(task).catch(this.onError);
    return this.#ready;
  }

  /** Take up new runs at the overview's day. `swap` is called once that day has arrived. */
  async begin(overview, scene, swap) {
    const answer = await this.link.ask("day", { day: overview.day, person: this.person });
    Object.assign(this, { overview, reached: -1 });
    this.sides = overview.sides.map(() => new Side(scene, overview));
    swap();
    this.#accept(answer);
  }

  async play() {
    if (this.playing) return;
    this.pause();
    this.playing = true;
    await this.#guarded(async (current) => {
      let due = performance.now();
      let next = this.ended ? 0 : this.day + 1;
      while (current()) {
        const painted = nextPaint();
        if (due > performance.now()) await sleep(due - performance.now());
        if (!current()) return;
        const asked = this.#ask(next, Boolean(this.overview.seasons) && this.skipQuiet);
        const [answer] = await Promise.all([asked, painted]);
        if (!current()) return;
        this.#accept(answer);
        if (this.ended) return this.pause();
        const stride = Math.ceil(this.speed / PICTURES_A_SECOND);
        due = Math.max(due + (1000 * stride) / this.speed, performance.now());
        next = this.day + stride;
      }
    });
  }

  pause() {
    this.#turn++;
    this.#target = null;
    this.playing = false;
    this.onChange();
  }

  async step(days = 1) {
    if (this.playing) this.pause();
    await this.#ready;
    this.seek(Math.max(0, (this.#target ?? this.day) + days));
  }

  /** Show a day. While one is on its way, only the latest that is asked for is kept. */
  async seek(day) {
    if (this.playing) this.pause();
    const underWay = this.#target !== null;
    this.#target = day;
    if (underWay) return;
    await this.#guarded(async (current) => {
      while (this.#target !== null) {
        const target = this.#target;
        const answer = await this.#ask(target, false);
        if (!current()) return;
        const arrived = answer.day === target || answer.ended;
        if (arrived && this.#target === target) this.#target = null;
        this.#accept(answer);
      }
    });
  }

  /** Whether the day shown is where the user wants to be. */
  get settled() {
    return !this.playing && this.#target === null;
  }

  async #guarded(work) {
    const turn = this.#turn;
    const current = () => turn === this.#turn;
    this.onChange();
    await this.#ready;
    try {
      if (current()) await work(current);
    } catch (error) {
      this.pause();
      this.onError(error);
    }
  }

  #ask(day, skip) {
    const { person, reached, overview } = this;
    return this.link.ask("day", { day, known: reached + 1, skip, person, stamp: overview.stamp });
  }

  #accept({ day, ended, failure, overview, sides, person, parts, known }) {
    Object.assign(this, { day, ended, reached: Math.max(this.reached, day) });
    if (overview) this.onOverview((this.overview = overview));
    this.sides.forEach((side, place) =>
      side.take(day, known, sides[place], parts.slice(PARTS * place), this.overview.colouring),
    );
    if (person) this.onPerson(person);
    if (failure) this.onError(new Error(failure));
    this.onChange();
  }
}
