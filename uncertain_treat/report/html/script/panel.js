// The what-if panel: from the controls to a scenario, and from that to the answer in words.
const LEAST_SIZE = 400; // effective draws
const MOST_MISSED = 0.03; // of a correlated group's probability

function unpacked(input, position, { draws, reach }) {
  const bytes = bytesOf(input.cells),
    cells = new (bytes.byteLength > draws ? Uint16Array : Uint8Array)(bytes);
  const [values, edges] = [input.values, input.edges].map((text) => text && new Float64Array(bytesOf(text)));
  const [least, most] = [input.low ?? -Infinity, input.high ?? Infinity];
  return {
    ...input,
    position,
    reach,
    cells,
    values,
    edges,
    least,
    most,
    count: 256 ** cells.BYTES_PER_ELEMENT,
  };
}

function changeInWords(input) {
  if (input.family && !input.is_data) return `${input.name} is ${rewritten(input)}.`;
  const { low, high } = input.change;
  const ends = [low > -Infinity && `at least ${low}`, high < Infinity && `at most ${high}`].filter(Boolean);
  return `${input.name} keeps its values of ${`${ends.join(" and ")} ${input.unit}`.trim()}.`;
}

// Why the stored draws cannot follow the change of `input`, if they cannot.
function beyondDraws(input, members) {
  if (input.change.low < input.least || input.change.high > input.most) {
    return `The run has no draws of ${input.name} beyond its range.`;
  }
  if (!linkedIn(members).includes(input)) return "";
  if (input.updatedTogether)
    return `Measurement results would be carried through the group of ${input.name} anew.`;
  const isDiscrete = input.edges || input.change.kept;
  return isDiscrete ? `The correlation of ${input.name} would be fitted anew to its other values.` : "";
}

// All that follows from the controls: `results`, or else the `reason` that there are none.
function scenario(panel, options, blocks) {
  const left = options.filter((option) => option.box.checked),
    struck = options.filter((o) => !o.box.checked);
  const isRead = (readers) => readers.some((reader) => options[reader].box.checked);
  const groups = blocks.map((block) => block.filter((input) => isRead(input.readers)));
  const changed = groups.flat().filter((input) => input.change),
    faulty = groups.flat().find((input) => input.fault);
  const idle = blocks.flat().filter((input) => !isRead(input.readers));
  if (!left.length) return { idle, fault: "Keep at least one option." };
  if (faulty) return { idle, fault: `${faulty.name}: ${faulty.fault}` };

  const said = { idle, left, struck, changed };
  const reasons = groups.flatMap((members) =>
    members.map((input) => input.change && beyondDraws(input, members)),
  );
  if (!panel.updatedTogether.every(isRead)) {
    reasons.push("An input would leave a group that measurement results have updated.");
  }
  if (reasons.some(Boolean)) return { ...said, reason: reasons.find(Boolean) };
  const weights = new Float64Array(panel.draws).fill(1);
  let missed = 0;
  for (const members of groups.filter((group) => group.some((input) => input.change))) {
    const own = blockWeights(members, panel.draws);
    own.weights.forEach((weight, d) => (weights[d] *= weight));
    missed += own.missed;
  }
  const size = effectiveSize(weights);
  if (changed.length && size < LEAST_SIZE) {
    return {
      ...said,
      reason: `Too few draws are left: an effective ${Math.floor(size)}, where ${LEAST_SIZE} are needed.`,
    };
  }
  if (missed > MOST_MISSED) {
    return {
      ...said,
      reason: "A correlated group would then take combinations of values that the run seldom drew.",
    };
  }
  const weighting = { weights, missed };
  const results = outcomes(left, weighting);
  for (const result of results) result.infeasible ||= result.option.unseen;
  return { ...said, size, weighting, results };
}

function meanCell({ mean, half, infeasible }) {
  if (infeasible) return ["-", element("small", {}, `infeasible in ${percent(infeasible)}`)];
  if (!half) return [figure(mean, 6)];
  const [first, last] = [mean, half].map((number) => Math.floor(Math.log10(Math.abs(number))));
  const digits = Math.min(Math.max(first - last + 1, 3), 12);
  const ends = [mean - half, mean + half].map((end) => figure(end, digits));
  return [figure(mean, digits), element("small", {}, ends.join(" to "))];
}

function resultRow(result) {
  const { option, chance, interval } = result,
    swatch = element("span", { class: "ut-swatch" });
  const cell = (...content) => element("td", { class: "ut-number" }, ...content);
  swatch.style.borderColor = option.colour;
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, swatch, ...title(option)),
    cell(percent(chance), element("small", {}, percentInterval(...interval))),
    cell(...meanCell(result)),
    cell(percent(option.run.best)),
    cell(option.run.mean === null ? "-" : figure(option.run.mean)),
  );
}

