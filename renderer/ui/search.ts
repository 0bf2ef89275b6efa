const plain = (text: string) => text.toLowerCase().replaceAll("ρ", "rho");

/**
 * The entries that hold every word of the query, best first. `textsOf` gives an entry's texts from the most telling
 * (its title) to the least.
 */
export function search<Entry>(entries: readonly Entry[], query: string, textsOf: (entry: Entry) => string[]): Entry[] {
  const words = plain(query).split(/\s+/).filter(Boolean);
  const cost = (entry: Entry) => {
    const texts = textsOf(entry).map(plain);
    return words.reduce((sum, word) => {
      const costs = texts.map((text, rank) => {
        if (!text.includes(word)) return Infinity;
        return text === word ? 0 : 3 * rank + (text.startsWith(word) ? 1 : text.includes(` ${word}`) ? 2 : 7);
      });
      return sum + Math.min(...costs);
    }, 0);
  };
  return entries
    .map((entry) => ({ entry, cost: cost(entry) }))
    .filter((scored) => Number.isFinite(scored.cost))
    .sort((a, b) => a.cost - b.cost)
    .map(({ entry }) => entry);
}
