// What is wrong with the page's layout, or with that of the dialog that is open.
() => {
  const root = document.querySelector("dialog[open]") ?? document.body;
  const boxes = [document.documentElement, ...root.querySelectorAll(".dialog-body, .panel")];
  const faults = boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => `too wide: ${box.className}`);
  for (const control of root.querySelectorAll("input, select, button")) {
    if (!(control.ariaLabel || control.labels.length || control.textContent)) faults.push(`no name: ${control.outerHTML}`);
  }
  const [texts, range] = [document.createTreeWalker(root, NodeFilter.SHOW_TEXT), new Range()];
  while (texts.nextNode()) {
    for (const word of texts.currentNode.data.matchAll(/[a-z0-9]{2,}/gi)) {
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) faults.push(`broken: ${word[0]}`);
    }
  }
  return faults;
};
