// A network's geometry, and the camera that the panes share.

const MARGIN = 14; // pixels around the whole network
const WIDEST_SPACING = 120; // pixels between neighbouring dots, when zoomed right in

export class Scene {
  constructor(key, [positions, discs, starts, keys]) {
    this.key = key;
    this.positions = new Float32Array(positions);
    this.discs = new Float32Array(discs);
    this.starts = new Uint32Array(starts);
    this.keys = new Uint32Array(keys);
    this.size = this.starts.length - 1;
    const [low, high] = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    this.positions.forEach((value, i) => {
      low[i % 2] = Math.min(low[i % 2], value - 0.6);
      high[i % 2] = Math.max(high[i % 2], value + 0.6);
    });
    this.middle = [0, 1].map((axis) => (low[axis] + high[axis]) / 2);
    this.extent = [0, 1].map((axis) => high[axis] - low[axis]);
    this.fit();
  }

  keysOf(person) {
    return this.keys.subarray(this.starts[person], this.starts[person + 1]);
  }

  fit() {
    this.zoom = 1;
    this.centre = [...this.middle];
  }

  /** In a pane of this size, a point is drawn at `origin + scale * position`. */
  view(width, height) {
    const [across, down] = this.extent;
    const room = Math.min((width - 2 * MARGIN) / across, (height - 2 * MARGIN) / down);
    const scale = this.zoom * Math.max(room, 0.01);
    const origin = [width / 2 - scale * this.centre[0], height / 2 - scale * this.centre[1]];
    return { scale, origin, width, height };
  }

  pan(view, pixels) {
    this.centre = this.centre.map((value, axis) => {
      const [middle, half] = [this.middle[axis], this.extent[axis] / 2];
      return Math.min(Math.max(value - pixels[axis] / view.scale, middle - half), middle + half);
    });
  }

  /** Zoom by a factor, keeping the point under `pixel` where it is. */
  zoomAt(view, factor, pixel = [view.width / 2, view.height / 2]) {
    const most = Math.max(2, (this.zoom * WIDEST_SPACING) / view.scale);
    const change = Math.min(Math.max(this.zoom * factor, 1), most) / this.zoom;
    this.zoom *= change;
    const offset = [pixel[0] - view.width / 2, pixel[1] - view.height / 2];
    this.pan(
      view,
      offset.map((pixels) => pixels / change - pixels),
    );
    if (this.zoom <= 1.0001) this.fit();
  }
}
