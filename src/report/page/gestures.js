// What the mouse, fingers and keys do to the view.

/** A press that moves less than this many pixels is a click. */
const CLICK_SLACK = 4;
const ZOOM_STEP = 1.5;

/** What there is to say of a marked joint, a line a fact. */
function describeJoint({ curve, shape, index }) {
  const { file, offset } = curve.part;
  const [incoming, outgoing] = [frameAt(shape.segments.at(index - 1), 1), frameAt(shape.segments[index], 0)];
  const radius = ({ curvature }) => (norm(curvature) * shape.box.size < 1e-4 ? "∞" : number(1 / norm(curvature)));
  const joint = shape.joints[index];
  const former = curve.before.includes(shape) ? "Before. " : "";
  return [
    former + MARKERS[joint].meaning,
    `${fullName(curve.part)} at ${place(file, subtract(outgoing.point, offset), shape.box.size)}`,
    joint !== JOINT.g2 && joint !== JOINT.g1 && `Turns ${degrees(angleBetween(incoming.tangent, outgoing.tangent))}`,
    joint === JOINT.g2 && `Radius ${radius(outgoing)}${unit(file)}`,
    isFault(joint) && `Radius ${radius(incoming)} → ${radius(outgoing)}${unit(file)}`,
  ].filter(Boolean).join("\n");
}

/** `pick(curve)` is called for a click on a curve. */
function followGestures(view, pick) {
  const { canvas, camera } = view;
  const tip = byId("tip");
  const pressed = new Map();
  let travelled = 0;
  const slide = (across, down, turning) => {
    if (turning && !view.file.flat) camera.turn(across, down);
    else camera.pan(across, down);
    view.moved();
  };
  const showTip = (x, y) => {
    const joint = view.jointAt(x, y);
    tip.hidden = !joint;
    if (!joint) return;
    tip.textContent = describeJoint(joint);
    tip.style.left = `${clamp(x + 14, 0, canvas.clientWidth - tip.offsetWidth - 4)}px`;
    tip.style.top = `${y + 18 + tip.offsetHeight > canvas.clientHeight ? y - tip.offsetHeight - 12 : y + 16}px`;
  };

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
    travelled = 0;
    tip.hidden = true;
  };
  canvas.onpointermove = (event) => {
    const [was, now] = [pressed.get(event.pointerId), [event.offsetX, event.offsetY]];
    if (!was) return showTip(...now);
    const other = [...pressed.values()].find((spot) => spot !== was);
    pressed.set(event.pointerId, now);
    travelled += pixelsApart(was, now);
    if (!other) return slide(now[0] - was[0], now[1] - was[1], event.buttons === 1 && !event.shiftKey);
    view.zoom(pixelsApart(now, other) / (pixelsApart(was, other) || 1), other[0] % camera.width, other[1]);
    slide((now[0] - was[0]) / 2, (now[1] - was[1]) / 2, false);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = () => (tip.hidden = true);
  canvas.onclick = (event) => travelled < CLICK_SLACK && pick(view.curveAt(event.offsetX, event.offsetY));
  canvas.ondblclick = () => view.fit();
  canvas.oncontextmenu = (event) => view.file.flat || event.preventDefault();
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    tip.hidden = true;
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad arrives as small steps of the wheel with Ctrl held.
    view.zoom(Math.exp(-clamp(pixels * (event.ctrlKey ? 0.01 : 0.002), -1, 1)), event.offsetX % camera.width, event.offsetY);
  }, { passive: false });
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
    const zoom = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }[event.key];
    if (arrow) slide(...arrow, !event.shiftKey);
    else if (zoom) view.zoom(zoom);
    else if (event.key.toLowerCase() === "f") view.fit();
    else return;
    event.preventDefault();
  };

  byId("fit").onclick = () => view.fit();
  byId("zoom-in").onclick = () => view.zoom(ZOOM_STEP);
  byId("zoom-out").onclick = () => view.zoom(1 / ZOOM_STEP);
  for (const button of document.querySelectorAll("[data-axis]")) {
    const [right, up] = [[1, 2], [0, 2], [0, 1]][button.dataset.axis];
    button.onclick = () => {
      camera.face(AXES[right], AXES[up]);
      view.fit();
    };
  }
}
