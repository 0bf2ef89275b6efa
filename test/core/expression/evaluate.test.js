import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../../core/errors";
import { evaluateOverFields } from "../../../core/expression/field-expression";
import { FUNCTION_NAMES } from "../../../core/expression/syntax";
import { pointGeometry } from "../../../core/geometry/geometry";
import { readable } from "../../../core/surfaces/surface";

const layer = {
  geometry: pointGeometry(new Float64Array(8)),
  columns: [
    { name: "au", type: "number", values: Float64Array.of(0.5, 2.5, -3, NaN) },
    { name: "host rock", type: "text", values: ["Basalt", "granite", null, "basalt flow"] },
    { name: "code", type: "text", values: ["10", "9", "9", "x"] },
  ],
};

async function evaluate(text, warn) {
  const { scale, values } = await evaluateOverFields(text, layer, "mines", warn);
  return Array.from(values, (value) => readable(scale, value));
}

test.each([
  ["2 * au + 1", [2, 6, -5, null]],
  ["au %% 2", [0.5, 0.5, 1, null]],
  ["round(au)", [0, 2, -3, null]],
  ["round(au / 3, digits = 2)", [0.17, 0.83, -1, null]],
  ["log(base = 2, abs(au) * 0 + 4)", [2, 2, 2, null]],
  ["sqrt(au) >= 0", [true, true, null, null]],
  ["pmax(au, 0, 1)", [1, 2.5, 1, null]],
  ["au > 0 & FALSE", [false, false, false, false]],
  ["au > 0 | T", [true, true, true, true]],
  ["!(au > 1)", [true, false, true, null]],
  ["ifelse(is.na(au), 0, au)", [0.5, 2.5, -3, 0]],
  ["ifelse(au > 1, NA, au > 0)", [true, null, false, null]],
  ["ifelse(au > 1, 'high', 'low')", ["low", "high", "low", null]],
  ["ifelse(is.na(`host rock`), 'unknown', `host rock`)", ["Basalt", "granite", "unknown", "basalt flow"]],
  ["`host rock` == 'granite'", [false, true, null, false]],
  ["`host rock` < 'c'", [true, false, null, true]],
  ["code == 9", [false, true, true, false]],
  ["code %in% 9:10", [true, true, true, false]],
  ["au %in% c(-3, NA)", [false, false, true, true]],
  ["as.numeric(code)", [10, 9, 9, null]],
  ["grepl('^bas', `host rock`, ignore.case = TRUE)", [true, false, null, true]],
  [String.raw`grepl('\d', 'd') | !grepl('\d', '7') | !grepl('\\d', '7') | grepl('a\.b', 'axb')`, Array(4).fill(false)],
  ["grepl('.', code, fixed = TRUE)", [false, false, false, false]],
])("%s", async (text, expected) => {
  expect(await evaluate(text)).toEqual(expected);
});

test.each(["au^0", "au %in% c(1, 2)", "pmin(au, 0)", "0 * au"])("%s does not fill in a missing value", async (text) => {
  expect((await evaluate(text))[3]).toBeNull();
});

test("a misspelt category is pointed out", async () => {
  const warnings = [];
  await evaluate("`host rock` == 'granit'", (warning) => warnings.push(warning));
  expect(warnings).toEqual([expect.stringMatching(/no category "granit". Did you mean "granite"/)]);
});

test.each([
  ["Au > 1", /"mines" has no field "Au". Did you mean "au"/],
  ["sqr(au)", /no function called "sqr". Did you mean "sqrt"/],
  ["constructor(au)", /no function called "constructor". Choose from/],
  ["code + 1", /"code" is categorical/],
  ["code > 9", /"code" is categorical/],
  ["au == 'high'", /holds numbers/],
  ["au + c(1, 2)", /is a list/],
  ["log(au, bse = 2)", /no argument "bse". Did you mean "base"/],
  ["ifelse(au > 1, 2)", /lacks its argument "no"/],
  ["grepl('(', code)", /pattern "\(" cannot be read/],
])("%s is refused", async (text, message) => {
  await expect(evaluate(text)).rejects.toThrow(message);
});

test("any well-formed expression gives values or a located error", async () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("au", "code", "`host rock`", "1", "'9'", "NA", "TRUE", "c(1, 2)", "Inf"),
      fc
        .tuple(tie("expression"), fc.constantFrom(..."+ / ^ %% : < == & %in% ~".split(" ")), tie("expression"))
        .map((parts) => `(${parts.join(" ")})`),
      fc
        .tuple(fc.constantFrom(...FUNCTION_NAMES, "ifelse", "!", "-"), fc.array(tie("expression"), { maxLength: 3 }))
        .map(([name, args]) => `${name}(${args.join()})`),
    ),
  }));
  const property = fc.asyncProperty(expression, async (text) => {
    const outcome = await evaluate(text).catch((error) => error);
    if (outcome instanceof UserError) expect(outcome.detail.place.text).toBe(text);
    else expect(outcome).toEqual(Array(4).fill(expect.toSatisfy((value) => value !== undefined)));
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});
