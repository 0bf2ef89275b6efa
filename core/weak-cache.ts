interface Branch {
  readonly branches: WeakMap<object, Branch>;
  value?: unknown;
}

/** A cache whose entries live as long as all the objects of their key. */
export function weakCache<Value>(): (key: readonly (object | undefined)[], make: () => Value) => Value {
  const root: Branch = { branches: new WeakMap() };
  return (key, make) => {
    let branch = root;
    for (const part of key) {
      const next = branch.branches.get(part ?? root) ?? { branches: new WeakMap() };
      branch.branches.set(part ?? root, next);
      branch = next;
    }
    return (branch.value ??= make()) as Value;
  };
}
