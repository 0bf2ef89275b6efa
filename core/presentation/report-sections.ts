/** The parts of a report, in order. Recipes hold these ids. */
export const SECTION_TITLES = {
  summary: "Summary",
  targets: "Targets",
  maps: "Maps",
  validation: "Validation",
  models: "Models",
  curves: "Intensity curves",
  other: "Other results",
  warnings: "Warnings",
  data: "Data and credits",
  methods: "Methods",
  recipe: "Recipe",
} as const;

export type Section = keyof typeof SECTION_TITLES;

export const SECTIONS = Object.keys(SECTION_TITLES) as Section[];
