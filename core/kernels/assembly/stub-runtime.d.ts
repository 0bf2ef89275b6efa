// Parts of AssemblyScript's stub runtime that its own declarations leave out.
declare function __new(bytes: usize, id: u32): usize;
declare function __renew(address: usize, bytes: usize): usize;
declare function __reset(): void;