function recommendation(panel, { results, weighting }) {
  const first = leaders(results, panel.tie),
    [leader] = first,
    names = first.map((result) => result.option.name);
  if (leader.infeasible === 1) return "No option can be recommended: none is feasible in any draw.";
  if (leader.infeasible) {
    return `No option is always feasible. ${leader.option.name} is infeasible least often, in ${percent(leader.infeasible)} of draws.`;
  }
  const mean = `${figure(leader.mean)} ${panel.unit}`.trim();
  if (results.length === 1) return `${names[0]} is the only option. Its mean ${panel.criterion} is ${mean}.`;
  const close = results.filter(
    (r) => !first.includes(r) && !r.infeasible && isWithinError(leader, r, weighting),
  );
  const [has, wins] = first.length > 1 ? ["they tie for", "win"] : ["it has", "wins"];
  const among = results.some((result) => result.infeasible) ? " of the options that are always feasible" : "";
  return (
    `Choose ${listing(names, "disjunction")}: ${has} the lowest mean ${panel.criterion}${among} (${mean}) and ` +
    `${wins} ${percent(sum(first.map((result) => result.chance)))} of draws.` +
    (close.length
      ? ` The lead over ${listing(close.map((r) => r.option.name))} is within sampling error.`
      : "")
  );
}

function cautions(options, { changed, left, results }) {
  const moved = changed.map((input) => {
    const names = left
      .filter((option) => input.nominal_readers.includes(options.indexOf(option)))
      .map((o) => o.name);
    return (
      names.length &&
      `The nominal value of ${input.name} can also act on ${listing(names)}; only a new run moves that.`
    );
  });
  const rare = left
    .filter((option) => option.unseen)
    .map(
      ({ name }) =>
        `${name} was infeasible in a few draws that this page does not hold, and counts as no less so.`,
    );
  return results ? [...moved, ...rare].filter(Boolean) : [];
}

function show(root, panel, options, state) {
  const part = (name) => root.querySelector(`.ut-${name}`);
  const { fault, reason, results, size, changed = [], struck = [] } = state;
  const repeat = fault ? {} : command(panel, state);
  const cure = repeat.line ? "Run the command below for the answer." : "Run a changed study for the answer.";
  const changes = [...changed.map(changeInWords), ...struck.map(({ name }) => `${name} is left out.`)];
  root.classList.toggle("ut-asked", changes.length > 0);
  part("changes").replaceChildren(...changes.map((change) => element("li", {}, change)));
  part("choice").textContent = fault ?? (results ? recommendation(panel, state) : `${reason} ${cure}`);
  part("table").hidden = !results;
  const rows = panel.order.flatMap(
    (position) => results?.find((result) => result.option === options[position]) ?? [],
  );
  root.querySelector("tbody").replaceChildren(...rows.map(resultRow));
  part("size").textContent = results
    ? [
        `Effective size: ${figure(Math.round(size), 9)} of ${figure(panel.draws, 9)} draws. The intervals are 95\u00a0%.`,
        ...cautions(options, state),
      ].join(" ")
    : "";
  part("repeat").textContent = repeat.line
    ? "From the results folder, this runs it in full:"
    : (repeat.reason ?? "");
  part("command").hidden = !repeat.line;
  root.querySelector("code").textContent = repeat.line ?? "";
}

function startPanel(panel) {
  const root = document.getElementById("ut-panel").content.firstElementChild.cloneNode(true);
  const bytes = bytesOf(panel.costs),
    { draws } = panel;
  const all = new (bytes.byteLength > 4 * draws * panel.options.length ? Float64Array : Float32Array)(bytes);
  const options = panel.options.map((option, i) => {
    const costs = all.subarray(i * draws, (i + 1) * draws),
      label = checkbox(...title(option));
    return {
      ...option,
      costs,
      label,
      box: label.firstChild,
      unseen: costs.includes(Infinity) ? 0 : option.run.infeasible,
    };
  });
  const blocks = panel.blocks.map((block) =>
    block.map((input, position) => unpacked(input, position, panel)),
  );
  const inputs = blocks.flat(),
    form = root.querySelector("form");
  inputs.forEach(addControls);
  root.querySelector(".ut-options").append(...panel.order.map((position) => options[position].label));
  root.querySelector(".ut-inputs").append(...inputs.map((input) => input.fieldset));
  root.querySelector("#ut-inputs").append(` (${inputs.length}, the leading ones first)`);
  root.querySelector(".ut-mean").textContent = `Mean ${panel.criterion}${panel.unit && ` (${panel.unit})`}`;
  root.querySelector(".ut-held").textContent = [
    draws < panel.samples &&
      `The panel uses ${figure(draws, 9)} of the run's ${figure(panel.samples, 12)} draws.`,
    panel.samples < 2 * LEAST_SIZE &&
      `This run has only ${panel.samples} draws, too few for most changes: run it with more samples.`,
    inputs.length < panel.uncertain &&
      `The page has room for ${inputs.length} of the ${panel.uncertain} uncertain inputs, the leading ones; change any other with --set.`,
  ]
    .filter(Boolean)
    .join(" ");

  function update(edited) {
    for (const input of edited) {
      input.weights = null;
      input.read();
    }
    const state = scenario(panel, options, blocks);
    for (const input of inputs) {
      input.fieldset.disabled = state.idle.includes(input);
      input.fieldset.classList.toggle("ut-changed", Boolean(input.change));
    }
    show(root, panel, options, state);
  }
  form.addEventListener("input", ({ target }) =>
    update(inputs.filter((input) => input.fieldset.contains(target))),
  );
  form.addEventListener("submit", (event) => event.preventDefault());
  root.querySelector("button").addEventListener("click", () => {
    form.reset();
    update(inputs);
  });
  update([]);
  document.getElementById("what-if").append(root);
}

if (DATA.panel) startPanel(DATA.panel);
