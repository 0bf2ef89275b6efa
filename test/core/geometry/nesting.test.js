import fc from "fast-check";
import { expect, test } from "vitest";
import { geometryOf } from "../../../core/geometry/geometry";
import { nestRings, signedArea } from "../../../core/geometry/nesting";

const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
];
const areasOf = (rings) => nestRings(geometryOf("polygons", [rings]), 0).map((polygon) => polygon.map(signedArea));

test("rings nest alike in any order and direction, at coordinates of UTM size", () => {
  // The L's box holds the small square beside it and that square's hole, though the L itself holds neither.
  const ell = [
    [0, 0],
    [20, 0],
    [20, 8],
    [8, 8],
    [8, 20],
    [0, 20],
  ];
  const rings = [ell, square(1, 1, 6), square(2, 2, 4), square(3, 3, 1), square(10, 10, 9), square(11, 11, 2)];
  const property = fc.property(fc.shuffledSubarray(rings, { minLength: 6 }), fc.nat(63), (shuffled, reversed) => {
    const moved = shuffled.map((ring, i) =>
      ((reversed >> i) & 1 ? ring.toReversed() : ring).map(([x, y]) => [x + 5e5, y + 7e6]),
    );
    expect(areasOf(moved).sort((a, b) => b[0] - a[0])).toEqual([
      [256, -36],
      [81, -4],
      [16, -1],
    ]);
  });
  fc.assert(property, { seed: 1 });
});

test("a hole may touch its shell, and a ring that only touches another is no hole", () => {
  expect(
    areasOf([
      square(0, 0, 10),
      [
        [0, 5],
        [5, 0],
        [10, 5],
        [5, 10],
      ],
    ]),
  ).toEqual([[100, -50]]);
  expect(
    areasOf([
      [
        [0, 0],
        [10, 0],
        [0, 10],
      ],
      [
        [10, 0],
        [8, 8],
        [0, 10],
      ],
    ]),
  ).toEqual([[50], [30]]);
});
