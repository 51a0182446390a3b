// The network alone, for a page such as Mesa's that steps the model itself.

import { h } from "./dom.js";
import { buffersOf } from "./link.js";
import { NetworkView } from "./network.js";
import { Scene } from "./scene.js";
import { Side } from "./side.js";
import { prefersDark, readTheme } from "./theme.js";

export function mount(model, element) {
  let [scene, side, theme, shown, person] = [null, null, null, "", null];
  const draw = () => {
    network.legend.update([side]);
    network.draw([side], person, theme);
  };
  const network = new NetworkView({
    onPick: (picked) => (person = picked),
    onMove: draw,
    onColour: (name) => {
      model.set("colour", name);
      model.save_changes();
    },
  });
  const root = h("div.epichoice.ec-alone", {}, network.element);
  root.style.height = model.get("height");
  root.dataset.theme = prefersDark() ? "dark" : "light";
  element.append(root);

  const take = () => {
    const { overview, day, sides, parts } = model.get("frame");
    const { key, parts: geometry } = model.get("scene");
    if (key !== overview.scene || !root.isConnected) return; // the other is on its way
    if (scene?.key !== key) [scene, person] = [new Scene(key, buffersOf(geometry)), null];
    side = new Side(scene, overview);
    side.take(day, 0, sides[0], buffersOf(parts), overview.colouring);
    if (shown !== JSON.stringify(overview)) {
      shown = JSON.stringify(overview);
      theme = readTheme(root, overview);
      network.show(scene, overview, theme);
    }
    draw();
  };
  const sizes = new ResizeObserver(take);
  sizes.observe(network.row);
  model.on("change:frame", take);
  model.on("change:scene", take);
  return () => {
    sizes.disconnect();
    model.off("change:frame", take);
    model.off("change:scene", take);
  };
}
