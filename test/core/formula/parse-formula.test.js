import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UserError } from "../../../core/errors";
import { buildDesign } from "../../../core/formula/design";
import { formulaText, sourceOfLabel, termLabel, variablesOf } from "../../../core/formula/formula";
import { addable, droppable, subModels } from "../../../core/formula/marginality";
import { MAX_TERMS, parseFormula } from "../../../core/formula/parse-formula";
import { compileVariables } from "../../../core/formula/variables";

const labels = (text, setting) => parseFormula(text, setting).formula.terms.map(termLabel);
const asSets = ({ terms }) => terms.map((term) => term.toSorted().join(":")).sort();
const seeded = (numRuns) => ({ seed: 9, numRuns });

const surface = (scale) => ({ scale, details: [], evaluate: async () => new Float64Array() });
const COVARIATES = new Map([
  ...["a", "b", "c"].map((name) => [name, surface({ type: "number" })]),
  ["g", surface({ type: "boolean" })],
  ["rock", surface({ type: "category", categories: ["basalt", "granite", "shale"] })],
]);

function columnNames(text, contrasts = "treatment") {
  const { formula, sources } = parseFormula(text);
  const used = variablesOf(formula).map((label) => sources.get(label));
  const variables = compileVariables(used, { covariates: COVARIATES, learned: {} });
  return buildDesign(formula, variables, contrasts).columns.map(({ name }) => name);
}

function refusal(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(UserError);
    return error;
  }
  return undefined;
}

describe("expansion, as R's terms() gives it", () => {
  test.each([
    ["~ a*b*c", "a b c a:b a:c b:c a:b:c"],
    ["~ (a + b + c)^2 - a:c", "a b c a:b b:c"],
    ["~ (a + b) * (c + g)", "a b c g a:c a:g b:c b:g"],
    ["~ (a + b * c)^2", "a b c a:b a:c b:c a:b:c"],
    ["~ (a + b)/c", "a b a:b:c"],
    ["~ a/(b + c)", "a a:b a:c"],
    ["~ (a + b) %in% c", "a:c b:c"],
    ["~ b:a + a + a:b", "a b:a"],
    ["~ a * offset(b)", "a"],
    ["~ (a + b)^1000000", "a b a:b"],
  ])("%s", (text, expected) => expect(labels(text)).toEqual(expected.split(" ")));

  test.each([
    ["~ a - 1", false],
    ["~ -1 + a", false],
    ["~ a + 0", false],
    ["~ a - 0", true],
    ["~ 0 + a + 1", true],
    ["~ a - (b - 1)", true],
  ])("the intercept of %s", (text, intercept) => expect(parseFormula(text).formula.intercept).toBe(intercept));

  test("polynom() brackets what needs it", () => {
    expect(labels("polynom(a - 1, log(b), 2)")).toEqual([
      ...["I(a - 1)", "log(b)"],
      ...["I((a - 1)^2)", "I((a - 1) * log(b))", "I(log(b)^2)"],
    ]);
  });

  test("a dot brings the old formula's intercept and offsets", () => {
    const dot = parseFormula("~ a + offset(b) - 1").formula;
    expect(formulaText(parseFormula(". ~ . * c", { dot }).formula)).toBe("~ a + c + a:c + offset(b) - 1");
    expect(formulaText(parseFormula(". ~ . - offset(b) + 1", { dot }).formula)).toBe("~ a");
  });

  test("what R accepts but misreads gets a doubt", () => {
    expect(parseFormula("~ a + a^2").doubts.join()).toContain("I(a^2)");
    expect(parseFormula("~ a - b").doubts.join()).toContain("I(a - b)");
    expect(parseFormula("~ (a + b)^2 - a:b - 1").doubts).toEqual([]);
  });

  test.each([
    ["~ rock + g - 1", "rockbasalt rockgranite rockshale gTRUE"],
    ["~ a:g", "(Intercept) a:gFALSE a:gTRUE"],
    ["~ rock/g", "(Intercept) rockgranite rockshale rockbasalt:gTRUE rockgranite:gTRUE rockshale:gTRUE"],
    [
      "~ bs(a, 3):g - 1",
      "123123"
        .split("")
        .map((j, i) => `bs(a,3)${j}:g${i < 3 ? "FALSE" : "TRUE"}`)
        .join(" "),
    ],
  ])("the columns of %s", (text, names) => {
    expect(columnNames(text).map((name) => name.replaceAll(" ", ""))).toEqual(names.split(" "));
  });
});

const { formula: wellFormed } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "medium" },
    fc.constantFrom("a", "b", "c", "g", "rock", "log(a)", "(a < 2)", "(!g)", "I(a^2)", "polynom(a, b, 2)", "`a b`"),
    fc
      .tuple(tie("formula"), fc.constantFrom("+", "-", "*", ":", "/", "%in%"), tie("formula"))
      .map((p) => `(${p.join(" ")})`),
    tie("formula").map((inner) => `(${inner})^2`),
  ),
}));

