const encoder = new TextEncoder();

/** As much of the text as fits in `limit` bytes of UTF-8, in whole characters. */
export function cutToBytes(text: string, limit: number): string {
  return 3 * text.length <= limit ? text : text.slice(0, encoder.encodeInto(text, new Uint8Array(limit)).read);
}

/** Names of at most `limit` bytes that differ from each other, and from those `reserved`, in more than letter case. */
export function fitNames(names: readonly string[], limit: number, reserved: readonly string[] = []): string[] {
  const used = new Set(reserved);
  return names.map((given) => {
    const stem = given.replaceAll("\0", "") || "field";
    let name = cutToBytes(stem, limit);
    for (let copy = 2; used.has(name.toLowerCase()); copy++)
      name = `${cutToBytes(stem, limit - `_${copy}`.length)}_${copy}`;
    used.add(name.toLowerCase());
    return name;
  });
}

/** Whether a column can be stored as integers. */
export function isWhole(values: Float64Array): boolean {
  return values.every((value) => Number.isNaN(value) || (Number.isInteger(value) && Math.abs(value) < 1e15));
}

export function isDates(values: readonly (string | null)[]): boolean {
  const isDate = (text: string) => /^[1-9]\d{3}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
  return values.some(Boolean) && values.every((value) => value === null || isDate(value));
}
