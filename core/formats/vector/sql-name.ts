/** A table's or a column's name, safe to put in SQL. */
export const sqlName = (name: string): string => `"${name.replaceAll('"', '""')}"`;
