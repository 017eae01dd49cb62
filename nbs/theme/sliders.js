// Moves the sliders that tools/slider_html.py writes. Every picture was drawn when the book was built.

function wake(box) {
  const inputs = [...box.querySelectorAll("input")];
  const stops = inputs.map((input) => input.dataset.stops.split(" "));
  const captions = JSON.parse(box.dataset.captions);
  const images = box.querySelectorAll(".panels img");
  const caption = box.querySelector(".words span");
  const loads = new Map();

  const places = () => inputs.map((input) => input.valueAsNumber);
  const frameAt = (at) => at.reduce((frame, place, i) => frame * stops[i].length + place, 0);

  // Resolves to the decoded picture, or to null. A failure is forgotten, so that it is tried again.
  function load(frame) {
    if (!loads.has(frame)) {
      const image = Object.assign(new Image(), { src: `${box.dataset.folder}${frame}.webp` });
      const failed = () => (loads.delete(frame), null);
      loads.set(frame, image.decode().then(() => image, failed));
    }
    return loads.get(frame);
  }

  // Fetches the next stop of every slider, and every stop of the one in the reader's hand.
  function prefetch(inHand) {
    const at = places();
    stops.forEach((row, i) =>
      row.forEach((_, place) => {
        if (inputs[i] === inHand || Math.abs(place - at[i]) === 1) {
          load(frameAt(at.map((other, j) => (j === i ? place : other))));
        }
      }),
    );
  }

  async function show(inHand) {
    inputs.forEach((input, i) => {
      const value = stops[i][input.valueAsNumber];
      input.setAttribute("aria-valuetext", value);
      input.nextElementSibling.textContent = value;
    });
    const frame = frameAt(places());
    box.setAttribute("aria-busy", "true");
    const picture = await load(frame);
    if (frame !== frameAt(places())) return; // the sliders have moved on
    const words = picture ? captions[frame] : "This picture could not be loaded.";
    if (picture) images.forEach((image) => (image.src = picture.src));
    images[0].alt = caption.textContent = words;
    box.classList.toggle("failed", !picture);
    box.removeAttribute("aria-busy");
    if (picture) prefetch(inHand);
  }

  for (const input of inputs) {
    input.addEventListener("input", () => show(input));
    input.addEventListener("focus", () => prefetch(input));
    input.addEventListener("pointerdown", () => prefetch(input));
    // In a deck the same keys and swipes turn the slides. Page Up and Page Down still do.
    input.addEventListener("keydown", (event) => {
      if (/^(Arrow|Home|End)/.test(event.key)) event.stopPropagation();
      else if (box.closest(".reveal")) input.blur();
    });
    input.setAttribute("data-prevent-swipe", "");
    input.disabled = false;
  }
  new IntersectionObserver((seen) => seen.at(-1).isIntersecting && prefetch()).observe(box);
}

document.querySelectorAll(".sliders").forEach(wake);
