import { paragraph, type Block } from "./document";
import type { Entry } from "./entries";
import { fitMethodsOf, fitReferencesOf } from "./fit-methods";

/** Each source, and the operations that rest on it. */
const SOURCES: readonly (readonly [operations: RegExp, reference: string])[] = [
  [
    /^weightsOfEvidence$/,
    "Agterberg and Cheng (2002). Conditional independence test for weights-of-evidence modeling. Natural Resources Research 11.",
  ],
  [
    /^rho(hat|2hat|Separable|Screen)$/,
    "Baddeley, Chang, Song and Turner (2012). Nonparametric estimation of the dependence of a spatial point process on " +
      "spatial covariates. Statistics and Its Interface 5, 221–236.",
  ],
  [
    /^(ppm|slrm|profilepl|ippm|locppm|bootstrap|update|step|rankModels|anova|drop1|add1|effect|checkModel|prospect)$/,
    "Baddeley, Rubak and Turner (2015). Spatial Point Patterns, chapter 9: Poisson models.",
  ],
  [/^(weightsOfEvidence|fuzzy)$/, "Bonham-Carter (1994). Geographic Information Systems for Geoscientists."],
  [
    /^rhoTest$/,
    "Borrajo, González-Manteiga and Martínez-Miranda. Characterisation of point processes with covariates through the " +
      "first-order intensity function.",
  ],
  [
    /^lgcp$/,
    "Illian, Sørbye and Rue (2012). A toolbox for fitting complex spatial point process models using integrated nested " +
      "Laplace approximation (INLA). Annals of Applied Statistics 6.",
  ],
];

const INTENSITY =
  "The known deposits are treated as a point pattern. Its intensity is the number of deposits to expect per unit of " +
  "area. A map of it ranks ground by how much it resembles the ground where deposits have been found, so it inherits " +
  "any bias in where people have looked.";

/** What each operation that was used does, and where the methods are published. */
export function methodBlocks(entries: readonly Entry[]): Block[] {
  const used = [...new Map(entries.map((entry) => [entry.step.op, entry])).values()];
  const references = SOURCES.filter(([operations]) => used.some(({ step }) => operations.test(step.op)));
  const models = entries.flatMap(({ product }) => product.model ?? []);
  const cited = [...references.map(([, reference]) => reference), ...fitReferencesOf(models)].sort();
  return [
    ...(entries.some(({ product }) => product.model) ? [paragraph(INTENSITY)] : []),
    ...used.map(({ title, help }) => paragraph(`${title}. ${help}`)),
    ...fitMethodsOf(models).map((text) => paragraph(text)),
    ...(cited.length > 0 ? [{ type: "heading", text: "References" } as const] : []),
    ...cited.map((reference) => paragraph(reference)),
  ];
}
