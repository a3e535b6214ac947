// The calculator on each city's summary. It interpolates a grid of levels that the library computed.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const toGumbel = (period) => -Math.log(-Math.log(1 - 1 / period));
  const toPeriod = (reduced) => 1 / (1 - Math.exp(-Math.exp(-reduced)));

  // The y at which the rising xs reach x; infinite beyond either end.
  function lookUp(xs, ys, x) {
    if (x < xs[0]) return -Infinity;
    const at = xs.findIndex((value) => value >= x);
    if (at < 1) return at === 0 ? ys[0] : Infinity;
    return ys[at - 1] + ((ys[at] - ys[at - 1]) * (x - xs[at - 1])) / (xs[at] - xs[at - 1]);
  }

  for (const form of document.querySelectorAll("form.snow-calculator")) {
    const { unit, periods, noLimit, stations } = JSON.parse(form.dataset.grid);
    const { station, amount, period } = form.elements;
    const reduced = periods.map(toGumbel);
    const [shortest, longest] = [periods[0], periods.at(-1)];
    let typed = period;

    function years(gumbel) {
      if (!Number.isFinite(gumbel)) return gumbel > 0 ? `over ${longest.toLocaleString("en")}` : `under ${shortest}`;
      const value = toPeriod(gumbel);
      return value.toFixed(value < 9.95 ? 1 : 0);
    }

    function fromAmount(grid, x) {
      period.value = "";
      if (!(x > 0)) return "Type a storm total above zero, or a return period.";
      const [best, least, most] = [grid.estimate, grid.upper, grid.lower].map((levels) => lookUp(levels, reduced, x));
      if (Number.isFinite(best)) period.value = years(best);
      return `A storm of ${x} ${unit} or more has a return period of ${years(best)} years ` +
        `(95% interval: ${years(least)} to ${years(most)}).`;
    }

    function fromPeriod(grid, k) {
      amount.value = "";
      if (!(k >= shortest && k <= longest)) return `Type a return period from ${shortest} to ${longest} years, or a storm total.`;
      const [best, least, most] = [grid.estimate, grid.lower, grid.upper].map((levels) => lookUp(reduced, levels, toGumbel(k)));
      amount.value = best.toFixed(1);
      const upper = most > noLimit * Math.max(best, 1) ? "no limit" : most.toFixed(1);
      return `The ${k}-year storm is ${best.toFixed(1)} ${unit} (95% interval: ${least.toFixed(1)} to ${upper}).`;
    }

    function update() {
      const answer = typed === amount ? fromAmount : fromPeriod;
      form.querySelector("output").textContent = answer(stations[station.selectedIndex], typed.valueAsNumber);
    }

    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", (event) => {
      if (event.target !== station) typed = event.target;
      update();
    });
    period.value = 10;
    update();
  }
});
