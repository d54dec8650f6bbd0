// The panel's boxes and sliders.
const checkbox = (...label) =>
  element("label", {}, element("input", { type: "checkbox", checked: "" }), " ", ...label);
const title = ({ name, note }) => [name, ...(note ? [" ", element("span", { class: "ut-note" }, note)] : [])];

// Gives `input` its fieldset, and `read`, which sets its `change` or its `fault` from that.
function addControls(input) {
  const written = element("small", {}, input.written);
  input.fieldset = element(
    "fieldset",
    {},
    element("legend", {}, element("b", {}, input.name), ...title(input).slice(1)),
    written,
  );
  input.fieldset.append(...(input.family === "choice" ? choiceControls(input) : rangeControls(input)));
  input.read();
}

function choiceControls(input) {
  const labels = input.choices.map((choice) => checkbox(element("bdi", {}, choice.label)));
  input.read = () => {
    const kept = input.choices.filter((_, i) => labels[i].firstChild.checked);
    input.fault = kept.length ? "" : "keep at least one choice.";
    input.change = kept.length < labels.length ? { kept } : null;
  };
  return labels;
}

function rangeControls(input) {
  const boxes = [],
    spread = valueAt(input, 0.75) - valueAt(input, 0.25);
  const ends = [
    ["from", input.low, 0],
    ["to", input.high, 100],
  ].map(([word, end, rest]) => {
    const name = `${input.name}, ${word}`;
    const box = element("input", {
      type: "number",
      step: "any",
      value: end ?? "",
      placeholder: end ?? "no limit",
    });
    const slider = element("input", { type: "range", value: rest, "aria-label": `${name}, as a percentile` });
    box.setAttribute("aria-label", input.unit ? `${name}, in ${input.unit}` : name);
    slider.addEventListener("input", () => {
      const value = valueAt(input, slider.value / 100);
      const digits = input.edges
        ? 17
        : 3 + Math.min(Math.max(Math.round(Math.log10(Math.abs(value) / spread)), 0) || 0, 12);
      box.value = +slider.value === rest ? box.defaultValue : +value.toPrecision(digits);
    });
    box.addEventListener("input", () => {
      slider.value =
        box.value === "" ? rest : firstWhere(100, (k) => valueAt(input, (k + 0.5) / 100) > box.valueAsNumber);
    });
    boxes.push(box);
    return element("span", { class: "ut-end" }, `${word} `, box, slider);
  });
  const converted = element("span", { class: "ut-note ut-converted" });
  input.read = () => {
    const [low, high] = [input.least, input.most].map((end, i) =>
      boxes[i].value === "" ? end : boxes[i].valueAsNumber,
    );
    const hasLog = { loguniform: low > 0, lognormal: low >= 0 && high > 0 }[input.family] ?? true;
    input.fault = "";
    if (!hasLog) input.fault = "its ends must be above 0.";
    if (low > high) input.fault = "the ends are reversed. Put the lower one first.";
    if (boxes.some((box) => box.validity.badInput)) input.fault = "give each end as a number.";
    input.change = low === input.least && high === input.most ? null : { low, high };
    converted.textContent = input.shown && !input.fault ? inReadersUnit(input.shown, low, high) : "";
  };
  return [...ends, element("span", {}, `${input.unit} `), converted];
}

// The boxes take the study's unit, as the command does. The memo may speak in another.
function inReadersUnit({ unit, offset, scale }, ...ends) {
  const [low, high] = ends.map((end) => Number.isFinite(end) && figure(offset + scale * end));
  if (!low && !high) return "";
  return `(${low && high ? `${low} to ${high}` : low ? `from ${low}` : `up to ${high}`} ${unit})`;
}
