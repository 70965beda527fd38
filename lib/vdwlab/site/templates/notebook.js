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

// MathJax does not break lines, so a formula that is still too wide is made smaller.
function fitFormulas() {
  const formulas = [...document.querySelectorAll("mjx-container")];
  for (const formula of formulas) formula.style.zoom = "";
  const overflows = formulas.map(formula => {
    const room = formula.parentElement.closest("p, li, td, div, details").clientWidth;
    return formula.querySelector("svg").getBoundingClientRect().width / room;
  });
  formulas.forEach((formula, place) => {
    if (overflows[place] > 1.001) formula.style.zoom = 0.98 / overflows[place];
  });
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
