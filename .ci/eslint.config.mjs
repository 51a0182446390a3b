import js from "@eslint/js";
import globals from "globals";

// These are older than the linter. Every other script is checked.
const OLDER =
  "axes,chart,controls,dom,dots,legend,link,loader,main,network,pane,person,player,scene,settings,sidebar,theme,transport,upload";

export default [
  { ignores: [`visualization/page/web/{${OLDER}}.js`] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
