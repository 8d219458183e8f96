// Each track has its own scale, so that a few denials show beside millions of calls.
const TRACKS = [
  ["All calls", "#8793a3", ["agree", "disagree", "indeterminate", "noVerdict"]],
  ["Newly denied", "#d1342f", ["newlyDenied"]],
  ["Newly allowed", "#1f8a56", ["newlyAllowed"]],
  ["Left open", "#d98a1f", ["newlyIndeterminate"]],
  ["Disagree", "#9350c9", ["disagree"]],
  ["Denied in the log", "#2f74c4", ["denied"]],
  ["Indeterminate", "#b8a04a", ["indeterminate"]],
];

function drawTimeline(main, { stepSeconds, steps }, hasEstate) {
  if (steps.length === 0) return;
  const figure = element("figure");
  main.append(fold("Timeline", "When the calls were made.", figure));
  const width = stepSeconds * 1000;
  const first = Date.parse(steps[0].start);
  const indexOf = (step) => (Date.parse(step.start) - first) / width;
  const length = indexOf(steps.at(-1)) + 1;
  const timeAt = (index) => new Date(first + index * width).toISOString().replace(".000", "");

  for (const [name, colour, fields] of TRACKS) {
    const counts = new Array(length).fill(0);
    for (const step of steps) counts[indexOf(step)] = fields.reduce((sum, field) => sum + (step[field] ?? 0), 0);
    const peak = Math.max(...counts);
    if (peak === 0 || (name === "Indeterminate" && !hasEstate)) continue;
    const bars = element("div", { className: "bars" });
    bars.style.setProperty("--colour", colour);
    counts.forEach((count, index) => {
      const bar = element("span");
      bar.style.height = count === 0 ? "0" : `max(2px, ${(100 * count) / peak}%)`;
      bars.append(element("div", { title: `${number(count)} from ${timeAt(index)}` }, bar));
    });
    const scale = element("small", {}, `${number(counts.reduce((sum, count) => sum + count))}, peak ${number(peak)}`);
    figure.append(element("div", { className: "track" }, element("div", {}, name, scale), bars));
  }
  const [unit, seconds] = [["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]].find(([, size]) => size <= stepSeconds);
  const step = `${stepSeconds / seconds} ${unit}${stepSeconds === seconds ? "" : "s"} a bar`;
  const labels = [timeAt(0), step, timeAt(length)].map((label) => element("span", {}, label));
  figure.append(element("div", { className: "axis" }, ...labels));
}

