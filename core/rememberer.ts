import { LRUCache } from "lru-cache";

/** Remembers the last `max` answers by key. A failure is asked for again: its cause may have been mended. */
export function rememberer<Value>(max: number): (key: string, load: () => Promise<Value>) => Promise<Value> {
  const cache = new LRUCache<string, Promise<Value>>({ max });
  return (key, load) => {
    let answer = cache.get(key);
    if (!answer) {
      cache.set(key, (answer = load()));
      answer.catch(() => cache.delete(key));
    }
    return answer;
  };
}
