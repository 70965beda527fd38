// What a notebook's page does without a kernel: it switches the frames of sliders, and fits equations to the screen.

const isPhone = matchMedia("(max-width: 720px)").matches;

// The frames of a figure are files that end in the number of each slider's stop, such as name-3-0.png.
function connectSliders(figure) {
  const sliders = [...figure.querySelectorAll("input")];
  const stem = figure.dataset.frame.split("-").slice(0, -sliders.length).join("-");
  function showValue(slider) {
    const value = slider.dataset.stops.split(" ")[slider.value];
    slider.nextElementSibling.value = value;
    slider.setAttribute("aria-valuetext", value);
  }
  for (const slider of sliders) {
    showValue(slider);
    slider.addEventListener("input", () => {
      showValue(slider);
      figure.querySelector("img").src = `${stem}-${sliders.map(each => each.value).join("-")}.png`;
    });
  }
}

// Equations that stand side by side, with \qquad between them, go under each other on a phone.
function stackEquations({math}) {
  if (isPhone && math.display && math.math.includes("\\qquad") && !math.math.includes("\\\\")) {
    const [tag] = math.math.match(/\\tag\{[^}]*\}/) ?? [""];
    const lines = math.math.replace(tag, "").replaceAll("\\qquad", "\\\\[4pt]");
    math.math = `\\begin{gathered}${lines}\\end{gathered}${tag}`;
  }
}

// How many times wider than its room a formula is.
function overflow(formula) {
  const room = formula.parentElement.closest("p, li, td, div, details").clientWidth;
  return formula.querySelector("svg").getBoundingClientRect().width / room;
}

// MathJax does not break lines, so a formula that is still too wide is made smaller. Its size follows the height of
// the letter x, which the browser rounds to whole pixels, so one step may not be enough.
function fitFormulas() {
  const MOST_STEPS = 10;
  let formulas = [...document.querySelectorAll("mjx-container")];
  for (const formula of formulas) formula.style.zoom = "";
  for (let step = 0; step < MOST_STEPS; step++) {
    formulas = formulas.filter(formula => overflow(formula) > 1.001);
    for (const formula of formulas) formula.style.zoom = (formula.style.zoom || 1) * 0.99 / overflow(formula);
  }
}

window.MathJax = {
  tex: {inlineMath: [["$", "$"]]},
  svg: {fontCache: "global"},
  options: {enableMenu: false},
  startup: {
    pageReady() {
      MathJax.startup.input[0].preFilters.add(stackEquations);
      return MathJax.startup.defaultPageReady().then(fitFormulas);
    },
  },
};

document.querySelectorAll(".figure[data-frame]").forEach(connectSliders);
addEventListener("resize", fitFormulas);
addEventListener("toggle", fitFormulas, true);  // a folded answer has no width until it is opened
