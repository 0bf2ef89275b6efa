import { LRUCache } from "lru-cache";
import type { Dataset } from "../data/dataset";
import { readDataset } from "../formats/read-dataset";
import type { Host } from "../host";
import type { Product } from "./product";
import type { LayerSpec } from "./types";

const MAX_DATASETS = 128;
const MAX_PRODUCTS = 512;

function once<Value>(cache: LRUCache<string, Promise<Value>>, key: string, make: () => Promise<Value>): Promise<Value> {
  let value = cache.get(key);
  if (!value) {
    value = make();
    cache.set(key, value);
    // A failure is not kept: the user may be about to mend the file.
    value.catch(() => cache.delete(key));
  }
  return value;
}

/** What a worker keeps warm between jobs. Entries are keyed by content, so none is ever out of date. */
export class ProductCache {
  private readonly datasets = new LRUCache<string, Promise<Dataset>>({ max: MAX_DATASETS });
  private readonly products = new LRUCache<string, Promise<Product>>({ max: MAX_PRODUCTS });

  dataset({ name, source, key }: LayerSpec, host: Host): Promise<Dataset> {
    // Warnings hold the name.
    return once(this.datasets, JSON.stringify([name, key]), () => readDataset(name, source, host));
  }

  product(key: string, make: () => Promise<Product>): Promise<Product> {
    return once(this.products, key, make);
  }
}
