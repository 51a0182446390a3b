// Light and dark. The colours are in page.css, and the canvases read them from there.

const NAMES = ["ink", "muted", "paper", "place", "rule"];

/** Whether Solara, JupyterLab or the system is set to dark. */
export function prefersDark() {
  const { jpThemeLight } = document.body.dataset;
  if (jpThemeLight && !window.solara) return jpThemeLight === "false";
  return (
    Boolean(document.querySelector(".v-application.theme--dark")) ||
    matchMedia("(prefers-color-scheme: dark)").matches
  );
}

export function readTheme(root, { colours, colouring, layers }) {
  const style = getComputedStyle(root);
  const read = (name) => [name, style.getPropertyValue(`--ec-${name}`).trim()];
  const own = Object.fromEntries(NAMES.map(read));
  const name = root.dataset.theme;
  return {
    ...own,
    name,
    font: style.fontFamily,
    colours: colours[name],
    shades: colouring?.colours ?? [],
    layers: layers.map(({ colour }) => (layers.length > 1 ? colour : own.muted)),
  };
}
