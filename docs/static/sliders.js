// Shows the frame that a slider points at. tools/sliders.py draws the frames.
document.addEventListener("DOMContentLoaded", () => {
  for (const slider of document.querySelectorAll(".slider")) {
    const frames = JSON.parse(slider.dataset.frames);
    const [image, label, input, output] = ["img", "label", "input", "output"].map((tag) => slider.querySelector(tag));
    const show = () => {
      const frame = frames[input.value];
      image.src = frame.source;
      output.value = frame.value;
      input.setAttribute("aria-valuetext", frame.title);
    };
    // Loading every frame at the first touch keeps a drag smooth.
    const preload = () => frames.forEach((frame) => (new Image().src = frame.source));
    input.addEventListener("focus", preload, { once: true });
    input.addEventListener("input", show);
    label.hidden = false;
    show();
  }
});
