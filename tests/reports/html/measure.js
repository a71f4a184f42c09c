// Lays each page out in a frame of each width, and lists what is clipped or overlaps.
function faults(frame) {
  const page = frame.contentDocument, width = page.documentElement.clientWidth, found = [];
  if (page.documentElement.scrollWidth > width) found.push("the page is wider than the screen");
  let measured = 0;
  for (const figure of page.querySelectorAll("figure")) {
    const labels = [...figure.querySelectorAll("text, .label, .value, .across, .upright, li")]
      .map((each) => ({ text: each.textContent, box: each.getBoundingClientRect() }))
      .filter((each) => each.text && each.box.width);
    measured += labels.length;
    labels.forEach(({ text, box }, place) => {
      if (box.left < 0 || box.right > width) found.push(`"${text}" is clipped`);
      for (const other of labels.slice(0, place)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > 0.5 && down > 2) found.push(`"${text}" overlaps "${other.text}"`);
      }
    });
  }
  return measured ? found : ["there is no chart"];
}

addEventListener("load", () => {
  const frames = [...document.querySelectorAll("iframe")];
  const found = frames.flatMap((frame) => faults(frame).map((each) => `${frame.name}: ${each}`));
  document.body.textContent = JSON.stringify(found);
});
