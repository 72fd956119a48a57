const slides = [...document.querySelectorAll(".slide")];

// A long proof is set smaller, so that nothing is cut off.
function fitSlides() {
  for (const slide of slides) {
    const content = slide.querySelector(".content");
    let size = 1;
    do {
      content.style.fontSize = `${size}em`;
      size -= 0.04;
    } while (size > 0.3 && (slide.scrollHeight > slide.clientHeight || slide.scrollWidth > slide.clientWidth));
  }
}

addEventListener("load", () => MathJax.startup.promise.then(() => document.fonts.ready).then(fitSlides));
addEventListener("resize", fitSlides);
addEventListener("keydown", (event) => {
  const step = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1 }[event.key];
  // A slider keeps the arrow keys while it has the focus.
  if (step && !(event.target.matches("input") && event.key.startsWith("Arrow"))) {
    event.preventDefault();
    slides[Math.round(scrollY / innerHeight) + step]?.scrollIntoView();
  }
});
