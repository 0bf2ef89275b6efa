import type { Dataset } from "../data/dataset";
import { readDataset } from "../formats/read-dataset";
import type { Host } from "../host";
import { rememberer } from "../rememberer";
import type { Product } from "./product";
import type { LayerSpec } from "./types";

const MAX_DATASETS = 128;
const MAX_PRODUCTS = 512;

/** What a worker keeps warm between jobs. Entries are keyed by content, so none is ever out of date. */
export class ProductCache {
  private readonly datasets = rememberer<Dataset>(MAX_DATASETS);
  readonly product = rememberer<Product>(MAX_PRODUCTS);

  dataset({ name, source, key }: LayerSpec, host: Host): Promise<Dataset> {
    // Warnings hold the name.
    return this.datasets(JSON.stringify([name, key]), () => readDataset(name, source, host));
  }
}
