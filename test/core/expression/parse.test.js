import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../../core/errors";
import { parse } from "../../../core/expression/parse";
import { print, quoteName } from "../../../core/expression/syntax";
import { tokenize } from "../../../core/expression/tokens";

function bracketed(node) {
  if (node.type === "unary") return `[${node.operator}${bracketed(node.operand)}]`;
  return node.type === "binary" ? `[${bracketed(node.left)} ${node.operator} ${bracketed(node.right)}]` : print(node);
}

function errorOf(text) {
  try {
    parse(text, "formula");
  } catch (error) {
    return error;
  }
}

test.each([
  ["-a^2", "[-[a ^ 2]]"],
  ["a^b^c", "[a ^ [b ^ c]]"],
  ["2^-a*b", "[[2 ^ [-a]] * b]"],
  ["-a:b", "[[-a] : b]"],
  ["a - b - c", "[[a - b] - c]"],
  ["a * b %in% c:d", "[a * [b %in% [c : d]]]"],
  ["!a < b & c | d", "[[[![a < b]] & c] | d]"],
  ["y ~ a + b | c", "[y ~ [[a + b] | c]]"],
  ["~ . - a", "[~[. - a]]"],
  ["a<-1", "[a < [-1]]"],
  ["a ** 2 && b − 1", "[[a ^ 2] & [b - 1]]"],
])("%s groups as in R", (text, grouped) => {
  expect(bracketed(parse(text))).toBe(grouped);
});

test.each([
  ["I(atan(grad)*180/pi)", "I(atan(grad) * 180/pi)"],
  ["cut(d,c(-1,2.50,1e3,100000,.0001,Inf))", "cut(d, c(-1, 2.5, 1000, 1e+05, 1e-04, Inf))"],
  ["bs(`fault distance`,df=5)", "bs(`fault distance`, df = 5)"],
  ["rock%in%c('a',“b”)&!`near`", 'rock %in% c("a", "b") & !near'],
])("%s prints as R prints it", (text, printed) => {
  expect(print(parse(text))).toBe(printed);
});

test.each([
  ["~ a + (b", "(", /never closed/],
  ["~ a + b)", ")", /no "\(" to match/],
  ["~ a +", "+", /missing after/],
  ["~ fault distance", "distance", /backticks/],
  ["~ I(a > 0,5 = b)", "=", /==/],
  ["~ 1 < a < 3", "<", /chained/],
  ["~ a$b", "$", /no meaning/],
  ["~ I(rock == 'basalt)", "'basalt)", /never closed/],
])("the error in %s points at %s", (text, culprit, cause) => {
  const { message, detail } = errorOf(text);
  expect(message).toMatch(cause);
  expect(text.slice(detail.place.start, detail.place.end)).toBe(culprit);
});

test("absurd nesting and length are refused with the limit", () => {
  expect(errorOf(`${"(".repeat(500)}a${")".repeat(500)}`).message).toMatch(/limit is 100/);
  expect(errorOf(`${"-".repeat(500)}a`).message).toMatch(/limit is 100/);
  expect(errorOf("a + ".repeat(100_000)).message).toMatch(/limit is 3000/);
});

test("any text gives a located error, or a tree that prints to a text with the same tree", () => {
  const piece = fc.constantFrom(..."a b 1 2.5 ( ) , log( + - * ^ : < == ! & ~ %in% `x y` 'q' = . NA".split(" "));
  const texts = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join(" ")),
  );
  const property = fc.property(texts, (text) => {
    const error = errorOf(text);
    if (error) {
      expect(error).toBeInstanceOf(UserError);
      expect(error.detail.place.end).toBeLessThanOrEqual(text.length);
    } else {
      expect(bracketed(parse(print(parse(text))))).toBe(bracketed(parse(text)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
});

test("any name survives quoting", () => {
  const property = fc.property(
    fc.oneof(fc.string({ minLength: 1, unit: "binary" }), fc.constantFrom("NA", "2a", "`", "a\\")),
    (name) => {
      expect(tokenize(quoteName(name))).toHaveLength(1);
      expect(parse(quoteName(name))).toMatchObject({ type: "name", name });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
