// Wires the range inputs that twosided.viz.explore writes to its ready-drawn frames.
document.addEventListener("DOMContentLoaded", () => {
  for (const script of document.querySelectorAll(".explore > script")) {
    const { labels, frames, images } = JSON.parse(script.textContent);
    const inputs = [...script.parentNode.querySelectorAll("input")];
    const pictures = script.parentNode.querySelectorAll("img");
    const show = () => {
      inputs.forEach((input, i) => {
        input.nextSibling.textContent = labels[i][input.value];
        input.setAttribute("aria-valuetext", labels[i][input.value]);
      });
      frames[inputs.map((input) => input.value).join(",")].forEach((image, i) => {
        [pictures[i].src, pictures[i].alt] = images[image];
      });
    };
    for (const input of inputs) {
      input.addEventListener("input", show);
      // The theme turns the page on an arrow key.
      input.addEventListener("keydown", (event) => event.stopPropagation());
    }
    show();
  }
});
