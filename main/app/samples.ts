/** A bundled study. */
export interface Sample {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** In resources/samples, with a CREDITS.txt beside it. */
  readonly recipe: string;
}

export const SAMPLES: readonly Sample[] = [
  {
    id: "murchison",
    title: "Murchison gold",
    description: "255 gold deposits with faults and greenstone in Western Australia, ready for your own analysis.",
    recipe: "murchison/layers.json",
  },
  {
    id: "murchison-worked",
    title: "Murchison gold, worked through",
    description: "The same data with the analysis done: distance to faults, a ρ curve, a model and its map.",
    recipe: "murchison/recipe.json",
  },
  {
    id: "gorillas",
    title: "Gorilla nests",
    description: "647 nest sites in Cameroon with seven rasters of terrain and vegetation, continuous and categorical.",
    recipe: "gorillas/layers.json",
  },
];
