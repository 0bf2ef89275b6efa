import { LRUCache } from "lru-cache";
import type { Statistics } from "../../core/api/contract";
import type { Column } from "../../core/data/dataset";
import type { Geometry } from "../../core/geometry/geometry";
import { call } from "./api";
import { currentProject, itemByName, type Item } from "./project";

/** Remembers the last `max` answers by key. A failure is asked for again. */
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

/** Changes whenever the study area does. */
export function studyAreaKey(): string {
  const area = currentProject()?.settings.studyArea;
  return typeof area === "string" ? (itemByName(area)?.key ?? "") : String(area);
}

/** Changes whenever what the item draws does. A surface with no bounds of its own is drawn over the study area. */
export function contentKey(item: Item): string {
  const bounded = "source" in item || item.info?.count != null;
  return `${currentProject()?.id} ${item.id} ${item.key} ${bounded ? "" : studyAreaKey()}`;
}

const geometries = rememberer<Geometry>(48);
const columns = rememberer<Column>(24);
const statistics = rememberer<Statistics>(200);

export function loadGeometry(item: Item): Promise<Geometry> {
  return geometries(contentKey(item), () => call("data.geometry", { name: item.name }));
}

export function loadColumn(item: Item, field: string): Promise<Column> {
  return columns(`${contentKey(item)} ${field}`, () => call("data.column", { name: item.name, field }));
}

export function loadStatistics(item: Item, field?: string): Promise<Statistics> {
  return statistics(`${contentKey(item)} ${field ?? ""}`, () => call("data.statistics", { name: item.name, field }));
}
