/** Marks the words of a search wherever they stand in an element. manual.css colours them. */
export function markWords(element: HTMLElement, query: string): void {
  const words = query
    .toLowerCase()
    .split(/\s+/)
    .filter((word) => word.length > 1);
  const highlight = new Highlight();
  const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  while (words.length > 0 && texts.nextNode()) {
    const node = texts.currentNode;
    const text = (node.textContent ?? "").toLowerCase();
    for (const word of words) {
      for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
        highlight.add(
          new StaticRange({ startContainer: node, startOffset: at, endContainer: node, endOffset: at + word.length }),
        );
      }
    }
  }
  CSS.highlights.set("manual-found", highlight);
}
