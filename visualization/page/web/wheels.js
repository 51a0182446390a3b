// The view that follows the outbreak: each case in the middle of a ring of their contacts.

import { drawDot, isIll } from "./dots.js";

const MOST_CONTACTS = 120; // around one case
const [MARGIN, LABEL] = [8, 15]; // pixels

/** Draw a side's cases. Returns where people are, as a person, x and y for each dot. */
export function drawWheels(context, width, height, side, { theme, hidden, person }) {
  const count = side.followed.length / 3;
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, width + 1, height + 1);
  Object.assign(context, { font: `12px ${theme.font}`, textAlign: "center" });
  if (!count) {
    context.fillStyle = theme.muted;
    context.fillText("There are no cases yet.", width / 2, height / 2);
  }
  const { columns, size } = grid(count, width - 2 * MARGIN, height - 2 * MARGIN);
  const left = (width - columns * size) / 2;
  const top = (height - Math.ceil(count / columns) * (size + LABEL)) / 2;
  const dots = [];
  for (let place = 0; place < count; place++) {
    const [centre, source, day] = side.followed.subarray(3 * place);
    const x = left + size * ((place % columns) + 0.5);
    const y = top + (size + LABEL) * Math.floor(place / columns) + size / 2;
    const contacts = [...side.contacts.met(centre, hidden)].slice(0, MOST_CONTACTS);
    const reach = 0.39 * size;
    const radius = Math.min(0.07 * size, 9, (Math.PI * reach) / Math.max(contacts.length, 1));
    const ring = contacts.map(([other, layer], i) => {
      const angle = (2 * Math.PI * i) / contacts.length;
      const at = [x + reach * Math.sin(angle), y - reach * Math.cos(angle)];
      const isSource = other === source;
      context.strokeStyle = isSource ? theme.colours.infectious : theme.layers[layer];
      context.globalAlpha = isSource ? 1 : Math.min(0.55, 6 / contacts.length);
      context.lineWidth = isSource ? 2 : 1;
      context.beginPath();
      context.moveTo(x, y);
      context.lineTo(...at);
      context.stroke();
      return [other, ...at, Math.max(radius, 1.2)];
    });
    context.globalAlpha = 1;
    for (const dot of [...ring, [centre, x, y, Math.min(0.12 * size, 14)]]) {
      drawOne(context, dot, side.codes, theme, person);
      dots.push(dot);
    }
    context.fillStyle = isIll(side.picture[centre]) ? theme.ink : theme.muted;
    context.fillText(`day ${day}`, x, y + size / 2 + 8);
  }
  return dots;
}

function drawOne(context, [who, x, y, radius], codes, theme, selected) {
  context.fillStyle = theme.paper;
  context.beginPath();
  context.arc(x, y, radius + (who === selected ? 4 : 0), 0, 2 * Math.PI);
  context.fill();
  Object.assign(context, { strokeStyle: theme.ink, lineWidth: 2.5 });
  if (who === selected) context.stroke();
  drawDot(context, x, y, radius, codes[who], theme);
}

/** The number of columns that gives the largest wheels, and their size. */
function grid(count, width, height) {
  let best = { columns: 1, size: 1 };
  for (let columns = 1; columns <= count; columns++) {
    const size = Math.min(width / columns, height / Math.ceil(count / columns) - LABEL, 260);
    if (size > best.size) best = { columns, size };
  }
  return best;
}
