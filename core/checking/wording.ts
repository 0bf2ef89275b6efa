/** Such as "strong evidence". */
export function evidence(p: number): string {
  return `${p <= 0.001 ? "very strong" : p <= 0.01 ? "strong" : p <= 0.05 ? "some" : "no clear"} evidence`;
}