const PIECES = [
  ..."a b c g rock . 0 1 2 3 0.5 1e999 ~ + - * / : ^ %in% ( ( ) ) , = < == & ! ` \" 'shale' NA TRUE é ; $".split(" "),
  ..."I log offset polynom poly harmonic bs cut factor relevel scale c ifelse constructor"
    .split(" ")
    .map((f) => `${f}(`),
];
const ARGUMENTS = [
  "a",
  "g",
  "rock",
  "0",
  "2",
  "-1",
  "1e9",
  "NA",
  '"shale"',
  "c(1, 2)",
  "c(2, 2)",
  "df = 4",
  "bs(a)",
  "cut(a, 2)",
];
const oddCall = fc
  .tuple(
    fc.constantFrom(...PIECES.filter((piece) => /\w\($/.test(piece))),
    fc.array(fc.constantFrom(...ARGUMENTS), { maxLength: 4 }),
  )
  .map(([opening, args]) => `~ ${opening}${args.join(", ")})`);

describe("properties", () => {
  test.each([
    ["any text", fc.string({ unit: "binary", maxLength: 30 })],
    [
      "a jumble of the language's own pieces",
      fc.array(fc.constantFrom(...PIECES), { maxLength: 9 }).map((p) => p.join(" ")),
    ],
    ["a call with any arguments", oddCall],
    ["a well-formed formula", wellFormed],
  ])("%s gives a model or a located error", (_, texts) => {
    const check = (text) => {
      const error = refusal(() => columnNames(text));
      if (!error || error.code === "formula-too-large") return;
      const { place } = error.detail;
      expect(place.text).toBe(text);
      expect(0 <= place.start && place.start <= place.end && place.end <= text.length).toBe(true);
    };
    fc.assert(fc.property(texts, check), seeded(1500));
  });

  const readable = wellFormed.filter((text) => !refusal(() => parseFormula(text)));

  test("a printed formula reads back as the same model, and so does each variable's label", () => {
    const check = (text) => {
      const { formula } = parseFormula(text);
      expect(asSets(parseFormula(formulaText(formula)).formula)).toEqual(asSets(formula));
      for (const label of formula.order) expect(labels(`(${sourceOfLabel(label).text})`)).toEqual([label]);
    };
    fc.assert(fc.property(readable, check), seeded(300));
  });

  test("the operators obey their algebra", () => {
    const sets = (text) => asSets(parseFormula(text).formula);
    const small = readable.filter((text) => labels(text).length > 0 && labels(text).length < 12);
    const check = (p, q) => {
      expect(sets(`${p} * ${q}`)).toEqual(sets(`${q} + ${p} + (${q}):(${p})`));
      expect(sets(`(${p})^2`)).toEqual(sets(`(${p}) * (${p})`));
      expect(sets(`(${p}) / (${q})`)).toEqual(sets(`${p} + (${q}) %in% (${p})`));
      expect(sets(`${p} + ${q} - (${q})`)).toEqual(sets(`${p} - (${q})`));
    };
    fc.assert(fc.property(small, small, check), seeded(150));
  });
});

describe("limits", () => {
  const many = (count, operator) => Array.from({ length: count }, (_, i) => `v${i}`).join(operator);

  test.each([
    ["deep brackets", `~ ${"(".repeat(1000)}a${")".repeat(1000)}`, /limit is 100 /],
    ["a long chain of signs", `~ ${"-".repeat(2000)}a`, /limit is 100 /],
    ["endless text", `~ ${many(5000, " + ")}`, /limit is 3000 /],
    ["2⁶⁰ terms by crossing", `~ ${many(60, " * ")}`, new RegExp(`limit is ${MAX_TERMS}`)],
    ["2⁶⁰ terms by a power", `~ (${many(60, " + ")})^60`, new RegExp(`limit is ${MAX_TERMS}`)],
    [
      "a few terms made over and over",
      `~ ${Array(60)
        .fill(`(${many(8, "*")})^2`)
        .join(":")}`,
      /limit is/,
    ],
    ["a polynomial of degree 10⁹", "~ polynom(a, b, 1e9)", /limit is 12/],
    ["a spline of 10⁹ pieces", "~ bs(a, 1e9)", /limit of 100/],
    ["10⁶ columns", "~ bs(a, 100):bs(b, 100):bs(c, 100)", /limit is 1000/],
  ])("%s: the refusal states the limit", (_, text, limit) => {
    expect(refusal(() => columnNames(text)).message).toMatch(limit);
  });
});

describe("marginality", () => {
  const { terms } = parseFormula("~ a * b + c").formula;
  const shown = (list) => list.map(termLabel).join(" + ");

  test("single changes", () => {
    expect(shown(droppable(terms))).toBe("c + a:b");
    expect(shown(addable([["a"]], terms))).toBe("b + c");
    expect(shown(addable([["b"], ["a"]], terms))).toBe("c + a:b");
  });

  test("the sub-models of k crossed variables are one fewer than Dedekind's numbers", () => {
    const count = (text) => subModels(parseFormula(text).formula.terms, [], 1000).length;
    expect(["a", "a*b", "a*b*c", "a*b*c*g"].map(count)).toEqual([2, 5, 19, 167]);
    expect(subModels(terms, [["b", "a"]], 10).map(shown)).toEqual(["a + b + a:b", "a + b + c + a:b"]);
    expect(subModels(terms, [], 9)).toBeNull();
  });
});
